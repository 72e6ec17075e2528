//! Writing pairs. To assign or append, a caller makes a [`Request`], and says with a [`Policy`]
//! what it allows. Such a write has two halves:
//!
//! 1. `prepare.rs` looks the request up, judges it by the policy, makes room, and tells the open
//!    loops. Any of that may fail, but none of it changes a pair.
//! 2. `commit/` changes the caches, the bimap and the anchors. That cannot fail.
//!
//! So a write that raises changes nothing. [`write()`] does both halves. A caller that must act
//! between them holds a [`Ready`], and the compiler then lets no Lua code run.
//!
//! [`delete`], [`swap`] and [`move_value`] need no room and evict nothing, so they take no request.
//! Each makes its own checks, in `commit/`, before it changes anything.
//!
//! Only work on a whole map changes the bimap in other ways: clearing it, moving it to new storage,
//! and in `bulk` a renumbering, and the runs that fill a new map from a table.

mod clear;
mod commit;
mod intern;
pub(super) mod moving;
mod policy;
mod prepare;
pub(super) mod room;

pub use clear::clear;
pub(super) use commit::{OutOfBounds, SkippedTurns, TakenValue, assign_all, move_value};
pub use commit::{Outcome, Ready, delete, swap, write};
pub use intern::intern;
pub use policy::{Conflict, Policy};
pub use prepare::Request;

use super::storage::Proxy;
use crate::sys::{Lua, Value};

/// `map[key] = value`
#[inline(always)]
pub fn assign(lua: &mut Lua, map: Proxy, key: Value, value: Value) {
    let policy = if map.is_strict(lua) { Policy::Strict } else { Policy::Evict };
    Ready::prepare(lua, map, Request::Assign { key, value }, policy).commit();
}

pub fn freeze(lua: &mut Lua, map: Proxy) {
    map.change_state(lua, |state| state.freeze());
}
