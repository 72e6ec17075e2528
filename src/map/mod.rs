//! Lua values as the pairs of a bimap. The layers above hold a [`Proxy`], and call what is
//! exported here.
//!
//! A function leaves the stack as it was, but for what it says that it pushes. One that gives
//! `Returns` must end the C function, which spares it tidying up on a hot path.

// From the top down. Each module uses only those after it.
pub mod bulk;

pub mod writing;

pub mod loops;

pub mod reading;

mod cache;

mod storage;

mod state;

mod token;

pub use storage::Proxy;

use crate::sys::{Lua, Table};

/// Readies this Lua state for maps, unless it is. `push_metatable` makes that of the proxies.
pub fn install(lua: &mut Lua, push_metatable: impl FnOnce(&mut Lua) -> Table) {
    if !Proxy::has_metatable(lua) {
        lua.probe_strings();
        lua.probe_nodes();
        bulk::forget_spare(lua);
        loops::register_metatable(lua);
        let metatable = push_metatable(lua);
        Proxy::register_metatable(lua, metatable);
        lua.pop(1);
    }
}
