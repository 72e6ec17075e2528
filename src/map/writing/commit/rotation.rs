//! Moving values among keys. Each move is a rotation, as `bimap/ring.rs` describes it, and is made
//! in the journal, the bimap, the anchors and the caches.

use super::has_pair_at;
use crate::bimap::{AbsentKey, Position, Ring};
use crate::error::{Result, ValueError};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Anchors, Proxy, finding};
use crate::sys::{Atomic, Lua, Value};

/// Exchanges the values of two keys. It raises if either is absent.
#[inline]
pub fn swap(lua: &mut Lua, map: Proxy, one_key: Value, other_key: Value) -> Result<()> {
    lua.intern_if_possible(one_key);
    lua.intern_if_possible(other_key);
    map.check_writable(lua)?;
    let one = position_of_key(lua, map, one_key);
    let other = position_of_key(lua, map, other_key);
    let ring = Ring::of_two(map.side(), one, other);
    note_moves(lua, map, ring);
    lua.atomically(|lua| rotate(lua, map, ring));
    Ok(())
}

/// Raises if the key is absent.
#[inline(always)]
fn position_of_key(lua: &mut Lua, map: Proxy, key: Value) -> Position {
    match lua.atomically(|lua| finding::lookup(lua, map, map.side(), key).position()) {
        Some(position) => position,
        None => ValueError::AbsentKey(key).raise(lua),
    }
}

/// Gives the key `to` the value of the key `from`, and shifts the values between them by one. Both
/// are positive. It raises if one of those keys is absent.
pub fn move_value(lua: &mut Lua, map: Proxy, from: i64, to: i64) -> Result<()> {
    map.check_writable(lua)?;
    // A rotation carries the value of the ring's first member to its last.
    let ring = if from <= to {
        ring_of_items(lua, map, from, to)
    } else {
        ring_of_items(lua, map, to, from).reversed()
    };
    note_moves(lua, map, ring);
    lua.atomically(|lua| rotate(lua, map, ring));
    Ok(())
}

/// The ring of the keys from `low` to `high`. It raises if one of them is absent.
pub(super) fn ring_of_items(lua: &mut Lua, map: Proxy, low: i64, high: i64) -> Ring {
    match map.peek(lua, |state| Ring::of_keys(state.bimap(), map.side(), low, high)) {
        Ok(ring) => ring,
        Err(AbsentKey(key)) => {
            let key = lua.hold(key);
            ValueError::AbsentKey(key).raise(lua)
        }
    }
}

/// Tells the loops over the values that these are about to move. The loops over the keys need not
/// know, since no key moves. May raise, but runs no Lua code.
#[inline(always)]
pub(super) fn note_moves(lua: &mut Lua, map: Proxy, ring: Ring) {
    let value_side = !map.side();
    for member in 0..ring.len() {
        // A note can close the journal, and then the other members need none.
        if !map.peek(lua, |state| state.loops(value_side).is_open()) {
            return;
        }
        let position = map.peek(lua, |state| ring.position(state.bimap(), member));
        journal::note(lua, map, value_side, position);
    }
}

#[inline(always)]
#[expect(clippy::disallowed_methods, reason = "the caller has made the checks and the notes")]
pub(super) fn rotate(lua: &mut Atomic, map: Proxy, ring: Ring) {
    let is_live = |member| has_pair_at(lua, map, ring.position(map.bimap(lua), member));
    lua.debug_assert(|| (0..ring.len()).all(is_live), "a moved position is not live");
    map.with_state(lua, |state| state.write_many(ring.len()).rotate(ring));
    if let Some(anchors) = Anchors::of(lua, map, !map.side()) {
        rotate_anchors(lua, map, anchors, ring);
    }
    if map.state(lua).has_cache() {
        lua.nested(|lua| cache::follow_rotation(lua, map, ring));
    }
}

#[inline]
fn rotate_anchors(lua: &mut Atomic, map: Proxy, anchors: Anchors, ring: Ring) {
    let mut to = ring.position(map.bimap(lua), 0);
    let first_object = lua.hold(anchors.at(to));
    let bimap = map.bimap(lua);
    for member in 1..ring.len() {
        let from = ring.position(bimap, member);
        anchors.set(lua, to, anchors.at(from));
        to = from;
    }
    anchors.set(lua, to, first_object);
}
