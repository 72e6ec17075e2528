//! Takes caches away, so that reads come to otom again.

use crate::bimap::Side;
use crate::map::state::{CacheLayout, is_list};
use crate::map::storage::{Part, Proxy};
use crate::sys::Atomic;

#[cold]
pub(super) fn withdraw(lua: &mut Atomic, map: Proxy, side: Side) {
    lua.nested(|lua| {
        let proxy = map.facing(lua, side);
        proxy.0.use_common_metatable(lua);
        proxy.set_part(lua, Part::Cache(side), None);
        proxy.set_chains(lua, None);
    });
    map.with_state(lua, |state| state.end_cache(side));
}

pub fn withdraw_all(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).cache(side).is_some() {
            withdraw(lua, map, side);
        }
    }
}

/// Withdraws each list that a move of the pairs has broken. No other cache depends on positions.
pub fn withdraw_broken_lists(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).cache(side) == Some(CacheLayout::List) && !is_list(map.bimap(lua), side) {
            map.with_state(lua, |state| state.forget_cache_price(side));
            withdraw(lua, map, side);
        }
    }
}

/// Withdraws each cache that is a table of its own, after a change of all pairs that it has missed.
pub fn withdraw_tables(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if let Some(CacheLayout::Table(_)) = map.state(lua).cache(side) {
            map.with_state(lua, |state| state.forget_cache_price(side));
            withdraw(lua, map, side);
        }
    }
}
