//! What a script can ask of a map, short of a loop.
//!
//! Invariant: nothing here changes a pair, or any later result.

mod order;
mod tables;
mod translate;

pub(super) use order::position_after;
pub use order::{at, next, place_of, previous};
pub use tables::{push_keys, push_table, push_values};
pub use translate::push_translation;

use super::cache;
use super::storage::{Proxy, values};
use crate::sys::{Lua, Returns, Slot};

/// `map[key]`. It never lacks memory.
#[inline]
pub fn get(lua: &mut Lua, map: Proxy, key: Slot) -> Returns {
    lua.try_intern(key);
    cache::count_reads(lua, map, 1);
    lua.atomically(|lua| values::leave_partner(lua, map, key));
    Returns(1)
}

pub fn have_same_pairs(lua: &mut Lua, map: Proxy, other: Proxy) -> bool {
    lua.atomically(|lua| {
        map.bimap(lua).len() == other.bimap(lua).len()
            && map.bimap(lua).positions().all(|position| {
                let [key, value] = values::lookup_pair(lua, other, map, position);
                key.is_present() && key.agrees_with(value)
            })
    })
}
