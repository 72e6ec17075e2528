//! Keeps the caches current through a write, or withdraws one that cannot follow it.
//!
//! The cache of a list is the anchors of its values, which the write itself keeps current. So for a
//! list there is only the question whether it still is one. It stays one through the list
//! functions, through assignments that move its items, and through use as a stack while no loop is
//! open. A delete in the middle that is followed by growth may end it.

use super::crowding::{self, Spread};
use super::withdraw::withdraw;
use crate::bimap::{Position, Ring, Side};
use crate::map::state::{CacheLayout, TableLayout, fits_list};
use crate::map::storage::{Anchors, Change, PairReader, Part, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::{Atomic, Operand, Table};

/// Makes an assignment in the caches, just before it is made in the bimap. A list needs so little
/// that the call for both sides would be over half of its work.
#[inline(always)]
pub fn follow_assignment(lua: &mut Atomic, map: Proxy, change: Change) {
    let side = map.side();
    let state = map.state(lua);
    if state.cache(side) == Some(CacheLayout::List) && state.cache(!side).is_none() {
        assign_in_list(lua, map, side, change, change.destination(lua, map));
    } else {
        assign_on_both_sides(lua, map, change);
    }
}

/// It stays out of line, since inlined it would slow the writes of maps that have no cache.
#[inline(never)]
fn assign_on_both_sides(lua: &mut Atomic, map: Proxy, change: Change) {
    let position = change.destination(lua, map);
    assign_on_side(lua, map, map.side(), change, position);
    assign_on_side(lua, map, !map.side(), change.inverse(), position);
}

/// The key of `change` is on `side`, and its pair is about to be at `position`.
#[inline(always)]
fn assign_on_side(lua: &mut Atomic, map: Proxy, side: Side, change: Change, position: Position) {
    match map.state(lua).cache(side) {
        None => {}
        Some(CacheLayout::List) => assign_in_list(lua, map, side, change, position),
        Some(CacheLayout::Table(layout)) => assign_in_table(lua, map, side, change, layout),
    }
}

#[inline(always)]
fn assign_in_list(lua: &mut Atomic, map: Proxy, side: Side, change: Change, position: Position) {
    if !change.key.is_present() {
        map.with_state(lua, |state| state.renew_cache(side));
    }
    let stays_list = fits_list(position, change.key.token, change.value.token);
    if !stays_list || map.state(lua).has_cache_expired(side) {
        withdraw(lua, map, side);
    }
}

#[inline]
fn assign_in_table(lua: &mut Atomic, map: Proxy, side: Side, change: Change, layout: TableLayout) {
    if map.state(lua).has_cache_expired(side) {
        withdraw(lua, map, side);
        return;
    }
    if !change.key.is_present() && layout.needs_node(change.key.token) {
        let Some(layout) = use_node(lua, map, side, change, layout) else {
            map.with_state(lua, |state| state.expect_growth(side));
            withdraw(lua, map, side);
            return;
        };
        map.with_state(lua, |state| state.set_cache_layout(side, CacheLayout::Table(layout)));
    }
    let cache = cache_of(lua, map, side);
    if let Some(position) = change.pair_losing_key() {
        erase_key(lua, map, side, cache, position);
    }
    cache.overwrite(lua, change.key_operand(), change.value_operand());
}

/// The layout after the change's new key has taken a node. It is `None` if no node is free, or if
/// the key would be one too many on its node.
#[inline]
fn use_node(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    change: Change,
    layout: TableLayout,
) -> Option<TableLayout> {
    let key = change.key.token;
    if let Some(node_key) = crowding::node_key(lua, key, change.key_object) {
        let spread =
            map.with_chains(lua, side, |chains| crowding::count_key(chains, key, node_key));
        if spread == Spread::Crowded {
            return None;
        }
    }
    layout.with_node_used()
}

/// Deletes the pair at `position` from the caches, just before it is deleted from the bimap.
#[inline(never)]
pub fn follow_delete(lua: &mut Atomic, map: Proxy, position: Position) {
    for side in Side::BOTH {
        match map.state(lua).cache(side) {
            None => {}
            Some(CacheLayout::List) => map.with_state(lua, |state| state.renew_cache(side)),
            Some(_) if map.state(lua).has_cache_expired(side) => withdraw(lua, map, side),
            Some(CacheLayout::Table(_)) => {
                let cache = cache_of(lua, map, side);
                erase_key(lua, map, side, cache, position);
            }
        }
    }
}

/// Makes a rotation of the proxy's values in the caches, just after it was made in the bimap.
pub fn follow_rotation(lua: &mut Atomic, map: Proxy, ring: Ring) {
    for side in Side::BOTH {
        // The keys of a list must keep their positions, and a rotation moves the proxy's values.
        let keeps_positions = side == map.side() || ring.len() == 1;
        match map.state(lua).cache(side) {
            None => {}
            Some(CacheLayout::List) if keeps_positions => {
                map.with_state(lua, |state| state.renew_cache(side));
            }
            Some(CacheLayout::Table(_)) if !map.state(lua).has_cache_expired(side) => {
                lua.nested(|lua| rewrite_members(lua, map, side, ring));
            }
            Some(_) => withdraw(lua, map, side),
        }
    }
}

fn rewrite_members(lua: &mut Atomic, map: Proxy, side: Side, ring: Ring) {
    let cache = cache_of(lua, map, side);
    let reader = PairReader::with_keys_on(lua, map, side);
    for member in 0..ring.len() {
        let position = ring.position(map.bimap(lua), member);
        let pair = reader.pair(lua, position);
        cache.overwrite(lua, pair.key, pair.value);
    }
}

/// Serves each list from the new anchors that the map has just been given.
pub fn follow_anchors(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).cache(side) == Some(CacheLayout::List) {
            lua.nested(|lua| {
                let anchors = Anchors::existing(lua, map, !side);
                let proxy = map.facing(lua, side);
                proxy.0.set_index_table(lua, anchors.0);
                proxy.set_part(lua, Part::Cache(side), Some(anchors.0));
            });
        }
    }
}

#[inline]
fn cache_of<'s>(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Table<'s> {
    let cache = map.part(lua, Part::Cache(side));
    lua.assured(cache)
}

/// Takes the key that `side` has at `position` out of its cache.
#[inline]
fn erase_key(lua: &mut Atomic, map: Proxy, side: Side, cache: Table, position: Position) {
    let key = values::operand(lua, map, side, position, Spelling::AsKey);
    cache.overwrite(lua, key, Operand::Nil);
}
