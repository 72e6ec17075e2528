//! The one way to write a pair. A caller makes a [`Request`], says with a [`Policy`] what it
//! allows, and learns the [`Outcome`]. Each [`write()`] has two halves:
//!
//! 1. [`prepare()`] looks the request up, judges it by the policy, makes room, and tells the open
//!    loops. Any of that may fail, but none of it changes a pair.
//! 2. [`commit()`] changes the caches, the bimap and the anchors. That cannot fail.
//!
//! So a write that raises changes nothing. A caller that must act between the halves calls each
//! itself, and runs no Lua code until it has committed.
//!
//! Only work on many pairs changes the bimap in other ways: a rotation in `lists`, and in `bulk` a
//! renumbering, a sort, and the runs that fill a new map from a table.

mod clear;
mod commit;
mod intern;
pub(super) mod moving;
mod policy;
mod prepare;
mod replace;
pub(super) mod room;

pub use clear::clear;
pub(super) use commit::{commit, delete};
pub use intern::intern;
pub use policy::{Conflict, Policy};
pub use prepare::Request;
pub(super) use prepare::{Prepared, prepare};
pub use replace::Replacement;

use super::storage::{Proxy, values};
use crate::error::{Result, ValueError};
use crate::sys::{Lua, Value};

/// What a write has done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Added,
    /// A pair that had the key or the value now has both. Any other pair with either is deleted.
    Edited,
    Deleted,
    NothingToDelete,
    /// The policy did not allow the write, and nothing has changed.
    Refused(Conflict),
}

#[inline(always)]
pub fn write(lua: &mut Lua, map: Proxy, request: Request, policy: Policy) -> Result<Outcome> {
    match prepare(lua, map, request, policy)? {
        Prepared::Ready(change) => Ok(lua.atomically(|lua| commit(lua, map, change))),
        Prepared::Refused(conflict) => Ok(Outcome::Refused(conflict)),
    }
}

/// `map[key] = value`
#[inline]
pub fn assign(lua: &mut Lua, map: Proxy, key: Value, value: Value) -> Result<()> {
    let policy = if map.is_strict(lua) { Policy::Strict } else { Policy::Evict };
    if let Outcome::Refused(conflict) = write(lua, map, Request::Assign { key, value }, policy)? {
        raise_value_taken(lua, map, value, conflict);
    }
    Ok(())
}

/// Raises the error for a write that was refused since another key has its `value`.
#[cold]
pub(super) fn raise_value_taken(lua: &mut Lua, map: Proxy, value: Value, conflict: Conflict) -> ! {
    let key = lua.atomically(|lua| {
        let position = lua.assured(conflict.pair_with_value());
        values::hold_key(lua, map, position)
    });
    ValueError::Taken { value, key }.raise(lua)
}

pub fn freeze(lua: &mut Lua, map: Proxy) {
    map.change_state(lua, |state| state.freeze());
}
