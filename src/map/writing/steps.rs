//! A write has two halves.
//!
//! [`prepare`] looks up the key and the value. If it lacks space it makes some, and starts again.
//! Then it tells the open loops, if any, which may raise but runs no Lua code.
//!
//! [`commit`] changes the caches, the bimap and the anchors, which cannot fail.

use super::growth::{self, Need};
use crate::bimap::{Position, Side};
use crate::error::Result;
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::State;
use crate::map::storage::{Anchors, Change, Proxy, anchors};
use crate::map::token::is_object;
use crate::sys::{Atomic, Lua, Operand, Value};

/// A write that was not approved, with the pairs that have its key and its value.
#[derive(Clone, Copy)]
pub struct Declined {
    pub by_key: Option<Position>,
    pub by_value: Option<Position>,
}

impl Declined {
    fn unless(is_approved: bool, change: Change) -> Option<Self> {
        (!is_approved)
            .then(|| Self { by_key: change.key.position(), by_value: change.value.position() })
    }
}

/// As [`write_if`], for `map[key] = value`. `approve` must call [`Change::check`].
#[inline(always)]
pub fn assign_if(
    lua: &mut Lua,
    map: Proxy,
    key: Value,
    value: Value,
    approve: impl Fn(&State, Change) -> Result<bool>,
) -> Result<Option<Declined>> {
    Change::intern(lua, key, value);
    write_if(
        lua,
        map,
        #[inline(always)]
        move |lua| Change::of(lua, map, key, value),
        approve,
    )
}

/// Makes the change that `plan` gives, if `approve` agrees. Both are called afresh after anything
/// that may have run a finalizer.
#[inline]
pub fn write_if<'a>(
    lua: &mut Lua,
    map: Proxy,
    plan: impl Fn(&mut Atomic) -> Change<'a>,
    approve: impl Fn(&State, Change) -> Result<bool>,
) -> Result<Option<Declined>> {
    // Most writes have space and no one to tell.
    let outcome = lua.atomically(|lua| {
        if map.state(lua).has_open_loop() | map.state(lua).has_cache() {
            return None;
        }
        let change = plan(lua);
        let is_approved = approve(map.state(lua), change).ok()?;
        if is_approved {
            let is_ready = has_space(map.state(lua), map.side(), change)
                && change.vacated(map.bimap(lua)).is_none();
            is_ready.then(|| store(lua, map, change))?;
        }
        Some(Declined::unless(is_approved, change))
    });
    outcome.map_or_else(|| in_all_steps(lua, map, plan, approve), Ok)
}

#[inline(never)]
fn in_all_steps<'a>(
    lua: &mut Lua,
    map: Proxy,
    plan: impl Fn(&mut Atomic) -> Change<'a>,
    approve: impl Fn(&State, Change) -> Result<bool>,
) -> Result<Option<Declined>> {
    let (change, is_approved) = prepare(lua, map, plan, approve)?;
    if is_approved {
        lua.atomically(|lua| commit(lua, map, change));
    }
    Ok(Declined::unless(is_approved, change))
}

/// The first half of [`write_if`]. Gives the change, and whether it was approved. No Lua code may
/// run between this and [`commit`].
#[inline(always)]
pub fn prepare<'a>(
    lua: &mut Lua,
    map: Proxy,
    plan: impl Fn(&mut Atomic) -> Change<'a>,
    approve: impl Fn(&State, Change) -> Result<bool>,
) -> Result<(Change<'a>, bool)> {
    loop {
        let change = lua.atomically(|lua| plan(lua));
        if !map.peek(lua, |state| approve(state, change))? {
            return Ok((change, false));
        } else if let Some(end) = map.peek(lua, |state| change.vacated(state.bimap()))
            && lua.atomically(|lua| growth::reclaim(lua, map, end))
        {
            continue;
        } else if map.peek(lua, |state| has_space(state, map.side(), change)) {
            if !change.is_removal() && map.peek(lua, |state| state.has_open_loop()) {
                journal::note_displaced(lua, map, change);
            }
            return Ok((change, true));
        }
        let anchors = map.side().arrange(change.key, change.value).map(|it| is_object(it.token));
        growth::provide(lua, map, Need { new_pairs: change.is_new().into(), anchors })?;
    }
}

/// What [`Need::is_met`] says of one change, without the cost of building a `Need`.
#[inline]
fn has_space(state: &State, side: Side, change: Change) -> bool {
    change.is_removal()
        || (state.has_anchors(side) || !is_object(change.key.token))
            && (state.has_anchors(!side) || !is_object(change.value.token))
            && (state.bimap().unused_capacity() > 0 || !change.is_new())
}

/// The second half. A delete needs no first, since it takes no space and displaces no key.
#[inline]
pub fn commit(lua: &mut Atomic, map: Proxy, change: Change) {
    cache::follow(lua, map, change);
    store(lua, map, change);
}

#[inline(always)]
fn store(lua: &mut Atomic, map: Proxy, change: Change) {
    let (side, Change { key, value, key_object, value_object }) = (map.side(), change);
    if change.is_removal() {
        let Some(position) = change.matched() else {
            // A delete of nothing still counts as a write.
            return map.change(lua, |state| _ = state.write());
        };
        map.change(lua, |state| state.write().remove(position));
        anchors::release(lua, map, Side::Left, position);
        anchors::release(lua, map, Side::Right, position);
    } else if let Some(position) = key.position() {
        edit(lua, map, side, position, change);
    } else if let Some(position) = value.position() {
        edit(lua, map, !side, position, change.inverse());
    } else {
        let position = map.change(lua, |state| state.write().append(side, key, value));
        if is_object(key.token) {
            Anchors::of_objects(lua, map, side).set(lua, position, key_object);
        }
        if is_object(value.token) {
            Anchors::of_objects(lua, map, !side).set(lua, position, value_object);
        }
    }
}

/// Gives a new value to the pair at `position`, which has the change's key on `side`.
#[inline(always)]
fn edit(lua: &mut Atomic, map: Proxy, side: Side, position: Position, change: Change) {
    let Change { key, value, value_object, .. } = change;
    map.change(lua, |state| state.write().edit(side, key, value));
    if key.agrees_with(value) {
        return;
    }
    if let Some(evicted) = value.position() {
        anchors::release(lua, map, side, evicted);
    }
    if let Some(anchors) = Anchors::of(lua, map, !side) {
        anchors.set(lua, position, is_object(value.token).then_some(value_object));
        if let Some(evicted) = value.position() {
            anchors.set(lua, evicted, Operand::Nil);
        }
    }
}
