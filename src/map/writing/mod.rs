//! Changing one pair, and making the space for it.
//!
//! Invariant: all that can fail comes before the first change, so a write that raises leaves the
//! map as it was.

pub(super) mod growth;
mod intern;
pub(super) mod steps;

pub use growth::clear;
pub use intern::intern;

use super::storage::{Proxy, values};
use super::token::Spelling;
use crate::error::Result;
use crate::sys::{Lua, Returns, Slot};

/// Why a pair was not added.
pub enum Conflict {
    Key,
    Value,
}

/// `map[key] = value`.
#[inline]
pub fn assign(lua: &mut Lua, map: Proxy, key: Slot, value: Slot) -> Result<Returns> {
    steps::assign_if(lua, map, key, value, |_, _| Ok(true)).map(|()| Returns(0))
}

/// Assigns, and ends the C function with the value that `key` had and the key that `value` had.
pub fn replace(lua: &mut Lua, map: Proxy, key: Slot, value: Slot) -> Result<Returns> {
    let top = lua.top();
    steps::assign_if(lua, map, key, value, |lua, change| {
        lua.set_top(top);
        for (side, partner) in [(!map.side(), change.key), (map.side(), change.value)] {
            match partner.position() {
                Some(position) => values::push(lua, map, side, position, Spelling::AsWritten),
                None => lua.push_nil(),
            }
        }
        Ok(true)
    })?;
    lua.set_top(top.above(2));
    Ok(Returns(2))
}

/// Leaves scratch values. Adds a pair, of which neither part is nil, unless another is in the way.
pub fn add(lua: &mut Lua, map: Proxy, key: Slot, value: Slot) -> Result<Option<Conflict>> {
    let mut conflict = None;
    steps::assign_if(lua, map, key, value, |_, change| {
        let culprit = if change.key.is_present() { Conflict::Key } else { Conflict::Value };
        conflict = (!change.key.agrees_with(change.value)).then_some(culprit);
        Ok(change.is_new())
    })?;
    Ok(conflict)
}

pub fn freeze(lua: &mut Lua, map: Proxy) {
    lua.atomically(|lua| map.change(lua, |state| state.freeze()));
}
