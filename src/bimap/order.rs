//! Moving through the live pairs. Each step is O(1) with no tombstones, and O(log n) with any.

use super::{Bimap, Lookup, NOWHERE, Position, Side};

/// Goes through the live positions in order. Unlike an iterator, it does not hold on to the map.
#[derive(Clone, Copy, Default)]
pub struct Cursor(Position);

impl Cursor {
    #[inline]
    pub fn next(&mut self, bimap: &Bimap) -> Option<Position> {
        bimap.next_live(self.0).inspect(|position| self.0 = position + 1)
    }
}

impl Bimap<'_> {
    #[inline]
    pub fn is_live(&self, position: Position) -> bool {
        !self.has_tombstones() || self.gaps.live_from(position) & 1 == 1
    }

    /// A bit for each live position from this one up to the next multiple of 64, the lowest first.
    pub fn live_bits(&self, position: Position) -> u64 {
        let in_use = u64::MAX >> (64 - (self.used - position).min(64));
        self.gaps.live_from(position) & in_use
    }

    /// The positions of the live pairs, in order.
    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || cursor.next(self))
    }

    /// The first live position at or after `from`.
    #[inline]
    pub fn next_live(&self, from: Position) -> Option<Position> {
        if from >= self.used || !self.has_tombstones() {
            return (from < self.used).then_some(from);
        }
        match self.gaps.live_from(from) {
            0 => self.nth(self.rank(from)),
            live => Some(from + live.trailing_zeros()).filter(|&position| position < self.used),
        }
    }

    /// The last live position before `end`.
    pub fn previous_live(&self, end: Position) -> Option<Position> {
        let last = end.checked_sub(1)?;
        if self.is_live(last) { Some(last) } else { self.nth(self.rank(last).checked_sub(1)?) }
    }

    /// How many live pairs stand before `position`, which must be in use.
    #[inline(never)]
    pub fn rank(&self, position: Position) -> usize {
        (if self.has_tombstones() { self.gaps.rank(position) } else { position }) as usize
    }

    /// The live pair that has this [`rank`](Self::rank).
    #[inline(never)]
    pub fn nth(&self, rank: usize) -> Option<Position> {
        let rank = (rank < self.len()).then_some(rank as u32)?;
        Some(if self.has_tombstones() { self.gaps.select(rank) } else { rank })
    }

    /// Where `key` stands, or stood until it was deleted or just replaced.
    pub fn last_known(&self, side: Side, key: Lookup) -> Option<Position> {
        let (replaced, position) = self.replaced[side];
        let former = replaced.token().is_same_key(key.token).then_some(position);
        (key.indexed != NOWHERE).then_some(key.indexed).or(former)
    }
}
