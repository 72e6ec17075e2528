//! Reading by order: a neighbour, the pair at a place, or the place of a key. None opens a loop.

use crate::bimap::{Lookup, Position};
use crate::error::{Error, Result};
use crate::map::storage::Proxy;
use crate::map::storage::values::{self, leave_results};
use crate::map::token;
use crate::sys::{Atomic, Lua, Returns, Slot};

/// Ends the C function with the pair after `key`, or the first one after nil.
pub fn next(lua: &mut Lua, map: Proxy, key: Slot) -> Result<Returns> {
    with_key(lua, map, key, |lua, key| Ok(leave_results(lua, map, position_after(lua, map, key)?)))
}

/// Ends the C function with the pair before `key`, or the last one before nil.
pub fn previous(lua: &mut Lua, map: Proxy, key: Slot) -> Result<Returns> {
    with_key(lua, map, key, |lua, key| {
        let end = start(lua, map, key)?.unwrap_or(map.bimap(lua).end());
        Ok(leave_results(lua, map, map.bimap(lua).previous_live(end)))
    })
}

/// Ends the C function with the pair at `place`, which counts from 1, or from -1 at the end.
pub fn at(lua: &mut Lua, map: Proxy, place: i64) -> Returns {
    lua.atomically(|lua| {
        let bimap = map.bimap(lua);
        let rank = if place < 0 { bimap.len() as i64 + place } else { place - 1 };
        leave_results(lua, map, usize::try_from(rank).ok().and_then(|rank| bimap.nth(rank)))
    })
}

/// The place at which [`at`] gives `key`.
pub fn place_of(lua: &mut Lua, map: Proxy, key: Slot) -> Option<usize> {
    with_key(lua, map, key, |lua, key| Some(map.bimap(lua).rank(key.position()?) + 1))
}

fn with_key<R>(lua: &mut Lua, map: Proxy, key: Slot, work: impl FnOnce(&Atomic, Lookup) -> R) -> R {
    lua.try_intern(key);
    lua.atomically(|lua| work(lua, values::lookup_any(lua, map, map.side(), key)))
}

/// Where a step from `key` starts. `None` for nil.
fn start(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    let position = || map.bimap(lua).last_known(map.side(), key).ok_or(Error::UnknownKey);
    (!token::is_nil(key.token)).then(position).transpose()
}

pub fn position_after(lua: &Atomic, map: Proxy, key: Lookup) -> Result<Option<Position>> {
    Ok(map.bimap(lua).next_live(start(lua, map, key)?.map_or(0, |position| position + 1)))
}
