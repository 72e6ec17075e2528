//! Which positions hold tombstones, so that a live pair's place among the others takes O(log n).
//!
//! Positions go in groups of 64. A position that is not in use counts as live, so an append
//! touches nothing here.

use std::hint::select_unpredictable;

use super::Position;

const GROUP: u32 = u64::BITS;
const GROUP_BYTES: usize = size_of::<u64>() + size_of::<u32>();

#[derive(Default)]
pub struct Gaps<'block> {
    /// For each group, a bit for each tombstone.
    dead: &'block mut [u64],
    /// A Fenwick tree: item `g` counts the tombstones in groups `g & (g + 1)` to `g`.
    counts: &'block mut [u32],
}

impl<'block> Gaps<'block> {
    pub fn bytes_for(capacity: usize) -> usize {
        capacity.div_ceil(GROUP as usize) * GROUP_BYTES
    }

    /// `bytes` must be zeroed, and aligned for a `u64`.
    pub fn new(bytes: &'block mut [u8]) -> Self {
        let (dead, counts) = bytes.split_at_mut(bytes.len() / GROUP_BYTES * size_of::<u64>());
        Self { dead: bytemuck::cast_slice_mut(dead), counts: bytemuck::cast_slice_mut(counts) }
    }

    pub fn clear(&mut self) {
        self.dead.fill(0);
        self.counts.fill(0);
    }

    #[inline(always)]
    pub fn add(&mut self, position: Position) {
        self.toggle(position, 1);
    }

    pub fn remove(&mut self, position: Position) {
        self.toggle(position, -1);
    }

    #[inline]
    fn toggle(&mut self, position: Position, change: i32) {
        let mut at = (position / GROUP) as usize;
        self.dead[at] ^= 1 << (position % GROUP);
        while let Some(count) = self.counts.get_mut(at) {
            *count = count.wrapping_add_signed(change);
            at |= at + 1;
        }
    }

    /// A bit for each live position from this one to the end of its group, the lowest first.
    #[inline]
    pub fn live_from(&self, position: Position) -> u64 {
        !self.dead[(position / GROUP) as usize] >> (position % GROUP)
    }

    /// How many positions before this one are live.
    pub fn rank(&self, position: Position) -> u32 {
        let mut end = (position / GROUP) as usize;
        let mut dead = (self.dead[end] & ((1 << (position % GROUP)) - 1)).count_ones();
        while end > 0 {
            dead += self.counts[end - 1];
            end &= end - 1;
        }
        position - dead
    }

    /// The live position that has this [`rank`](Self::rank), which one must have.
    pub fn select(&self, mut rank: u32) -> Position {
        let (mut at, mut step) = (0, 1 << self.counts.len().ilog2());
        while step > 0 {
            if let Some(dead) = self.counts.get(at + step - 1) {
                // Which way it goes is a toss-up, so a branch would be slow.
                let (rest, is_inside) = rank.overflowing_sub(step as u32 * GROUP - dead);
                at += select_unpredictable(is_inside, 0, step);
                rank = select_unpredictable(is_inside, rank, rest);
            }
            step /= 2;
        }
        at as u32 * GROUP + nth_bit(!self.dead[at], rank)
    }
}

/// The place of the set bit that has `rank` others below it.
fn nth_bit(mut bits: u64, mut rank: u32) -> u32 {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    if rank >= 8 {
        // Counts the bits in each byte, sums those upwards, and drops the bytes within `rank`.
        let twos = bits - (bits >> 1 & (0x55 * BYTES));
        let fours = (twos & (0x33 * BYTES)) + (twos >> 2 & (0x33 * BYTES));
        let sums = ((fours + (fours >> 4)) & (0x0f * BYTES)).wrapping_mul(BYTES);
        let within = ((u64::from(rank) | 0x80) * BYTES - sums) & (0x80 * BYTES);
        let dropped = u64::BITS - within.leading_zeros();
        (bits, rank) = (bits >> dropped << dropped, rank - u32::from((sums << 8 >> dropped) as u8));
    }
    (0..rank).fold(bits, |bits, _| bits & (bits - 1)).trailing_zeros()
}
