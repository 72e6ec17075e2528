//! How an open loop learns which key a position had, after a write has put another key there.
//!
//! A loop must give those of the keys it began with that are still in the map. But all that it
//! remembers is a range of positions. So the loops over one side share a *journal*, which is a Lua
//! table. It holds three things:
//!
//! - **Notes.** Before a write takes a key from its position, it notes "this key stood here".
//!   Before it fills a vacancy, it notes "no key stood here".
//! - **A listing** of all keys by position, once the journal is *closed*. That happens before the
//!   pairs move, or when notes have cost as much as the listing would. No note follows it.
//! - **Marks** on the positions that have a note or are listed, so that a loop can skip the rest.
//!
//! Say that a loop has given `a`, from the pairs `a = 1, b = 2, c = 3`. Now `m.z = 2` puts `z` at
//! position 1, after a note that `b` stood there, and `m.b = 4` adds `b` at position 3. At position
//! 1 the loop finds the note, looks up `b`, and gives `b = 4`. It then gives `c`, and ends.
//!
//! A loop *joins* the journal at its first step, and *quits* it at its last. The map *retires* its
//! journal, and writes no more to it, when it is closed, when the map is cleared, when its loops
//! have been collected, or when the last loop quits and there are notes. The loops of a retired
//! journal keep it alive, and new loops get a new one.
//!
//! A key that is deleted and then added again is a new pair, which a loop need not give. It does
//! give that pair if the journal happens to hold the key.
//!
//! Listing all keys at the first write would be simpler. But a program that leaves a loop early and
//! then writes, again and again, would take 290 times as long.

mod closing;
mod lifetime;
mod marks;
mod notes;
mod slots;

pub use closing::close_both;
pub use lifetime::{create, has_open_loop, join, quit, register_metatable, retire};
pub use notes::{note, note_displaced};

use crate::bimap::Position;
use crate::map::state::LoopStart;
use crate::map::storage::Proxy;
use crate::sys::{Atomic, Table};

#[derive(Clone, Copy)]
pub struct Journal<'s>(Table<'s>);

impl Journal<'_> {
    /// The first position from `from` on for which [`follow`](Self::follow) may find a pair.
    pub fn next_to_follow(
        self,
        lua: &Atomic,
        map: Proxy,
        start: LoopStart,
        from: Position,
    ) -> Option<Position> {
        if is_retired(lua, map, start) {
            self.next_marked(lua, from)
        } else {
            self.next_live_or_marked(lua, map, from)
        }
    }

    /// The pair that now has the key which stood at `position` when the loop began.
    pub fn follow(
        self,
        lua: &mut Atomic,
        map: Proxy,
        start: LoopStart,
        position: Position,
    ) -> Option<Position> {
        if let Some(noted) = self.noted_key(lua, start, position) {
            return self.find_key(lua, map, noted);
        }
        if is_retired(lua, map, start) {
            let listed = self.listed_key(lua, position)?;
            return self.find_key(lua, map, listed);
        }
        // No write has displaced the key, so it is still there unless it was deleted.
        map.bimap(lua).is_live(position).then_some(position)
    }
}

/// Whether the journal that a loop joined has been retired. The loop's positions then say nothing
/// about the bimap.
fn is_retired(lua: &Atomic, map: Proxy, start: LoopStart) -> bool {
    !map.state(lua).loops(map.side()).has_journal_of(start)
}
