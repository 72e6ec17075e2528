//! The one way in for every change of pairs. A write goes in three steps:
//!
//! 1. It looks up its key and value. If it lacks room it makes some, and starts again.
//! 2. It tells the open loops and the caches, if any. That may raise, but runs no Lua code.
//! 3. It changes the bimap and the anchors, which cannot fail.

use super::cache::Caches;
use super::proxy::{Proxy, State};
use super::read::{self, Assignment, Operand};
use super::room::{self, Need};
use super::token::is_object;
use super::{anchors, journal};
use crate::bimap::{Matches, Position, Side};
use crate::error::Result;
use crate::sys::{Atomic, Lua, Slot};

#[derive(Clone, Copy)]
pub enum Change {
    Assign(Assignment),
    /// A delete of a key that is absent has no position.
    Remove(Option<Position>),
}

impl Change {
    /// What `map[key] = value` comes to. Both went through [`intern`].
    #[inline(always)]
    pub fn of(lua: &Atomic, map: Proxy, key: Slot, value: Slot) -> Result<Self> {
        map.state(lua).check_writable()?;
        let Some(key) = read::operand(lua, map, map.side(), key)? else {
            return removal_by_value(lua, map, value).map(Self::Remove);
        };
        Ok(match read::operand(lua, map, !map.side(), value)? {
            Some(value) => Self::Assign(Assignment { key, value }),
            None => Self::Remove(key.lookup.position()),
        })
    }
}

#[inline(never)]
fn removal_by_value(lua: &Atomic, map: Proxy, value: Slot) -> Result<Option<Position>> {
    Ok(read::operand(lua, map, !map.side(), value)?.and_then(|value| value.lookup.position()))
}

/// Readies the operands of a write. A delete stores neither, so it never lacks memory.
#[inline]
pub fn intern(lua: &mut Lua, key: Slot, value: Slot) {
    let is_done = lua.try_intern(key) & lua.try_intern(value);
    if !is_done && !lua.type_of(key).is_nil() && !lua.type_of(value).is_nil() {
        lua.intern(key);
        lua.intern(value);
    }
}

/// What stands between a change and step 3.
enum Hurdle {
    Room(Need),
    Watchers(Change),
}

/// `[-0, +(0..7)]` Makes the change that `plan` gives, if any, and leaves scratch values.
/// Finalizers may run between one call of `plan` and the next.
#[inline(always)]
pub fn one(
    lua: &mut Lua,
    map: Proxy,
    mut plan: impl FnMut(&Atomic) -> Result<Option<Change>>,
) -> Result<()> {
    loop {
        let hurdle = lua.atomically(|lua| {
            let Some(change) = plan(lua)? else { return Ok(None) };
            if let Change::Assign(assignment) = change {
                let need = need(map, assignment);
                if !need.is_met(map.state(lua)) {
                    return Ok(Some(Hurdle::Room(need)));
                }
            }
            if is_watched(map.state(lua)) {
                return Ok(Some(Hurdle::Watchers(change)));
            }
            commit(lua, map, change);
            Ok(None)
        })?;
        match hurdle {
            None => return Ok(()),
            Some(Hurdle::Room(need)) => room::make(lua, map, need)?,
            Some(Hurdle::Watchers(change)) if try_watched(lua, map, change) => return Ok(()),
            Some(Hurdle::Watchers(_)) => {}
        }
    }
}

fn is_watched(state: &State) -> bool {
    state.has_open_loop() | state.has_cache()
}

#[inline]
fn need(map: Proxy, assignment @ Assignment { key, value }: Assignment) -> Need {
    Need {
        new_pairs: (assignment.matches() == Matches::NONE).into(),
        anchors: map.side().arrange(is_object(key.lookup.token), is_object(value.lookup.token)),
    }
}

/// Steps 2 and 3. False if the write must start again.
#[inline(never)]
fn try_watched(lua: &mut Lua, map: Proxy, change: Change) -> bool {
    match change {
        Change::Assign(assignment) => {
            let matches = assignment.matches();
            if matches.key != matches.value && lua.atomically(|lua| map.state(lua).has_open_loop())
            {
                if close_overgrown_journal(lua, map) {
                    return false;
                }
                journal::note_displaced(lua, map, matches);
            }
            let new_pairs = (matches == Matches::NONE).into();
            lua.atomically(|lua| Caches::push(lua, map, new_pairs)).assign(lua, assignment);
        }
        Change::Remove(Some(position)) => {
            lua.atomically(|lua| Caches::push(lua, map, 0).remove(lua, position))
        }
        Change::Remove(None) => {}
    }
    lua.atomically(|lua| commit(lua, map, change));
    true
}

