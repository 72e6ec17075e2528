//! The second half of a write, which changes the caches, the bimap and the anchors, and cannot
//! fail.
//!
//! The functions of this file check nothing in a release build, so they are private to this folder.
//! What the folder exports makes its checks first, runs no Lua code after them, and then begins an
//! atomic section of its own. So it cannot run out of stack in the middle of a change either.

mod batch;
mod delete;
mod ready;
mod rotation;
#[cfg(all(test, debug_assertions, feature = "vendored"))]
#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::restriction, reason = "tests may panic")]
mod slips;

pub use batch::{SkippedTurns, TakenValue, assign_all};
pub use delete::delete;
pub use ready::{OutOfBounds, Outcome, Ready, write};
pub use rotation::{move_value, swap};

use crate::bimap::{Position, Side};
use crate::map::cache;
use crate::map::storage::{Anchors, Change, Moment, Proxy, anchors};
use crate::map::token::is_object;
use crate::sys::{Atomic, Operand};

/// Makes a change that has just been prepared.
#[inline(always)]
fn commit(lua: &mut Atomic, map: Proxy, change: Change) {
    lua.debug_assert(|| change.looked_up_at == Moment::now(lua, map), "the change is out of date");
    if change.is_delete() {
        match change.target() {
            Some(position) => delete_at(lua, map, position),
            None => map.with_state(lua, |state| state.count_idle_write()),
        }
        return;
    }
    if map.state(lua).has_cache() {
        cache::follow_assignment(lua, map, change);
    }
    if let Some(position) = change.key.position() {
        edit(lua, map, map.side(), position, change);
    } else if let Some(vacancy) = change.key.vacancy() {
        fill_vacancy(lua, map, vacancy, change);
    } else if let Some(position) = change.value.position() {
        // The pair that has the value keeps its position, and gets the new key.
        edit(lua, map, !map.side(), position, change.inverse());
    } else {
        append(lua, map, change);
    }
}

/// Deletes the live pair at `position`.
#[inline]
#[expect(clippy::disallowed_methods, reason = "the caller has made the checks")]
fn delete_at(lua: &mut Atomic, map: Proxy, position: Position) {
    lua.debug_assert(|| has_pair_at(lua, map, position), "a deleted position is not live");
    if map.state(lua).has_cache() {
        cache::follow_delete(lua, map, position);
    }
    map.with_state(lua, |state| state.write().remove(position));
    anchors::release(lua, map, Side::Left, position);
    anchors::release(lua, map, Side::Right, position);
}

fn has_pair_at(lua: &Atomic, map: Proxy, position: Position) -> bool {
    map.bimap(lua).next_live(position) == Some(position)
}

#[inline(always)]
#[expect(clippy::disallowed_methods, reason = "the change is prepared")]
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
#[expect(clippy::disallowed_methods, reason = "the change is prepared")]
fn edit(lua: &mut Atomic, map: Proxy, side: Side, position: Position, change: Change) {
    let value = change.value;
    map.with_state(lua, |state| state.write().edit(side, position, change.key.token, value));
    // If the pair had this value already, no anchor changes.
    if value.position() == Some(position) {
        return;
    }
    anchor_value(lua, map, side, position, change);
}

/// Puts the change's key, which is an integer and so needs no anchor, back in its `vacancy`.
#[inline(always)]
#[expect(clippy::disallowed_methods, reason = "the change is prepared")]
fn fill_vacancy(lua: &mut Atomic, map: Proxy, vacancy: Position, change: Change) {
    let side = map.side();
    map.with_state(
        lua,
        #[inline(always)]
        |state| {
            state.write().fill_vacancy(side, vacancy, change.key.token, change.value);
            state.excuse_write(side);
        },
    );
    anchor_value(lua, map, side, vacancy, change);
}

/// Anchors the change's value at `position`, and lets go of the pair that has lost that value, if
/// there is one. The change's key is on `side`.
#[inline(always)]
fn anchor_value(lua: &mut Atomic, map: Proxy, side: Side, position: Position, change: Change) {
    let evicted = change.value.position();
    if let Some(evicted) = evicted {
        anchors::release(lua, map, side, evicted);
    }
    if let Some(value_anchors) = Anchors::of(lua, map, !side) {
        let anchor = if is_object(change.value.token) { change.value_object } else { Operand::Nil };
        value_anchors.set(lua, position, anchor);
        if let Some(evicted) = evicted {
            value_anchors.set(lua, evicted, Operand::Nil);
        }
    }
}
