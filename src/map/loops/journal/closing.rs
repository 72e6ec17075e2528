//! Closing a journal: it lists the keys of its side, so that its loops need no more notes, and no
//! longer depend on the positions in the bimap.

use super::marks::group_of;
use super::slots::{KeySlot, NumberSlot};
use super::{Journal, retire};
use crate::bimap::{Position, Side};
use crate::map::storage::{PairReader, Proxy};
use crate::sys::{Lua, Scope};

/// Readies the loops over both sides for the pairs to move. May raise, but runs no Lua code: a
/// finalizer could open another loop, and so put off the move for ever.
pub fn close_both(lua: &mut Lua, map: Proxy) {
    for side in Side::BOTH {
        if map.peek(lua, |state| state.loops(side).is_open()) {
            close(lua, map, side);
        }
    }
}

pub(super) fn close(lua: &mut Lua, map: Proxy, side: Side) {
    lua.nested(|lua| {
        let Some(journal) = lua.atomically(|lua| Journal::of(lua, map, side)) else { return };
        journal.list_keys(lua, map, side);
        journal.set_number(lua, NumberSlot::IsClosed, 1);
        lua.atomically(|lua| retire(lua, map, side));
    });
}

impl Journal<'_> {
    /// Lists and marks each live key that a loop may visit.
    fn list_keys(self, lua: &mut Lua, map: Proxy, side: Side) {
        let reader = lua.atomically(|lua| PairReader::with_keys_on(lua, map, side));
        let end = map.peek(lua, |state| state.loops(side).end());
        let mut marked_group = None;
        let mut from = 0;
        while let Some(position) = lua.peek(|lua| self.next_live_or_marked(lua, map, from))
            && position < end
        {
            from = position + 1;
            if !map.peek(lua, |state| state.bimap().is_live(position)) {
                // An earlier try, which ran out of memory, may have listed this deleted key.
                self.erase_key(lua, KeySlot::Listed(position));
                continue;
            }
            // All live positions of a group are marked at once.
            if marked_group != Some(group_of(position)) {
                marked_group = Some(group_of(position));
                let live_bits = map.peek(lua, |state| state.bimap().live_bits_from(position));
                self.mark_each(lua, position, live_bits);
            }
            self.store_key(lua, KeySlot::Listed(position), reader, position);
        }
    }

    /// The key that stood at `position` when the journal was closed. It is `None` if the journal
    /// was retired without being closed, as when the map is cleared.
    pub(super) fn listed_key(self, lua: &Scope, position: Position) -> Option<KeySlot> {
        let is_closed = self.number(lua, NumberSlot::IsClosed) == 1;
        is_closed.then_some(KeySlot::Listed(position))
    }
}
