//! The three steps of a write:
//!
//! 1. It looks up its key and value. If it lacks space it makes some, and starts again.
//! 2. It tells the open loops, if any. That may raise, but runs no Lua code.
//! 3. It changes the caches, the bimap and the anchors, which cannot fail.

use super::growth::{self, Need};
use crate::bimap::{Lookup, Position, Side};
use crate::error::Result;
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::State;
use crate::map::storage::{Anchors, Change, Proxy, anchors};
use crate::map::token::is_object;
use crate::sys::{Atomic, Lua, Slot};

/// As [`write_if`], for `map[key] = value`, unless the map is frozen or either is NaN.
#[inline(always)]
pub fn assign_if(
    lua: &mut Lua,
    map: Proxy,
    key: Slot,
    value: Slot,
    mut approve: impl FnMut(&Atomic, Change) -> Result<bool>,
) -> Result<()> {
    Change::intern(lua, key, value);
    write_if(
        lua,
        map,
        #[inline(always)]
        move |lua| Change::of(lua, map, key, value),
        move |lua, change| change.check(map.state(lua)).and_then(|()| approve(lua, change)),
    )
}

/// `[-0, +(0..8)]` Makes the change that `plan` gives, if `approve` agrees, and leaves scratch
/// values. Both are called afresh after anything that may have run a finalizer.
#[inline(always)]
pub fn write_if(
    lua: &mut Lua,
    map: Proxy,
    plan: impl Fn(&Atomic) -> Change,
    mut approve: impl FnMut(&Atomic, Change) -> Result<bool>,
) -> Result<()> {
    // Most writes have space and no one to tell.
    let is_done = lua.atomically(|lua| {
        if map.state(lua).has_open_loop() | map.state(lua).has_cache() {
            return false;
        }
        let change = plan(lua);
        match approve(lua, change) {
            Ok(true) if has_space(map.state(lua), map.side(), change) => commit(lua, map, change),
            Ok(false) => {}
            _ => return false,
        }
        true
    });
    if is_done { Ok(()) } else { in_all_steps(lua, map, plan, approve) }
}

#[inline(never)]
fn in_all_steps(
    lua: &mut Lua,
    map: Proxy,
    plan: impl Fn(&Atomic) -> Change,
    mut approve: impl FnMut(&Atomic, Change) -> Result<bool>,
) -> Result<()> {
    while !try_all_steps(lua, map, &plan, &mut approve)? {}
    Ok(())
}

/// What [`Need::is_met`] says of one change, without building a `Need` on the hot path.
#[inline]
fn has_space(state: &State, side: Side, change: Change) -> bool {
    change.is_removal()
        || (state.has_anchors(side) || !is_object(change.key.token))
            && (state.has_anchors(!side) || !is_object(change.value.token))
            && (state.bimap().unused_capacity() > 0 || !change.is_new())
}

/// False if the write must start again.
#[inline(never)]
fn try_all_steps(
    lua: &mut Lua,
    map: Proxy,
    plan: &impl Fn(&Atomic) -> Change,
    approve: &mut impl FnMut(&Atomic, Change) -> Result<bool>,
) -> Result<bool> {
    let change = lua.atomically(|lua| plan(lua));
    if !lua.atomically(|lua| approve(lua, change))? {
        return Ok(true);
    }
    let new_pairs = change.is_new().into();
    if !map.peek(lua, |state| has_space(state, map.side(), change)) {
        let anchors = map.side().arrange(change.key, change.value).map(|it| is_object(it.token));
        return growth::provide(lua, map, Need { new_pairs, anchors }).map(|()| false);
    }
    if !change.is_removal() && map.peek(lua, |state| state.has_open_loop()) {
        journal::note_displaced(lua, map, change);
    }
    lua.atomically(|lua| {
        cache::follow(lua, map, change);
        commit(lua, map, change);
    });
    Ok(true)
}

/// `[-0, +(0..2)]`
#[inline(always)]
pub fn commit(lua: &mut Atomic, map: Proxy, change: Change) {
    let (side, Change { key, value, key_slot, value_slot }) = (map.side(), change);
    if change.is_removal() {
        let Some(position) = change.matched() else {
            // A delete of nothing still counts as a write.
            return map.change(lua, |state| _ = state.write());
        };
        map.change(lua, |state| state.write().remove(position));
        anchors::set(lua, map, Side::Left, position, None);
        anchors::set(lua, map, Side::Right, position, None);
    } else if let Some(position) = key.position() {
        edit(lua, map, side, position, [key, value], value_slot);
    } else if let Some(position) = value.position() {
        edit(lua, map, !side, position, [value, key], key_slot);
    } else {
        let position = map.change(lua, |state| state.write().append(side, key, value));
        if is_object(key.token) {
            anchors::set(lua, map, side, position, Some(key_slot));
        }
        if is_object(value.token) {
            anchors::set(lua, map, !side, position, Some(value_slot));
        }
    }
}

/// `[-0, +(0..2)]` Gives the value in `slot` to the pair at `position`, which has `key` on `side`.
#[inline(always)]
fn edit(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    position: Position,
    [key, value]: [Lookup; 2],
    slot: Slot,
) {
    map.change(lua, |state| state.write().edit(side, key, value));
    if key.agrees_with(value) {
        return;
    }
    if let Some(evicted) = value.position() {
        anchors::set(lua, map, side, evicted, None);
    }
    if map.state(lua).has_anchors(!side) {
        let anchors = Anchors::under(lua, map, !side, 1);
        lua.push_copy_or_nil(is_object(value.token).then_some(slot));
        anchors.set(lua, position);
        if let Some(evicted) = value.position() {
            lua.push_nil();
            anchors.set(lua, evicted);
        }
    }
}
