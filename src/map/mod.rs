//! Lua values as the pairs of a bimap. The layers above hold a [`Proxy`], and call what is
//! exported here.

// From the top down. Each module uses only those after it.
pub mod bulk;

pub mod lists;

pub mod writing;

pub mod loops;

pub mod reading;

mod cache;

mod storage;

#[expect(clippy::indexing_slicing, reason = "only an atomic section can reach the state")]
mod state;

mod token;

pub use state::Kind;
pub use storage::Proxy;

use crate::sys::{Lua, Table};

/// Readies this Lua state for maps, unless it is. `make_metatable` makes that of the proxies.
pub fn install<'s>(lua: &mut Lua<'s>, make_metatable: impl FnOnce(&mut Lua<'s>) -> Table<'s>) {
    if Proxy::shared_metatable(lua).is_none() {
        lua.probe_strings();
        lua.probe_nodes();
        bulk::forget_spare(lua);
        loops::register_metatable(lua);
        let metatable = make_metatable(lua);
        Proxy::register_metatable(lua, metatable);
    }
}
