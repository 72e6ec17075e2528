//! Moving through the live pairs. Each step is O(1) with no tombstones, and O(log n) with any.

use super::{Bimap, Position, Side};

/// Goes through the live positions in order. Unlike an iterator, it does not borrow the map between
/// its steps.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    from: Position,
}

impl Cursor {
    #[inline]
    pub fn next(&mut self, bimap: &Bimap) -> Option<Position> {
        let position = bimap.next_live(self.from)?;
        self.from = position + 1;
        Some(position)
    }
}

impl Bimap<'_> {
    /// Whether a position that is in use holds a live pair, and not a tombstone.
    #[inline]
    pub fn is_live(&self, position: Position) -> bool {
        !self.has_tombstones() || self.tombstones.live_bits_from(position) & 1 == 1
    }

    /// Has bit `i` set if `position + i` holds a live pair. It covers the positions up to the next
    /// multiple of 64. `position` must be in use.
    pub fn live_bits_from(&self, position: Position) -> u64 {
        let positions_in_use = (self.end - position).min(64);
        let mask = u64::MAX >> (64 - positions_in_use);
        self.tombstones.live_bits_from(position) & mask
    }

    /// The positions of the live pairs, in order.
    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || cursor.next(self))
    }

    /// Those keys of `side` that are integers, in the order of their pairs.
    pub fn integer_keys(&self, side: Side) -> impl Iterator<Item = i64> {
        self.positions().filter_map(move |position| self.token(side, position).as_integer())
    }

    /// Whether the user has sorted the map since it last gained a pair.
    pub fn is_sorted(&self) -> bool {
        self.is_sorted
    }

    /// Records that the user has sorted the map. No key that is absent has a place in that order.
    pub fn mark_sorted(&mut self) {
        self.is_sorted = true;
        self.end_vacancies();
    }

    /// The first live position at or after `from`.
    #[inline]
    pub fn next_live(&self, from: Position) -> Option<Position> {
        let position = if self.has_tombstones() { self.tombstones.next_live(from) } else { from };
        (position < self.end).then_some(position)
    }

    /// The last live position before `before`.
    pub fn previous_live(&self, before: Position) -> Option<Position> {
        let last = before.checked_sub(1)?;
        if self.is_live(last) {
            return Some(last);
        }
        let rank = self.rank(last).checked_sub(1)?;
        self.nth(rank)
    }

    /// How many live pairs stand before `position`, which must be in use.
    #[inline(never)]
    pub fn rank(&self, position: Position) -> usize {
        let rank = if self.has_tombstones() { self.tombstones.rank(position) } else { position };
        rank as usize
    }

    /// The position of the live pair that has this [`rank`](Self::rank).
    #[inline(never)]
    pub fn nth(&self, rank: usize) -> Option<Position> {
        if rank >= self.len() {
            return None;
        }
        let rank = rank as u32;
        Some(if self.has_tombstones() { self.tombstones.select(rank) } else { rank })
    }
}
