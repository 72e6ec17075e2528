//! Making room for a write: a free position for each new pair, and anchors for each object.
//!
//! Any allocation here may run a finalizer that changes this very map. So each step looks at the
//! map again before it takes effect, and the caller must ask again whether its need is met.

use super::moving;
use crate::bimap::{Side, Token};
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::State;
use crate::map::storage::{Change, Part, Place, Proxy, anchors};
use crate::map::token::is_object;
use crate::sys::{Atomic, Lua, Table, TableSize};

/// The room that a write through some proxy is about to use.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub new_pairs: usize,
    pub anchors_for_keys: bool,
    pub anchors_for_values: bool,
}

impl Need {
    /// The need of a change that is no delete.
    #[inline]
    pub(super) fn of_assignment(change: Change, place: Place) -> Self {
        Self {
            new_pairs: place.is_new().into(),
            anchors_for_keys: is_object(change.key.token),
            anchors_for_values: is_object(change.value.token),
        }
    }

    #[inline(always)]
    pub fn is_met(self, lua: &mut Lua, map: Proxy) -> bool {
        map.peek(lua, |state| {
            self.has_positions(state) && self.side_lacking_anchors(state, map.side()).is_none()
        })
    }

    pub fn wants_anchors_on(self, side: Side, key_side: Side) -> bool {
        if side == key_side { self.anchors_for_keys } else { self.anchors_for_values }
    }

    fn has_positions(self, state: &State) -> bool {
        self.new_pairs <= state.bimap().unused_capacity()
    }

    fn side_lacking_anchors(self, state: &State, key_side: Side) -> Option<Side> {
        if self.anchors_for_keys && !state.has_anchors(key_side) {
            Some(key_side)
        } else if self.anchors_for_values && !state.has_anchors(!key_side) {
            Some(!key_side)
        } else {
            None
        }
    }
}

/// Takes one step towards a `need` that is not met.
#[cold]
pub(super) fn provide(lua: &mut Lua, map: Proxy, need: Need) -> Result<()> {
    if !map.peek(lua, |state| need.has_positions(state)) {
        let layout = map.peek(lua, |state| state.bimap().layout_for(need.new_pairs));
        let layout = layout.ok_or(Error::TooManyPairs)?;
        if layout.capacity() != map.capacity(lua) {
            moving::resize(lua, map, layout, need);
            return Ok(());
        }
    }
    // Dropping the tombstones ends the vacancies, so it comes after all that may yet fail.
    match map.peek(lua, |state| need.side_lacking_anchors(state, map.side())) {
        Some(side) => lua.nested(|lua| add_anchors(lua, map, side)),
        None => lua.nested(|lua| drop_tombstones(lua, map)),
    }
    Ok(())
}

#[expect(clippy::disallowed_methods, reason = "the pairs stay the same")]
pub fn drop_tombstones(lua: &mut Lua, map: Proxy) {
    journal::close_both(lua, map);
    lua.atomically(|lua| {
        for side in Side::BOTH {
            anchors::compact(lua, map, side);
        }
        map.with_state(lua, |state| state.write().compact());
        cache::withdraw_broken_lists(lua, map);
    });
}

fn add_anchors(lua: &mut Lua, map: Proxy, side: Side) {
    let capacity = map.capacity(lua);
    let anchors = Table::new(lua, TableSize::array(capacity));
    lua.atomically(|lua| {
        // A finalizer may have been first, or may have resized the map.
        if map.state(lua).has_anchors(side) || map.bimap(lua).capacity() != capacity {
            return;
        }
        map.with_state(lua, |state| state.gain_anchors(side));
        map.set_part(lua, Part::Anchors(side), Some(anchors));
    });
}

/// Frees the position of a tombstone for a change that needs a new position, if it should have that
/// one. If this gives true, the change must be looked up again.
///
/// Say that the last item of a list is deleted, and another is appended. At the next unused
/// position the new item's key would not be its position plus one, and the anchors could no longer
/// serve as the list's cache. So the new item takes the position of the deleted one.
#[inline(always)]
#[expect(clippy::disallowed_methods, reason = "only tombstones go")]
pub(super) fn reclaim_position(lua: &mut Atomic, map: Proxy, change: Change) -> bool {
    let bimap = map.bimap(lua);
    if !bimap.has_tombstones() {
        return false;
    }
    let vacated = bimap.vacated_position(change.key);
    let Some(position) = vacated.or_else(|| bimap.vacated_position(change.value)) else {
        return false;
    };
    // An open loop would take the new pair for one that it began with.
    if journal::has_open_loop(lua, map) {
        return false;
    }
    map.with_state(lua, |state| state.write().truncate(position));
    true
}

/// Keeps a place after the last pair for an absent `key`. Its change must be looked up again.
#[inline(never)]
#[expect(clippy::disallowed_methods, reason = "only a tombstone comes")]
pub(super) fn append_vacancy(lua: &mut Atomic, map: Proxy, key: Token) {
    map.with_state(lua, |state| state.write().append_vacancy(map.side(), key));
}
