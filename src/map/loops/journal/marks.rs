//! The positions for which a journal has a key. They form a tree of bits, so that finding the next
//! takes O(log n) however few there are.
//!
//! The nodes of the tree are numbered level by level. The root is 1, and the children of the branch
//! `b` are the nodes from `64 * b` to `64 * b + 63`. Each position has a leaf. For each branch the
//! journal holds a word, with a bit set for each child that has a marked position at or below it.

use super::Journal;
use super::slots::NumberSlot;
use crate::bimap::Position;
use crate::map::storage::Proxy;
use crate::sys::{Atomic, Lua, Scope};

type Node = i64;
pub(super) type Branch = Node;

const CHILDREN: Node = 64;
const ROOT: Branch = 1;
/// The leaf of position 0. The leaves are on the fifth level below the root.
const FIRST_LEAF: Node = CHILDREN.pow(5);

/// The bits that mark one node alone.
const ONLY_THE_FIRST: u64 = 0b1;

/// The positions of one *group* have leaves with the same parent.
pub(super) fn group_of(position: Position) -> Position {
    position / CHILDREN as Position
}

fn leaf_of(position: Position) -> Node {
    FIRST_LEAF + Node::from(position)
}

impl Journal<'_> {
    /// May raise.
    pub(super) fn mark(self, lua: &mut Lua, position: Position) {
        self.mark_each(lua, position, ONLY_THE_FIRST);
    }

    /// Marks `position + i` for each bit `i` of `bits`. All must lie in one group. May raise.
    pub(super) fn mark_each(self, lua: &mut Lua, position: Position, bits: u64) {
        self.mark_nodes(lua, leaf_of(position), bits);
    }

    /// Marks `first + i` for each bit `i` of `bits`.
    fn mark_nodes(self, lua: &mut Lua, first: Node, bits: u64) {
        let parent = first / CHILDREN;
        let old_marks = self.marks_of(lua, parent);
        // The parent is marked first, so that after an error no mark is out of the root's reach.
        if old_marks == 0 && parent != ROOT {
            self.mark_nodes(lua, parent, ONLY_THE_FIRST);
        }
        let new_marks = old_marks | bits << (first % CHILDREN);
        self.set_number(lua, NumberSlot::Marks(parent), new_marks.cast_signed());
    }

    fn marks_of(self, lua: &Scope, branch: Branch) -> u64 {
        self.number(lua, NumberSlot::Marks(branch)).cast_unsigned()
    }

    /// The first marked position at or after `from`.
    pub(super) fn next_marked(self, lua: &Scope, from: Position) -> Option<Position> {
        let mut node = leaf_of(from);
        if node >= 2 * FIRST_LEAF {
            return None;
        }
        loop {
            let parent = node / CHILDREN;
            let marks_from_node = self.marks_of(lua, parent) >> (node % CHILDREN);
            if marks_from_node == 0 {
                // The search goes up, to the branch after the parent. A level that starts at
                // `n` ends before `2 * n`, which is the only other power of two that it can reach.
                node = parent + 1;
                if node.cast_unsigned().is_power_of_two() {
                    return None;
                }
                continue;
            }
            let marked = node + Node::from(marks_from_node.trailing_zeros());
            if marked >= FIRST_LEAF {
                return Some((marked - FIRST_LEAF) as Position);
            }
            // The search goes down, to the first child of the marked branch.
            node = marked * CHILDREN;
        }
    }

    pub(super) fn next_live_or_marked(
        self,
        lua: &Atomic,
        map: Proxy,
        from: Position,
    ) -> Option<Position> {
        let live = map.bimap(lua).next_live(from);
        if live == Some(from) {
            return live;
        }
        match (live, self.next_marked(lua, from)) {
            (Some(live), Some(marked)) => Some(live.min(marked)),
            (live, marked) => live.or(marked),
        }
    }
}
