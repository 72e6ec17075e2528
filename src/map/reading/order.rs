//! Reading by order: a neighbour, the pair at a place, or the place of a key. None opens a loop.
//!
//! A pair's *place* is its number among the live pairs, counted from 1.

use crate::bimap::Position;
use crate::error::{Error, Result};
use crate::map::storage::{Anchors, Pair, Proxy, finding, values};
use crate::map::token::is_digest;
use crate::sys::{Atomic, Lua, Type, Value};

/// The pair after `key`, or the first pair if `key` is nil.
#[inline]
pub fn next<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let start = start_of_step(lua, map, key)?;
        Ok(position_after(lua, map, start).map(|position| give(lua, map, position)))
    })
}

/// The pair before `key`, or the last pair if `key` is nil.
pub fn previous<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let start = start_of_step(lua, map, key)?;
        let bimap = map.bimap(lua);
        let found = bimap.previous_live(start.unwrap_or(bimap.end()));
        Ok(found.map(|position| give(lua, map, position)))
    })
}

/// The pair at `place`. A negative place counts from -1 at the end.
pub fn at<'s>(lua: &mut Lua<'s>, map: Proxy, place: i64) -> Option<Pair<'s>> {
    lua.atomically(|lua| {
        let bimap = map.bimap(lua);
        let rank = if place < 0 { bimap.len() as i64 + place } else { place - 1 };
        let rank = usize::try_from(rank).ok()?;
        let position = bimap.nth(rank)?;
        Some(values::hold_pair(lua, map, position))
    })
}

pub fn place_of(lua: &mut Lua, map: Proxy, key: Value) -> Option<i64> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let position = finding::lookup(lua, map, map.side(), key).position()?;
        Some(map.bimap(lua).rank(position) as i64 + 1)
    })
}

/// The position from which a step after or before `key` starts. It is `None` for nil, whose step
/// starts at an end of the map.
#[inline(always)]
pub fn start_of_step(lua: &mut Atomic, map: Proxy, key: Value) -> Result<Option<Position>> {
    if let Some(position) = position_if_last_given(lua, map, key) {
        return Ok(Some(position));
    }
    let key = finding::lookup(lua, map, map.side(), key);
    if key.token.is_none() {
        return Ok(None);
    }
    match map.bimap(lua).last_known_position(map.side(), key) {
        Some(position) => Ok(Some(position)),
        None => Err(Error::UnknownKey),
    }
}

/// The first live position after the [`start`](start_of_step) of a step.
#[inline]
pub fn position_after(lua: &Atomic, map: Proxy, start: Option<Position>) -> Option<Position> {
    let from = start.map_or(0, |position| position + 1);
    map.bimap(lua).next_live(from)
}

/// The pair at `position`, as the result of a step.
#[inline(always)]
fn give<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Pair<'s> {
    if is_digest(map.bimap(lua).token(map.side(), position)) {
        map.with_state(lua, |state| state.last_long_key_given = Some(position));
    }
    values::hold_pair(lua, map, position)
}

/// Most steps start from the key that the step before has given. If that is a long string, finding
/// it here spares its hash. That saves 45% of the time of a step for a key of 60 bytes, and more
/// for a longer one.
#[inline]
fn position_if_last_given(lua: &mut Atomic, map: Proxy, key: Value) -> Option<Position> {
    let position = map.state(lua).last_long_key_given?;
    let anchors = Anchors::of(lua, map, map.side())?;
    // The anchors have nil wherever no live object is, so a hint that is out of date does no harm.
    // A patched Lua may find two objects of a type of its own equal, so only a string counts.
    let is_there = lua.type_of(key) == Type::STRING && lua.is_same(key, anchors.at(position));
    is_there.then_some(position)
}
