//! Changing one pair, and making the space for it.
//!
//! Invariant: all that can fail comes before the first change, so a write that raises leaves the
//! map as it was.

pub(super) mod growth;
mod intern;
pub(super) mod steps;

pub use growth::clear;
pub use intern::intern;

use super::storage::{Change, Proxy, values};
use super::token::Spelling;
use crate::error::Result;
use crate::sys::{Atomic, Lua, Value};

/// Why a pair was not added.
pub enum Conflict {
    Key,
    Value,
}

/// `map[key] = value`.
#[inline]
pub fn assign(lua: &mut Lua, map: Proxy, key: Value, value: Value) -> Result<()> {
    steps::assign_if(lua, map, key, value, |_, _| Ok(true)).map(drop)
}

/// Assigns, and gives the value that `key` had and the key that `value` had.
pub fn replace<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    key: Value,
    value: Value,
) -> Result<[Option<Value<'s>>; 2]> {
    Change::intern(lua, key, value);
    let plan = |lua: &mut Atomic| Change::of(lua, map, key, value);
    let change = steps::prepare(lua, map, plan, |state, it| it.check(state).map(|()| true))?.change;
    Ok(lua.atomically(|lua| {
        let former =
            [(!map.side(), change.key), (map.side(), change.value)].map(|(side, partner)| {
                Some(values::get(lua, map, side, partner.position()?, Spelling::AsWritten))
            });
        steps::commit(lua, map, change);
        former
    }))
}

/// Adds a pair, of which neither part is nil, unless another is in the way.
pub fn add(lua: &mut Lua, map: Proxy, key: Value, value: Value) -> Result<Option<Conflict>> {
    let Change { key, value, .. } =
        steps::assign_if(lua, map, key, value, |_, it| Ok(it.is_new()))?.change;
    let culprit = if key.is_present() { Conflict::Key } else { Conflict::Value };
    Ok((!key.agrees_with(value)).then_some(culprit))
}

pub fn freeze(lua: &mut Lua, map: Proxy) {
    lua.atomically(|lua| map.change(lua, |state| state.freeze()));
}
