//! A rotation of values, in the journal, the bimap, the anchors and the caches.

use crate::bimap::Ring;
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Anchors, Proxy};
use crate::sys::{Atomic, Lua};

/// Tells the loops over the values that these are about to move. The loops over the keys need not
/// know, since no key moves. May raise, but runs no Lua code.
#[inline(always)]
pub fn note_moves(lua: &mut Lua, map: Proxy, ring: Ring) {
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
pub fn rotate(lua: &mut Atomic, map: Proxy, ring: Ring) {
    map.with_state(lua, |state| state.write_many(ring.len()).rotate(ring));
    if let Some(anchors) = Anchors::of(lua, map, !map.side()) {
        rotate_anchors(lua, map, anchors, ring);
    }
    if map.state(lua).has_cache() {
        lua.nested(|lua| cache::follow_rotation(lua, map, ring));
    }
}

#[inline(always)]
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
