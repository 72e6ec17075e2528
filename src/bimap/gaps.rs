//! Which positions hold tombstones, so that a live pair's place among the others takes O(log n).
//!
//! Positions go in groups of 64. A position that was never used counts as live, so an append
//! touches nothing here.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::Position;

pub const GROUP: u32 = u64::BITS;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Group {
    /// A bit for each tombstone.
    dead: u64,
    /// A Fenwick tree: group `g` counts the tombstones in groups `g & (g + 1)` to `g`.
    count: u64,
}

/// Zeroed groups have no tombstones.
pub struct Gaps<'block>(&'block mut [Group]);

impl<'block> Gaps<'block> {
    pub fn new(groups: &'block mut [Group]) -> Self {
        Self(groups)
    }

    pub fn clear(&mut self) {
        bytemuck::fill_zeroes(self.0);
    }

    #[inline]
    pub fn add(&mut self, position: Position) {
        let mut at = (position / GROUP) as usize;
        self.0[at].dead |= 1 << (position % GROUP);
        while let Some(group) = self.0.get_mut(at) {
            group.count += 1;
            at |= at + 1;
        }
    }

    /// A bit for each live position from this one to the end of its group, the lowest first.
    #[inline]
    pub fn live_from(&self, position: Position) -> u64 {
        !self.0[(position / GROUP) as usize].dead >> (position % GROUP)
    }

    /// How many positions before this one are live.
    pub fn rank(&self, position: Position) -> u32 {
        let mut end = (position / GROUP) as usize;
        let mut dead = (self.0[end].dead & ((1 << (position % GROUP)) - 1)).count_ones();
        while end > 0 {
            dead += self.0[end - 1].count as u32;
            end &= end - 1;
        }
        position - dead
    }

    /// The live position that has this [`rank`](Self::rank), which one must have.
    pub fn select(&self, mut rank: u32) -> Position {
        let (mut at, mut step) = (0, 1 << self.0.len().ilog2());
        while step > 0 {
            if let Some(group) = self.0.get(at + step - 1) {
                let live = step as u32 * GROUP - group.count as u32;
                // Which way it goes is a toss-up, so a branch would be slow.
                (at, rank) = select_unpredictable(
                    live <= rank,
                    (at + step, rank.wrapping_sub(live)),
                    (at, rank),
                );
            }
            step /= 2;
        }
        let mut offset = 0;
        for width in [32, 16, 8, 4, 2, 1] {
            let live = (!self.0[at].dead >> offset & ((1 << width) - 1)).count_ones();
            (offset, rank) = select_unpredictable(
                live <= rank,
                (offset + width, rank.wrapping_sub(live)),
                (offset, rank),
            );
        }
        at as u32 * GROUP + offset
    }
}