/// Bounds what a paused loop holds. True if finalizers may have run.
fn close_overgrown_journal(lua: &mut Lua, map: Proxy) -> bool {
    let is_overgrown = |lua: &Atomic, side| map.state(lua).ledgers[side].is_overgrown();
    let side = lua.atomically(|lua| Side::BOTH.into_iter().find(|&side| is_overgrown(lua, side)));
    side.inspect(|&side| journal::close(lua, map, side)).is_some()
}

/// Assigns, all or none, each pair of `staged` that `is_wanted` after `plan` has worked out the
/// need. Finalizers may run between one call of `plan` and the next.
pub fn many(
    lua: &mut Lua,
    map: Proxy,
    staged: Proxy,
    plan: impl Fn(&mut Atomic) -> Result<Need>,
    is_wanted: impl Fn(&Atomic, Position) -> bool,
) -> Result<()> {
    let need = loop {
        let need = lua.atomically(&plan)?;
        if !lua.atomically(|lua| need.is_met(map.state(lua))) {
            room::make(lua, map, need)?;
        } else if !close_overgrown_journal(lua, map) {
            break need;
        }
    };
    let change = |lua: &Atomic, turn, [key, value]: [Slot; 2]| {
        is_wanted(lua, turn)
            .then(|| Change::of(lua, map, key, value).expect("a staged pair is valid"))
    };
    let each = |lua: &mut Lua, visit: &dyn Fn(&mut Lua, Assignment)| {
        read::for_each_pair(lua, staged, |lua, turn, pair| {
            if let Some(Change::Assign(assignment)) = lua.atomically(|lua| change(lua, turn, pair))
            {
                visit(lua, assignment);
            }
        });
    };

    // No two staged pairs share a key or a value, so all that they displace is in the map now.
    let top = lua.top();
    if lua.atomically(|lua| map.state(lua).has_open_loop()) {
        each(lua, &|lua, assignment| journal::note_displaced(lua, map, assignment.matches()));
    }
    if lua.atomically(|lua| map.state(lua).has_cache()) {
        lua.atomically(|lua| Caches::push(lua, map, need.new_pairs)).assign_all(lua, each);
        lua.set_top(top);
    }
    lua.atomically(|lua| {
        map.change(lua, |state| state.writes += 1);
        read::all_pairs(lua, staged, |lua, turn, pair| {
            change(lua, turn, pair).into_iter().for_each(|change| commit(lua, map, change));
            Ok(true)
        })
        .map(drop)
    })
}

/// `[-0, +(0..3)]`
#[inline(always)]
fn commit(lua: &mut Atomic, map: Proxy, change: Change) {
    map.change(lua, |state| state.writes += 1);
    match change {
        Change::Assign(assignment @ Assignment { key, value }) => {
            let (side, matches) = (map.side(), assignment.matches());
            let position =
                map.change(lua, |state| state.bimap.assign(side, key.lookup, value.lookup));
            if let Some(evicted) = matches.evicted() {
                release(lua, map, evicted);
            }
            let is_edit = matches != Matches::NONE;
            anchor(lua, map, side, position, key, is_edit);
            anchor(lua, map, !side, position, value, is_edit);
        }
        Change::Remove(Some(position)) => {
            map.change(lua, |state| state.bimap.remove(position));
            release(lua, map, position);
        }
        Change::Remove(None) => {}
    }
}

#[inline(always)]
fn anchor(
    lua: &Atomic,
    map: Proxy,
    side: Side,
    position: Position,
    operand: Operand,
    is_edit: bool,
) {
    if operand.lookup.position() == Some(position) {
        return;
    }
    if is_object(operand.lookup.token) {
        anchors::set(lua, map, side, position, Some(operand.slot));
    } else if is_edit {
        anchors::set(lua, map, side, position, None);
    }
}

#[inline]
fn release(lua: &Atomic, map: Proxy, position: Position) {
    anchors::set(lua, map, Side::Left, position, None);
    anchors::set(lua, map, Side::Right, position, None);
}
