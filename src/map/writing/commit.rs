//! The second half of a write, which changes the caches, the bimap and the anchors, and cannot
//! fail.

use super::Outcome;
use crate::bimap::{Position, Side};
use crate::map::cache;
use crate::map::storage::{Anchors, Change, Proxy, anchors};
use crate::map::token::is_object;
use crate::sys::{Atomic, Operand};

/// Makes a change that has been prepared.
#[inline(always)]
pub fn commit(lua: &mut Atomic, map: Proxy, change: Change) -> Outcome {
    if change.is_delete() {
        let Some(position) = change.target() else {
            map.with_state(lua, |state| state.count_idle_write());
            return Outcome::NothingToDelete;
        };
        delete(lua, map, position);
        return Outcome::Deleted;
    }
    if map.state(lua).has_cache() {
        cache::follow_assignment(lua, map, change);
    }
    if let Some(position) = change.key.position() {
        edit(lua, map, map.side(), position, change);
        Outcome::Edited
    } else if let Some(position) = change.value.position() {
        // The pair that has the value keeps its position, and gets the new key.
        edit(lua, map, !map.side(), position, change.inverse());
        Outcome::Edited
    } else {
        append(lua, map, change);
        Outcome::Added
    }
}

/// Deletes the pair at `position`, from a map that is not frozen. That needs no preparing.
#[inline]
pub fn delete(lua: &mut Atomic, map: Proxy, position: Position) {
    if map.state(lua).has_cache() {
        cache::follow_delete(lua, map, position);
    }
    map.with_state(lua, |state| state.write().remove(position));
    anchors::release(lua, map, Side::Left, position);
    anchors::release(lua, map, Side::Right, position);
}

#[inline(always)]
fn append(lua: &mut Atomic, map: Proxy, change: Change) {
    let side = map.side();
    let position =
        map.with_state(lua, |state| state.write().append(side, change.key, change.value));
    if is_object(change.key.token) {
        Anchors::existing(lua, map, side).set(lua, position, change.key_object);
    }
    if is_object(change.value.token) {
        Anchors::existing(lua, map, !side).set(lua, position, change.value_object);
    }
}

/// Gives the change's value to the pair at `position`, which has the change's key on `side`.
#[inline(always)]
fn edit(lua: &mut Atomic, map: Proxy, side: Side, position: Position, change: Change) {
    let value = change.value;
    map.with_state(lua, |state| state.write().edit(side, position, change.key.token, value));
    // If the pair had this value already, no anchor changes.
    if value.position() == Some(position) {
        return;
    }
    let evicted = value.position();
    if let Some(evicted) = evicted {
        anchors::release(lua, map, side, evicted);
    }
    if let Some(value_anchors) = Anchors::of(lua, map, !side) {
        let anchor = if is_object(value.token) { change.value_object } else { Operand::Nil };
        value_anchors.set(lua, position, anchor);
        if let Some(evicted) = evicted {
            value_anchors.set(lua, evicted, Operand::Nil);
        }
    }
}
