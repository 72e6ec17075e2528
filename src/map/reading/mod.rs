//! What a script can ask of a map, short of a loop.
//!
//! Invariant: nothing here changes a pair, or any later result.

mod order;
mod tables;
mod translate;

pub(super) use order::position_after;
pub use order::{at, next, place_of, previous};
pub use tables::{keys, table, values};
pub use translate::translate;

use super::cache;
use super::storage::values::{lookup, lookup_pair, partner};
use super::storage::{Anchors, Proxy};
use super::token;
use crate::bimap::Cursor;
use crate::error::Mistake;
use crate::sys::{Lua, Value};

/// `map[key]`, for a side that has no cache. It never lacks memory, but an enum raises for an
/// unknown name.
#[inline]
pub fn get<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Option<Value<'s>> {
    lua.try_intern(key);
    cache::count_reads(lua, map, 1);
    let found = lua.atomically(|lua| {
        let token = token::identity(lua, key, lua.type_of(key));
        let found = lookup(lua, map, map.side(), key, token);
        if token::is_digest(found.token) {
            cache::weigh_long_read(lua, map, key, found.position());
        }
        let position = found.position()?;
        let anchors = Anchors::of(lua, map, !map.side());
        Some(partner(lua, map, anchors, position))
    });
    if found.is_none() && map.peek(lua, |state| state.has_names_on(map.side())) {
        Mistake::UnknownMember(key).raise(lua);
    }
    found
}

/// As [`get`], but it earns no cache, and so suits a side that may have one. It never raises.
pub fn look_up<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Option<Value<'s>> {
    order::with_key(lua, map, key, |lua, key| {
        let anchors = Anchors::of(lua, map, !map.side());
        Some(partner(lua, map, anchors, key.position()?))
    })
}

pub fn have_same_pairs(lua: &mut Lua, map: Proxy, other: Proxy) -> bool {
    lua.atomically(|lua| {
        let (mut is_same, mut pairs) =
            (map.bimap(lua).len() == other.bimap(lua).len(), Cursor::default());
        while is_same && let Some(position) = pairs.next(map.bimap(lua)) {
            let [key, value] = lookup_pair(lua, other, map, position);
            is_same = key.is_present() && key.agrees_with(value);
        }
        is_same
    })
}
