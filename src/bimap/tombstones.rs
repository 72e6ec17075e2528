//! Which positions hold tombstones. Finding the next live pair takes O(log n), and so does finding
//! a live pair's place among the others.
//!
//! The positions are divided into *groups* of 64. A position that is not in use counts as live, so
//! adding a pair changes nothing here.

use std::hint::select_unpredictable;

use super::Position;
use super::bit_tree::{BitTree, WORD_BITS};

const GROUP_SIZE: u32 = WORD_BITS as u32;

#[derive(Default)]
pub struct Tombstones<'block> {
    /// Has a bit set for each tombstone, and so a word for each group.
    bits: BitTree<'block>,
    /// A Fenwick tree. Its item `g` counts the tombstones in the groups from `g & (g + 1)` to `g`.
    counts: &'block mut [u32],
}

impl<'block> Tombstones<'block> {
    pub fn bytes_for(capacity: usize) -> usize {
        let groups = capacity.div_ceil(WORD_BITS);
        BitTree::words_for(capacity) * size_of::<u64>() + groups * size_of::<u32>()
    }

    /// `bytes` must be zeroed, and aligned for a `u64`.
    pub fn new(bytes: &'block mut [u8], capacity: usize) -> Self {
        let (words, counts) = bytes.split_at_mut(BitTree::words_for(capacity) * size_of::<u64>());
        Self {
            bits: BitTree::new(bytemuck::cast_slice_mut(words), capacity),
            counts: bytemuck::cast_slice_mut(counts),
        }
    }

    pub fn clear(&mut self) {
        self.bits.clear_all();
        self.counts.fill(0);
    }

    /// Records that `position` now holds a tombstone.
    #[inline]
    pub fn add(&mut self, position: Position) {
        self.bits.set(position as usize);
        self.add_to_counts(group_of(position), 1);
    }

    /// Records that `position` no longer holds a tombstone.
    pub fn remove(&mut self, position: Position) {
        self.bits.clear(position as usize);
        self.add_to_counts(group_of(position), -1);
    }

    /// Records that the tombstone at `from` is gone, and that `to` now holds one.
    #[inline(always)]
    pub fn relocate(&mut self, from: Position, to: Position) {
        // Nearly each step of a shift stays in one group, whose count then needs no change.
        if group_of(from) == group_of(to) {
            self.bits.move_within_word(from as usize, to as usize);
        } else {
            self.remove(from);
            self.add(to);
        }
    }

    /// Changes each item of the Fenwick tree that covers `group`.
    #[inline]
    fn add_to_counts(&mut self, group: usize, change: i32) {
        let mut item = group;
        while let Some(count) = self.counts.get_mut(item) {
            *count = count.wrapping_add_signed(change);
            item |= item + 1;
        }
    }

    /// Has bit `i` set if `position + i` is live and in the same group as `position`.
    #[inline]
    pub fn live_bits_from(&self, position: Position) -> u64 {
        !self.bits.word(group_of(position)) >> (position % GROUP_SIZE)
    }

    /// The first position at or after `from` that holds no tombstone. It may not be in use.
    #[inline]
    pub fn next_live(&self, from: Position) -> Position {
        self.bits.next_clear(from as usize) as Position
    }

    /// How many positions before this one are live.
    pub fn rank(&self, position: Position) -> u32 {
        let earlier_in_group = self.bits.word(group_of(position)) & (bit_of(position) - 1);
        let mut tombstones = earlier_in_group.count_ones();
        let mut uncounted_groups = group_of(position);
        while uncounted_groups > 0 {
            tombstones += self.counts[uncounted_groups - 1];
            uncounted_groups &= uncounted_groups - 1;
        }
        position - tombstones
    }

    /// The live position that has this [`rank`](Self::rank). There must be one.
    ///
    /// It walks down the Fenwick tree. Each step skips a span of groups, half as long as the one
    /// before, unless the wanted position lies inside that span.
    pub fn select(&self, mut rank: u32) -> Position {
        let mut group = 0;
        let mut span = 1 << self.counts.len().ilog2();
        while span > 0 {
            if let Some(tombstones) = self.counts.get(group + span - 1) {
                let live = span as u32 * GROUP_SIZE - tombstones;
                // Either case is as likely as the other, so a branch would be slow.
                let is_inside = rank < live;
                group += select_unpredictable(is_inside, 0, span);
                rank -= select_unpredictable(is_inside, 0, live);
            }
            span /= 2;
        }
        group as u32 * GROUP_SIZE + nth_set_bit(!self.bits.word(group), rank)
    }
}

fn group_of(position: Position) -> usize {
    (position / GROUP_SIZE) as usize
}

fn bit_of(position: Position) -> u64 {
    1 << (position % GROUP_SIZE)
}

/// The number of the set bit that has `rank` other set bits below it.
fn nth_set_bit(mut bits: u64, rank: u32) -> u32 {
    for _ in 0..rank {
        // This clears the lowest bit that is set.
        bits &= bits - 1;
    }
    bits.trailing_zeros()
}
