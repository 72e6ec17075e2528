//! Lets the VM serve a side that is read often, from a plain table that is its proxy's `__index`.
//!
//! A cache has exactly the pairs of its side. It never grows, so keeping it current cannot fail:
//! a write that it has no room for drops it.

use super::anchors::Anchors;
use super::change::Change;
use super::proxy::{Part, Proxy, State};
use super::read;
use super::shape::{self, Shape};
use super::token::{self, Spelling};
use crate::bimap::{Side, Token};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Block, Lua, Returns, Slot, Table, native};

/// Counts reads of the proxy's side, and makes the cache that they earn, if memory allows. That
/// may run finalizers.
#[inline]
pub fn count_reads(lua: &mut Lua, map: Proxy, reads: u64) {
    let count = |State { demands, writes, bimap, .. }: &mut State| {
        demands[map.side()].count_reads(reads, *writes, bimap)
    };
    if lua.atomically(|lua| map.change(lua, count)) {
        try_build(lua, map);
    }
}

#[cold]
fn try_build(lua: &mut Lua, map: Proxy) {
    lua.push_function(native!(build), 0);
    if !lua.call_if_possible(map.slot()) {
        lua.atomically(|lua| map.change(lua, |state| state.demands[map.side()].give_up(false)));
    }
    lua.pop(1);
}

fn build(lua: &mut Lua) -> Result<Returns> {
    let map = Proxy::sealed(lua, Slot::at(1)).ok_or(Error::wrong_type(Slot::at(1), "otom"))?;
    let (side, writes) = (map.side(), map.peek(lua, |state| state.writes));
    let plan = |state: &mut State| state.demands[side].plan(writes, &state.bimap, side);
    let Some(shape) = lua.atomically(|lua| map.change(lua, plan)) else { return Ok(Returns(0)) };
    lua.push_string("__index");
    let index = lua.top();
    let metatable = Proxy::push_metatable_copy(lua, index);
    let storage = match shape {
        Shape::List => None,
        Shape::Table { array, nodes } => {
            let (array, nodes) = (array as usize, nodes as usize);
            Some((Table::new(lua, array, nodes), Block::new(lua, 2 * nodes)))
        }
    };
    lua.atomically(|lua| {
        // A finalizer may have written since the plan was made.
        let is_stale = map.state(lua).writes != writes;
        let made = match storage {
            Some((table, chains)) => fill(lua, map, table, chains, shape).map(|left| (table, left)),
            None => Anchors::of(lua, map, !side).filter(|_| !is_stale).map(|it| (it.0, shape)),
        };
        let Some((cache, shape)) = made else {
            return map.change(lua, |state| state.demands[side].give_up(!is_stale));
        };
        lua.push_copy(index);
        lua.push_copy(cache.slot());
        metatable.overwrite(lua);
        lua.push_copy(metatable.slot());
        map.0.set_metatable(lua);
        map.set_part(lua, Part::Cache(side), Some(cache));
        map.change(lua, |state| state.demands[side].begin(shape, state.writes));
    });
    Ok(Returns(0))
}

/// Gives the room that is left, or `None` if the keys do not fit or too many share a node.
fn fill(
    lua: &Atomic,
    map: Proxy,
    table: Table,
    mut chains: Block,
    mut shape: Shape,
) -> Option<Shape> {
    let (side, bimap) = (map.side(), map.bimap(lua));
    let pairs = read::Pairs::push(lua, map);
    for position in bimap.positions() {
        let key = bimap.token(side, position);
        if shape.needs_node(key)
            && (shape::is_crowded(chains.bytes(), key) || !shape.take_room(key))
        {
            return None;
        }
        if let Some(index) = key.as_integer() {
            pairs.push_value(lua, position);
            table.overwrite_item(lua, index);
        } else {
            pairs.push_key(lua, position, Spelling::AsKey);
            pairs.push_value(lua, position);
            table.overwrite(lua);
        }
    }
    map.set_chains(lua, Some(chains));
    Some(shape)
}

/// `[-0, +1]` Counts many reads, and pushes the cache of the proxy's side, if it has one.
pub fn push_for_reads(lua: &mut Lua, map: Proxy, reads: u64) -> Option<Table> {
    if map.peek(lua, |state| state.demands[map.side()].cache().is_none()) {
        count_reads(lua, map, reads);
    }
    map.push_part(lua, Part::Cache(map.side()))
}

/// `[-0, +(0..8)]` Makes a change in the caches, just before it is made in the bimap.
#[inline(always)]
pub fn follow(lua: &mut Atomic, map: Proxy, change: Change) {
    let position = change.key.position().or(change.value.position());
    let position = position.unwrap_or(map.bimap(lua).end());
    follow_on(lua, map, map.side(), change, position);
    follow_on(lua, map, !map.side(), change.inverse(), position);
}

/// `[-0, +(0..4)]` The key of `change` is on `side`, and its pair is, or will be, at `position`.
#[inline(always)]
fn follow_on(lua: &mut Atomic, map: Proxy, side: Side, change: Change, position: u32) {
    let (state, Change { key, value, .. }) = (map.state(lua), change);
    let Some(shape) = state.demands[side].cache() else { return };
    let is_kept = !state.demands[side].has_expired(state.writes, &state.bimap)
        && (change.is_removal()
            || match shape {
                Shape::List => shape::fits_list(position, key.token, value.token),
                _ => {
                    key.is_present()
                        || !shape.needs_node(key.token)
                        || admit(lua, map, side, key.token)
                }
            });
    if !is_kept {
        return withdraw(lua, map, side);
    } else if shape == Shape::List {
        return;
    }
    let cache = map.push_part(lua, Part::Cache(side)).expect("the side has a cache");
    let store = |token: Token, push_key: &dyn Fn(), value: Option<Slot>| {
        if token.as_integer().is_none() {
            push_key();
        }
        lua.push_copy_or_nil(value);
        token.as_integer().map_or_else(|| cache.overwrite(lua), |at| cache.overwrite_item(lua, at));
    };
    let leaving = if change.is_removal() { change.removed() } else { change.displaced(side)[0].1 };
    if let Some(at) = leaving {
        let push_key = || _ = read::leave(lua, map, side, at, Spelling::AsKey);
        store(map.bimap(lua).token(side, at), &push_key, None);
    }
    if !change.is_removal() {
        store(key.token, &|| lua.push_copy(change.key_slot), Some(change.value_slot));
    }
}

/// `[-0, +(0..2)]`
#[inline(always)]
fn admit(lua: &mut Atomic, map: Proxy, side: Side, key: Token) -> bool {
    let is_crowded = token::can_crowd(key)
        && map.facing(lua, side).with_chains(lua, |chains| shape::is_crowded(chains, key));
    map.change(lua, |state| state.demands[side].admit(key, is_crowded))
}

/// Readies the caches for the pairs to move. Only a list depends on where they stand.
pub fn withdraw_lists(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).demands[side].cache() == Some(Shape::List) {
            map.change(lua, |state| state.demands[side].expect_list());
            withdraw(lua, map, side);
        }
    }
}

#[cold]
pub fn withdraw(lua: &mut Atomic, map: Proxy, side: Side) {
    let top = lua.top();
    let proxy = map.facing(lua, side);
    Proxy::push_metatable(lua);
    proxy.0.set_metatable(lua);
    proxy.set_part(lua, Part::Cache(side), None);
    proxy.set_chains(lua, None);
    map.change(lua, |state| state.demands[side].end(state.writes, &state.bimap));
    lua.set_top(top);
}
