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
pub use storage::{Otom, Pair, Proxy};

use crate::sys::{Lua, MetatableFields};

/// Readies this Lua state for maps, unless it is ready. Each proxy will have the `metatable`.
pub fn install(lua: &mut Lua, metatable: MetatableFields<Otom>) {
    if MetatableFields::<Otom>::are_registered(lua) {
        return;
    }
    lua.probe_strings();
    lua.probe_nodes();
    bulk::forget_spare(lua);
    loops::register_metatable(lua);
    // The metatable comes last, so that a try which runs out of memory is made again in full.
    metatable.register(lua);
}
