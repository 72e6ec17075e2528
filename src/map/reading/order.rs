//! Reading by order: a neighbour, the pair at a place, or the place of a key. None opens a loop.
//!
//! A pair's *place* is its number among the live pairs, counted from 1.

use crate::bimap::{Lookup, Position};
use crate::error::{Error, Result};
use crate::map::storage::{Pair, Proxy, finding, values};
use crate::sys::{Atomic, Lua, Value};

/// The pair after `key`, or the first pair if `key` is nil.
#[inline]
pub fn next<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let key = finding::lookup(lua, map, map.side(), key);
        let Some(position) = position_after(lua, map, key)? else { return Ok(None) };
        Ok(Some(values::pair(lua, map, position)))
    })
}

/// The pair before `key`, or the last pair if `key` is nil.
pub fn previous<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let key = finding::lookup(lua, map, map.side(), key);
        let Some(position) = position_before(lua, map, key)? else { return Ok(None) };
        Ok(Some(values::pair(lua, map, position)))
    })
}

/// The pair at `place`. A negative place counts from -1 at the end.
pub fn at<'s>(lua: &mut Lua<'s>, map: Proxy, place: i64) -> Option<Pair<'s>> {
    lua.atomically(|lua| {
        let bimap = map.bimap(lua);
        let rank = if place < 0 { bimap.len() as i64 + place } else { place - 1 };
        let rank = usize::try_from(rank).ok()?;
        let position = bimap.nth(rank)?;
        Some(values::pair(lua, map, position))
    })
}

pub fn place_of(lua: &mut Lua, map: Proxy, key: Value) -> Option<i64> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let position = finding::lookup(lua, map, map.side(), key).position()?;
        Some(map.bimap(lua).rank(position) as i64 + 1)
    })
}

#[inline]
pub fn position_after(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    let from = if key.token.is_none() { 0 } else { last_known_position(lua, map, key)? + 1 };
    Ok(map.bimap(lua).next_live(from))
}

fn position_before(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    let bimap = map.bimap(lua);
    let end = if key.token.is_none() { bimap.end() } else { last_known_position(lua, map, key)? };
    Ok(bimap.previous_live(end))
}

fn last_known_position(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Position> {
    map.bimap(lua).last_known_position(map.side(), key).ok_or(Error::UnknownKey)
}
