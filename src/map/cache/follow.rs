//! Keeps the caches current through a write, or drops them.

use super::crowding;
use crate::bimap::{Position, Ring, Side};
use crate::map::state::cache_layout::{CacheLayout, fits_list, is_list};
use crate::map::storage::{Anchors, Change, PairReader, Part, Proxy, values};
use crate::map::token::{self, Spelling, is_object};
use crate::sys::{Atomic, Operand, Table, Value};

/// Makes a change in the caches, just before it is made in the bimap.
#[inline(always)]
pub fn follow(lua: &mut Atomic, map: Proxy, change: Change) {
    let position = change.matched().unwrap_or(map.bimap(lua).end());
    follow_on(lua, map, map.side(), change, position);
    follow_on(lua, map, !map.side(), change.inverse(), position);
}

/// The key of `change` is on `side`, and its pair is, or will be, at `position`.
#[inline(always)]
fn follow_on(lua: &mut Atomic, map: Proxy, side: Side, change: Change, position: Position) {
    let (Change { key, value, .. }, is_removal) = (change, change.is_removal());
    let Some(layout) = map.state(lua).cache(side) else { return };
    if layout == CacheLayout::List && (is_removal || !key.is_present()) {
        map.change(lua, |state| state.renew_cache(side));
    }
    let is_kept = match layout {
        _ if map.state(lua).has_cache_expired(side) => false,
        _ if is_removal => true,
        CacheLayout::List => fits_list(position, key.token, value.token),
        _ => key.is_present() || !layout.needs_node(key.token) || admit(lua, map, side, change),
    };
    if !is_kept {
        return withdraw(lua, map, side, false);
    } else if layout == CacheLayout::List {
        return;
    }
    let cache = cache_of(lua, map, side);
    if let Some(old) = if is_removal { change.matched() } else { change.evicted_key() } {
        let old_key = values::stored(lua, map, side, old, Spelling::AsKey);
        cache.overwrite(lua, old_key, Operand::Nil);
    }
    if !is_removal {
        let stored =
            |token, object, how| if is_object(token) { object } else { token::plain(token, how) };
        let key = stored(key.token, change.key_object, Spelling::AsKey);
        cache.overwrite(lua, key, stored(value.token, change.value_object, Spelling::AsWritten));
    }
}

#[inline]
fn admit(lua: &mut Atomic, map: Proxy, side: Side, Change { key, key_object, .. }: Change) -> bool {
    let is_crowded = crowding::hashed_part(lua, key.token, key_object).is_some_and(|part| {
        map.with_chains(lua, side, |chains| crowding::count(chains, key.token, part))
    });
    map.change(lua, |state| state.take_cache_node(side, is_crowded))
}

/// Makes a rotation of the proxy's values in the caches, just after it was made in the bimap.
pub fn follow_rotation(lua: &mut Atomic, map: Proxy, ring: Ring) {
    for side in Side::BOTH {
        match map.state(lua).cache(side) {
            None => {}
            Some(CacheLayout::List) if side == map.side() || ring.len() == 1 => {
                map.change(lua, |state| state.renew_cache(side));
            }
            Some(CacheLayout::Table { .. }) if !map.state(lua).has_cache_expired(side) => {
                lua.nested(|lua| rewrite(lua, map, side, ring));
            }
            Some(_) => withdraw(lua, map, side, false),
        }
    }
}

#[inline]
fn cache_of<'s>(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Table<'s> {
    let cache = map.part(lua, Part::Cache(side));
    lua.assured(cache)
}

fn rewrite(lua: &mut Atomic, map: Proxy, side: Side, ring: Ring) {
    let cache = cache_of(lua, map, side);
    let pairs = PairReader::on_side(lua, map, side);
    for position in (0..ring.len()).map(|member| ring.position(map.bimap(lua), member)) {
        cache.overwrite(lua, pairs.key(lua, position, Spelling::AsKey), pairs.value(lua, position));
    }
}

/// Follows a move of the pairs. Only a list depends on where they stand.
pub fn withdraw_broken_lists(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).cache(side) == Some(CacheLayout::List) && !is_list(map.bimap(lua), side) {
            withdraw(lua, map, side, true);
        }
    }
}

/// Serves each list from the new anchors that the map has. `index` is the string `__index`.
pub fn follow_anchors(lua: &mut Atomic, map: Proxy, index: Value) {
    for side in Side::BOTH {
        if map.state(lua).cache(side) == Some(CacheLayout::List) {
            let (proxy, anchors) = (map.facing(lua, side), Anchors::of_objects(lua, map, !side));
            let own = Table::metatable_of(lua, proxy.value());
            lua.assured(own).overwrite(lua, index, anchors.0);
            map.set_part(lua, Part::Cache(side), Some(anchors.0));
        }
    }
}

#[cold]
pub fn withdraw(lua: &mut Atomic, map: Proxy, side: Side, is_moving: bool) {
    lua.nested(|lua| {
        let (proxy, shared) = (map.facing(lua, side), Proxy::shared_metatable(lua));
        proxy.0.set_metatable(lua, shared);
        proxy.set_part(lua, Part::Cache(side), None);
        proxy.set_chains(lua, None);
    });
    map.change(lua, |state| state.end_cache(side, is_moving));
}
