//! What a script can ask of a map, short of a loop.
//!
//! Invariant: nothing here changes a pair, or any later result.

mod in_section;
mod order;
mod tables;
mod translate;

pub use in_section::{for_each_pair, next_pair, size};
pub use order::{at, next, place_of, previous};
pub(super) use order::{position_after, start_of_step};
pub(super) use tables::list_values_of;
pub use tables::{keys, table, values};
pub use translate::translate;

use super::cache;
use super::storage::finding::{self, Stored};
use super::storage::{Otom, Proxy, values};
use super::token;
use crate::bimap::Cursor;
use crate::error::ValueError;
use crate::sys::{Lua, Receiver, Value};

/// The body of `__index`, which counts the read towards a cache. It takes a [`Receiver`] because
/// Lua calls that metamethod only for a side with no cache. For any other side, each call would
/// build the cache again. It never lacks memory, but an enum raises for an unknown name.
#[inline]
pub fn serve_index<'s>(lua: &mut Lua<'s>, map: Receiver<Otom>, key: Value) -> Option<Value<'s>> {
    let map = Proxy::receiver(lua, map);
    let side = map.side();
    lua.intern_if_possible(key);
    cache::count_read(lua, map);
    let value = lua.atomically(|lua| {
        let found = finding::lookup(lua, map, side, key);
        if token::is_digest(found.token) {
            cache::weigh_long_read(lua, map, key, found.position());
        }
        let position = found.position()?;
        Some(values::value_by_anchor(lua, map, position))
    });
    if value.is_none() && map.peek(lua, |state| state.has_names_on(side)) {
        ValueError::UnknownMember(key).raise(lua);
    }
    value
}

/// The value of `key`. It never raises, not even for an enum, and it earns no cache.
pub fn get<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Option<Value<'s>> {
    lua.intern_if_possible(key);
    lua.atomically(|lua| {
        let position = finding::lookup(lua, map, map.side(), key).position()?;
        Some(values::hold_value(lua, map, position))
    })
}

pub fn have_same_pairs(lua: &mut Lua, map: Proxy, other: Proxy) -> bool {
    if map.size(lua) != other.size(lua) {
        return false;
    }
    lua.atomically(|lua| {
        let mut cursor = Cursor::default();
        while let Some(position) = cursor.next(map.bimap(lua)) {
            let key = Stored::key(map, position).as_key_of(lua, other);
            let value = Stored::value(map, position).as_value_of(lua, other);
            if !key.is_present() || key.position() != value.position() {
                return false;
            }
        }
        true
    })
}
