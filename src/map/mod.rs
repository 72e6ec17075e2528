//! Lua values as the pairs of a bimap. The layers above hold a [`Proxy`], and call what is
//! exported here.
//!
//! This module protects the maps as `sys` protects memory. Whatever the layers above call, and in
//! whatever order, a map stays one-to-one, its caches agree with it, and a frozen one keeps its
//! pairs. A wrong call does not compile, or raises before that call has changed anything. So only
//! code in here can reach a map's state, and `src/misuse` tries to get at it from outside.
//!
//! These words are used throughout:
//!
//! | Word | Meaning |
//! | --- | --- |
//! | side | the left halves of all pairs, or the right halves |
//! | proxy | the userdata through which a script reads and writes with the keys on one side |
//! | view | a table that passes its reads and writes on to a proxy |
//! | token | what the bimap stores in place of a Lua value; see `token.rs` |
//! | anchors | a Lua table that keeps the objects of one side alive, which tokens cannot do |
//! | block | the piece of Lua's heap in which the bimap has its arrays |
//! | finalizer | a script's `__gc`, which Lua may run whenever an object is made |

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
    metatable.register(lua, Otom(()));
}
