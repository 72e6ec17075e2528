//! A rotation of values, in the journal, the bimap, the anchors and the caches.

use crate::bimap::Ring;
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Anchors, Proxy};
use crate::sys::{Atomic, Lua};

/// Tells the loops over the values. Those over the keys need no word, as no key moves. May raise,
/// but runs no Lua code.
#[inline(always)]
pub fn note_moves(lua: &mut Lua, map: Proxy, ring: Ring) {
    let (side, mut members) = (!map.side(), 0..ring.len());
    while map.peek(lua, |state| state.loops(side).is_open())
        && let Some(member) = members.next()
    {
        let position = map.peek(lua, |state| ring.position(state.bimap(), member));
        journal::note(lua, map, side, position);
    }
}

#[inline(always)]
pub fn rotate(lua: &mut Atomic, map: Proxy, ring: Ring) {
    map.change(lua, |state| state.write_many(ring.len()).rotate(ring));
    if let Some(anchors) = Anchors::of(lua, map, !map.side()) {
        let first = ring.position(map.bimap(lua), 0);
        let carried = lua.hold(anchors.at(first));
        let last = ring.fold_rest(map.bimap(lua), first, |to, from| {
            anchors.set(lua, to, anchors.at(from));
            from
        });
        anchors.set(lua, last, carried);
    }
    if map.state(lua).has_cache() {
        lua.nested(|lua| cache::follow_rotation(lua, map, ring));
    }
}
