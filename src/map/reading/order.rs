//! Reading by order: a neighbour, the pair at a place, or the place of a key. None opens a loop.

use crate::bimap::{Lookup, Position};
use crate::error::{Error, Result};
use crate::map::storage::{Proxy, values};
use crate::map::token;
use crate::sys::{Atomic, Lua, Value};

type Pair<'s> = (Value<'s>, Value<'s>);

/// The pair after `key`, or the first one after nil.
#[inline]
pub fn next<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    with_key(lua, map, key, |lua, key| {
        Ok(position_after(lua, map, key)?.map(|position| values::pair(lua, map, position)))
    })
}

/// The pair before `key`, or the last one before nil.
pub fn previous<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Pair<'s>>> {
    with_key(lua, map, key, |lua, key| {
        let end = start(lua, map, key)?.unwrap_or(map.bimap(lua).end());
        Ok(map.bimap(lua).previous_live(end).map(|position| values::pair(lua, map, position)))
    })
}

/// The pair at `place`, which counts from 1, or from -1 at the end.
pub fn at<'s>(lua: &mut Lua<'s>, map: Proxy, place: i64) -> Option<Pair<'s>> {
    lua.atomically(|lua| {
        let bimap = map.bimap(lua);
        let rank = if place < 0 { bimap.len() as i64 + place } else { place - 1 };
        let position = bimap.nth(usize::try_from(rank).ok()?)?;
        Some(values::pair(lua, map, position))
    })
}

/// The place at which [`at`] gives `key`.
pub fn place_of(lua: &mut Lua, map: Proxy, key: Value) -> Option<usize> {
    with_key(lua, map, key, |lua, key| Some(map.bimap(lua).rank(key.position()?) + 1))
}

pub(super) fn with_key<'s, R>(
    lua: &mut Lua<'s>,
    map: Proxy,
    key: Value,
    work: impl FnOnce(&mut Atomic<'s>, Lookup) -> R,
) -> R {
    lua.try_intern(key);
    lua.atomically(|lua| {
        let key = values::lookup_any(lua, map, map.side(), key);
        work(lua, key)
    })
}

/// Where a step from `key` starts. `None` for nil.
fn start(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    let position = || map.bimap(lua).last_known(map.side(), key).ok_or(Error::UnknownKey);
    (!token::is_nil(key.token)).then(position).transpose()
}

pub fn position_after(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    Ok(map.bimap(lua).next_live(start(lua, map, key)?.map_or(0, |position| position + 1)))
}
