//! Changing one pair, and making the space for it.
//!
//! Invariant: all that can fail comes before the first change, so a write that raises changes
//! nothing.

pub(super) mod growth;
mod intern;
pub(super) mod steps;

pub use growth::clear;
pub use intern::intern;

use super::storage::{Change, Proxy, values};
use super::token::Spelling;
use crate::error::{Error, Mistake, Result};
use crate::sys::{Atomic, Lua, Value};

/// Why a pair was not added.
pub enum Conflict {
    Key,
    Value,
}

/// `map[key] = value`, which in a strict map may not evict.
#[inline]
pub fn assign(lua: &mut Lua, map: Proxy, key: Value, value: Value) -> Result<()> {
    let outcome = steps::assign_if(lua, map, key, value, |state, change| {
        if state.is_strict() { change.check_strictly(state) } else { change.check(state) }
            .map(|()| true)
    });
    outcome.map(drop).map_err(|error| name_holder(lua, map, value, error))
}

/// Raises an [`Error::ValueTaken`] with the value and its key, and passes any other error on.
#[cold]
pub(super) fn name_holder(lua: &mut Lua, map: Proxy, value: Value, error: Error) -> Error {
    if let Error::ValueTaken = error
        && let Some((key, _)) =
            lua.atomically(|lua| values::pair_with(lua, map, !map.side(), value))
    {
        Mistake::Taken { value, key }.raise(lua);
    }
    error
}

/// Assigns, evicting even in a strict map. Gives the value that `key` had, and the key that `value`
/// had.
pub fn replace<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    key: Value,
    value: Value,
) -> Result<[Option<Value<'s>>; 2]> {
    let (change, former) = prepare_replace(lua, map, key, value)?;
    lua.atomically(|lua| steps::commit(lua, map, change));
    Ok(former)
}

/// As [`replace`], but only if that would give the `expected` results. Tells whether it did.
pub fn replace_if(
    lua: &mut Lua,
    map: Proxy,
    key: Value,
    value: Value,
    expected: [Value; 2],
) -> Result<bool> {
    let (change, former) = prepare_replace(lua, map, key, value)?;
    let is_expected = expected.into_iter().zip(former).all(|(one, other)| lua.is_same(one, other));
    Ok(is_expected.then(|| lua.atomically(|lua| steps::commit(lua, map, change))).is_some())
}

fn prepare_replace<'s, 'a>(
    lua: &mut Lua<'s>,
    map: Proxy,
    key: Value<'a>,
    value: Value<'a>,
) -> Result<(Change<'a>, [Option<Value<'s>>; 2])> {
    Change::intern(lua, key, value);
    let plan = |lua: &mut Atomic| Change::of(lua, map, key, value);
    let (change, _) = steps::prepare(lua, map, plan, |state, it| it.check(state).map(|()| true))?;
    let former = [(!map.side(), change.key), (map.side(), change.value)].map(|(side, partner)| {
        let position = partner.position()?;
        Some(lua.atomically(|lua| values::get(lua, map, side, position, Spelling::AsWritten)))
    });
    Ok((change, former))
}

/// Adds a pair, of which neither part is nil, unless another is in the way.
pub fn add(lua: &mut Lua, map: Proxy, key: Value, value: Value) -> Result<Option<Conflict>> {
    let declined =
        steps::assign_if(lua, map, key, value, |state, it| it.check(state).map(|()| it.is_new()))?;
    let conflict = declined.filter(|it| it.by_key != it.by_value);
    Ok(conflict.map(|it| if it.by_key.is_some() { Conflict::Key } else { Conflict::Value }))
}

pub fn freeze(lua: &mut Lua, map: Proxy) {
    lua.atomically(|lua| map.change(lua, |state| state.freeze()));
}
