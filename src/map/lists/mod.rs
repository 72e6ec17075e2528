//! `swap`, `insert` and `remove`. Each is a rotation of values among keys: `insert` first appends
//! its value, and `remove` then deletes the last pair.
//!
//! Invariant: as for any write, all that can fail comes before the first change.

mod rotation;

use rotation::{note_moves, rotate};

use super::storage::{Change, Proxy, values};
use super::token::{self, Spelling};
use super::writing::{name_holder, steps};
use crate::bimap::{Position, Ring, Token};
use crate::error::{Error, Mistake, Result};
use crate::sys::{Atomic, Lua, Value};

#[inline]
pub fn swap(lua: &mut Lua, map: Proxy, one: Value, other: Value) -> Result<()> {
    lua.try_intern(one);
    lua.try_intern(other);
    map.check_writable(lua)?;
    let found = lua.atomically(|lua| {
        Ok(Ring::of_two(
            map.side(),
            find(lua, map, one).ok_or(one)?,
            find(lua, map, other).ok_or(other)?,
        ))
    });
    let ring = found.unwrap_or_else(|key| Mistake::AbsentKey(key).raise(lua));
    note_moves(lua, map, ring);
    lua.atomically(|lua| rotate(lua, map, ring));
    Ok(())
}

#[inline(always)]
fn find(lua: &mut Atomic, map: Proxy, key: Value) -> Option<Position> {
    values::lookup(lua, map, map.side(), key, token::identity(lua, key, lua.type_of(key)))
        .position()
}

/// Without a `place`, it appends. `value` is not nil.
pub fn insert(lua: &mut Lua, map: Proxy, place: Option<i64>, value: Value) -> Result<()> {
    let side = map.side();
    lua.intern(value);
    let plan = |lua: &mut Atomic| Change::appending(lua, map, value);
    let prepared = steps::prepare(lua, map, plan, |state, change| {
        change.check(state)?;
        let next = state.bimap().border(side).checked_add(1).ok_or(Error::NoNextIndex)?;
        let is_inside = place.is_none_or(|place| (1..=next).contains(&place));
        match is_inside {
            true if change.value.is_present() => Err(Error::ValueTaken),
            true => Ok(true),
            false => Err(Error::OutOfBounds),
        }
    });
    let (change, _) = prepared.map_err(|error| name_holder(lua, map, value, error))?;
    let last = map.border(lua);
    let shifted =
        place.filter(|&place| place <= last).map(|place| (place, items(lua, map, place, last)));
    shifted.into_iter().for_each(|(_, ring)| note_moves(lua, map, ring));
    lua.atomically(|lua| {
        let appended = map.bimap(lua).end();
        steps::commit(lua, map, change);
        if let Some((place, ring)) = shifted {
            rotate(lua, map, ring.extended(place, appended).reversed());
        }
    });
    Ok(())
}

/// Without a `place`, it takes the last item, if there is one.
pub fn remove<'s>(lua: &mut Lua<'s>, map: Proxy, place: Option<i64>) -> Result<Option<Value<'s>>> {
    let (side, last) = (map.side(), map.border(lua));
    map.check_writable(lua)?;
    if place.is_some_and(|place| !(1..=last).contains(&place)) {
        return Err(Error::OutOfBounds);
    } else if last == 0 {
        return Ok(None);
    }
    let shifted = place.filter(|&place| place < last).map(|place| items(lua, map, place, last));
    shifted.into_iter().for_each(|ring| note_moves(lua, map, ring));
    Ok(lua.atomically(|lua| {
        shifted.into_iter().for_each(|ring| rotate(lua, map, ring));
        let position = map.bimap(lua).lookup(side, Token::integer(last)).position()?;
        let removed = values::get(lua, map, !side, position, Spelling::AsWritten);
        let removal = Change::removal(lua, map, position);
        steps::commit(lua, map, removal);
        Some(removed)
    }))
}

/// Raises if one of the keys is absent.
fn items(lua: &mut Lua, map: Proxy, low: i64, high: i64) -> Ring {
    let ring = map.peek(lua, |state| Ring::of_keys(state.bimap(), map.side(), low, high));
    ring.unwrap_or_else(|key| Mistake::AbsentKey(lua.hold(key)).raise(lua))
}
