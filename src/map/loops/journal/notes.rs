//! Notes of the keys that writes displace. Loops begin at different times, so a position may have
//! several. A note only says what a position held, so one for a write that then fails is harmless.

use super::{Journal, closing};
use crate::bimap::{Position, Side};
use crate::map::state::{LoopStart, NoteNumber};
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::{Lua, Operand, Scope};

fn key_index(note: NoteNumber) -> i64 {
    -4 * note
}

fn earlier_index(note: NoteNumber) -> i64 {
    1 - 4 * note
}

fn latest_index(position: Position) -> i64 {
    -1 - 4 * i64::from(position)
}

/// Notes the keys that an assignment is about to displace. May raise, but runs no Lua code.
pub fn note_displaced(lua: &mut Lua, map: Proxy, change: Change) {
    let side = map.side();
    // The pair that has the value loses its key, and the pair that has the key loses its value.
    let (loses_key, loses_value) = (change.evicted_key(), change.inverse().evicted_key());
    if let Some(position) = loses_key {
        note(lua, map, side, position);
    }
    if let Some(position) = loses_value {
        note(lua, map, !side, position);
    }
    // Where both happen, the value moves from the one pair to the other.
    if let (Some(position), Some(_)) = (loses_key, loses_value) {
        note(lua, map, !side, position);
    }
}

/// Notes the key at `position`, if a loop may still need it. May raise, but runs no Lua code.
pub fn note(lua: &mut Lua, map: Proxy, side: Side, position: Position) {
    let loops = map.peek(lua, |state| *state.loops(side));
    if position >= loops.end() {
        return;
    } else if loops.is_overgrown(map.len(lua)) {
        return closing::close(lua, map, side);
    }
    lua.nested(|lua| {
        let Some(journal) = lua.atomically(|lua| Journal::of(lua, map, side)) else { return };
        let (latest, number) =
            (journal.0.integer_at(lua, latest_index(position)), loops.notes() + 1);
        if loops.is_newer_than_all_loops(latest) {
            return;
        }
        let key = lua.atomically(|lua| values::stored(lua, map, side, position, Spelling::AsKey));
        if latest == 0 {
            journal.mark(lua, position, 1);
        }
        journal.0.set(lua, key_index(number), key);
        journal.0.set(lua, earlier_index(number), (latest > 0).then_some(latest));
        // The note counts only once this has succeeded.
        journal.0.set(lua, latest_index(position), number);
        lua.atomically(|lua| map.change(lua, |state| state.loops_mut(side).count_note()));
    });
}

impl<'j> Journal<'j> {
    /// The key of the first note on `position` since that loop began.
    pub(super) fn noted_key(
        self,
        lua: &Scope,
        start: LoopStart,
        position: Position,
    ) -> Option<Operand<'j>> {
        let (mut earliest, mut note) = (None, self.0.integer_at(lua, latest_index(position)));
        while note >= start.first_note() {
            (earliest, note) = (Some(note), self.0.integer_at(lua, earlier_index(note)));
        }
        earliest.map(|note| self.0.item(key_index(note)))
    }
}
