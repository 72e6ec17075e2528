//! Notes of the keys that writes displace.
//!
//! Loops begin at different times, so a position may have several notes, each linked to the one
//! before. A note only says what a position held, so one for a write that then fails does no harm.

use super::slots::{KeySlot, NumberSlot};
use super::{Journal, closing};
use crate::bimap::{Position, Side};
use crate::map::state::LoopStart;
use crate::map::storage::{Change, PairReader, Proxy};
use crate::sys::{Lua, Scope};

/// Notes the keys that an assignment is about to displace, on either side. May raise, but runs no
/// Lua code.
#[inline(always)]
pub fn note_displaced(lua: &mut Lua, map: Proxy, change: Change) {
    if !map.peek(lua, |state| state.may_have_open_loop()) {
        return;
    }
    let side = map.side();
    if let Some(position) = change.pair_losing_key() {
        note(lua, map, side, position);
    }
    // A loop that began while the position was vacant must not take the pair for one of its own.
    let vacancy = change.key.vacancy();
    if let Some(position) = vacancy {
        note(lua, map, side, position);
    }
    if let Some(position) = vacancy.or(change.pair_losing_value()) {
        note(lua, map, !side, position);
        // With `a = 1, b = 2`, the write `m.a = 2` takes 1 from position 0, and it also moves 2
        // away from position 1. A loop over the values needs a note of each.
        if let Some(position_of_new_value) = change.value.position() {
            note(lua, map, !side, position_of_new_value);
        }
    }
}

/// Notes the key that `side` has at `position`, or that it has none there, if a loop may still need
/// to know. May raise, but runs no Lua code.
pub fn note(lua: &mut Lua, map: Proxy, side: Side, position: Position) {
    let loops = map.peek(lua, |state| *state.loops(side));
    if position >= loops.end() {
        return;
    }
    if loops.has_too_many_notes(map.size(lua)) {
        closing::close(lua, map, side);
        return;
    }
    lua.nested(|lua| {
        let Some(journal) = lua.atomically(|lua| Journal::of(lua, map, side)) else { return };
        let earlier_note = journal.number(lua, NumberSlot::LatestNote(position));
        let has_earlier_note = earlier_note != 0;
        // Each loop reads only the first note since it began, so none would read a second one.
        if has_earlier_note && loops.is_newer_than_all_loops(earlier_note) {
            return;
        }
        if !has_earlier_note {
            journal.mark(lua, position);
        }
        let note = loops.notes() + 1;
        if map.peek(lua, |state| state.bimap().is_live(position)) {
            let reader = lua.atomically(|lua| PairReader::with_keys_on(lua, map, side));
            journal.store_key(lua, KeySlot::Noted(note), reader, position);
        } else {
            // An earlier try, which ran out of memory, may have left a key under this number.
            journal.erase_key(lua, KeySlot::Noted(note));
        }
        journal.set_number(lua, NumberSlot::EarlierNote(note), earlier_note);
        // No loop can find the note until this last step has succeeded.
        journal.set_number(lua, NumberSlot::LatestNote(position), note);
        map.change_state(lua, |state| state.loops_mut(side).count_note());
    });
}

impl Journal<'_> {
    /// The key of the first note on `position` since the loop began.
    pub(super) fn noted_key(
        self,
        lua: &Scope,
        start: LoopStart,
        position: Position,
    ) -> Option<KeySlot> {
        let mut earliest = None;
        let mut note = self.number(lua, NumberSlot::LatestNote(position));
        while note >= start.first_note() {
            earliest = Some(KeySlot::Noted(note));
            note = self.number(lua, NumberSlot::EarlierNote(note));
        }
        earliest
    }
}
