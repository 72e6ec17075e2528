//! How open loops learn which key a position had, after a write has put another there.
//!
//! A loop must give the keys that it began with, but it remembers only a range of positions. So
//! before a write takes a key from its position, it makes a *note* of that key in a *journal*.
//!
//! Say that a loop has given `a`, from the pairs `a = 1, b = 2, c = 3`. Now `m.z = 2` puts `z` at
//! position 1, after a note that `b` stood there, and `m.b = 4` adds `b` at position 3. At position
//! 1 the loop finds the note, looks up `b`, and gives `b = 4`. It then gives `c`, and ends.
//!
//! Before the pairs move, or once notes have cost as much as a list would, the journal is *closed*:
//! it lists all keys, and needs no more notes. A position that has a note or is listed is *marked*,
//! so that a loop can skip the rest.
//!
//! The loops over one side share a journal. Each *joins* it at its first step and *quits* it at its
//! last. A journal is *retired* when the map lets go of it: once it is closed, when the map is
//! cleared, or when no loop is left. It is one table:
//!
//! | Index | Holds | In |
//! | --- | --- | --- |
//! | `-4n`, `1 - 4n` | the key of note `n`, and the note before it on that position | `notes.rs` |
//! | `-1 - 4p` | the number of the latest note on position `p` | `notes.rs` |
//! | `-2 - 4b` | a bit for each marked child of branch `b`, in a tree of positions | `marks.rs` |
//! | `0`, `p + 1` | 1 once it is closed, and the key that was then at position `p` | `closing.rs` |

mod closing;
mod lifetime;
mod marks;
mod notes;

pub use closing::close_both;
pub use lifetime::{create, has_open_loop, join, quit, register_metatable, retire};
pub use notes::{note, note_displaced};

use crate::bimap::Position;
use crate::map::state::LoopStart;
use crate::map::storage::{Proxy, values};
use crate::sys::{Atomic, Table};

#[derive(Clone, Copy)]
pub struct Journal<'s>(Table<'s>);

impl Journal<'_> {
    /// The first position from `from` on that [`follow`](Self::follow) may find a pair for.
    pub fn next_to_follow(
        self,
        lua: &Atomic,
        map: Proxy,
        start: LoopStart,
        from: Position,
    ) -> Option<Position> {
        if map.state(lua).loops(map.side()).has_journal_of(start) {
            self.next_live_or_marked(lua, map, from)
        } else {
            self.next_marked(lua, from)
        }
    }

    /// The pair that now has the key which stood at `position` when that loop began.
    pub fn follow(
        self,
        lua: &mut Atomic,
        map: Proxy,
        start: LoopStart,
        position: Position,
    ) -> Option<Position> {
        let noted = self.noted_key(lua, start, position);
        if noted.is_none() && map.state(lua).loops(map.side()).has_journal_of(start) {
            return map.bimap(lua).is_live(position).then_some(position);
        }
        let key = noted.or_else(|| self.listed_key(lua, position))?;
        lua.nested(|lua| {
            let key = lua.hold(key);
            values::lookup_any(lua, map, map.side(), key).position()
        })
    }
}
