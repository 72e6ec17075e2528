//! The positions that a journal has a key for, as a tree of bits. It finds the next in O(log n).

use super::Journal;
use crate::bimap::Position;
use crate::map::storage::Proxy;
use crate::sys::{Atomic, Lua, Scope};

// The children of branch `b` are `64 b` to `64 b + 63`. Each position has a leaf.
const ROOT: i64 = 1;
const FIRST_LEAF: i64 = 1 << 30;
/// The positions 0 to 63 share a parent, and so do 64 to 127, and so on.
pub(super) const GROUP: Position = 64;

fn marks_index(branch: i64) -> i64 {
    -2 - 4 * branch
}

impl Journal<'_> {
    /// Marks `position + i` for each bit `i` of `bits`. All must lie in one [`GROUP`]. May raise.
    pub(super) fn mark(self, lua: &mut Lua, position: Position, bits: i64) {
        self.mark_children(lua, FIRST_LEAF + i64::from(position), bits);
    }

    /// The parent goes first, so that after an error no mark is out of the root's reach.
    fn mark_children(self, lua: &mut Lua, first: i64, bits: i64) {
        let (branch, siblings) = (first / 64, self.0.integer_at(lua, marks_index(first / 64)));
        if siblings == 0 && branch > ROOT {
            self.mark_children(lua, branch, 1);
        }
        self.0.set(lua, marks_index(branch), siblings | bits << (first % 64));
    }

    pub(super) fn next_marked(self, lua: &Scope, from: Position) -> Option<Position> {
        let mut child = FIRST_LEAF + i64::from(from);
        while child < 2 * FIRST_LEAF {
            let rest =
                self.0.integer_at(lua, marks_index(child / 64)).cast_unsigned() >> (child % 64);
            let marked = child + i64::from(rest.trailing_zeros());
            child = match rest {
                // That was the last branch on its level, as the next number is a power of two.
                0 if (child / 64 + 1).count_ones() == 1 => return None,
                0 => child / 64 + 1,
                _ if marked < FIRST_LEAF => marked * 64,
                _ => return Some((marked - FIRST_LEAF) as Position),
            };
        }
        None
    }

    pub(super) fn next_live_or_marked(
        self,
        lua: &Atomic,
        map: Proxy,
        from: Position,
    ) -> Option<Position> {
        let live = map.bimap(lua).next_live(from);
        if live == Some(from) {
            live
        } else {
            live.into_iter().chain(self.next_marked(lua, from)).min()
        }
    }
}
