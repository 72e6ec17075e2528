//! How large a block is, and how it divides into pairs, indexes and gaps.

use super::buckets::Bucket;
use super::gaps::Gaps;
use super::{BySide, Pair, Side};

/// Positions fit a C `int`, and the size of a block fits a `usize`.
pub const MAX_PAIRS: usize = if usize::BITS > 32 { 1 << 30 } else { 1 << 25 };

const MIN_CAPACITY: usize = 8;
/// Up to here, growth is fourfold, as the fixed cost of a move outweighs the waste.
const FOURFOLD_UNTIL: usize = 128;
/// From here on, growth also stops halfway between powers of two, to waste less.
const HALF_STEPS_FROM: usize = 8192;
/// A block that is this many times too large is given up when it has filled with tombstones.
const SHRINK_FACTOR: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    capacity: usize,
}

impl Layout {
    /// Room for `pairs`, or for [`MAX_PAIRS`] if that is less, with none to spare.
    pub fn exactly(pairs: usize) -> Self {
        Self { capacity: pairs.clamp(MIN_CAPACITY, MAX_PAIRS) }
    }

    /// Room for `pairs`, as a map that grew to hold them has.
    pub fn rounded(pairs: usize) -> Self {
        Self::exactly(round_up(pairs))
    }

    /// Room for `live + extra` pairs, with enough to spare that making room is amortised O(1).
    /// It is the present `capacity` where dropping the tombstones will do. `None` past
    /// [`MAX_PAIRS`].
    pub(super) fn holding(live: usize, extra: usize, used: usize, capacity: usize) -> Option<Self> {
        let needed = live.checked_add(extra).filter(|&needed| needed <= MAX_PAIRS)?;
        // Under churn the size holds still, and only spare room puts off the next compaction.
        let wanted = if live < used { needed + live / 2 } else { needed };
        let most = wanted.saturating_mul(SHRINK_FACTOR).max(FOURFOLD_UNTIL);
        Some(Self::exactly(if (wanted..=most).contains(&capacity) {
            capacity
        } else if live == 0 {
            needed
        } else {
            round_up(wanted)
        }))
    }

    pub fn capacity(self) -> usize {
        self.capacity
    }

    /// Includes room to align the buckets, wherever the block starts.
    pub fn bytes(self) -> usize {
        align_of::<Bucket>()
            + 2 * self.buckets() * size_of::<Bucket>()
            + Gaps::bytes_for(self.capacity)
            + self.capacity * size_of::<Pair>()
    }

    /// A full index uses four slots in five.
    fn buckets(self) -> usize {
        (self.capacity as u64 * 5).div_ceil(4 * super::buckets::SLOTS as u64) as usize
    }

    pub(super) fn divide(self, block: &mut [u8]) -> (&mut [Pair], BySide<&mut [Bucket]>, Gaps<'_>) {
        let padding = block.as_ptr().addr().wrapping_neg() % align_of::<Bucket>();
        let (indexes, rest) =
            block[padding..].split_at_mut(2 * self.buckets() * size_of::<Bucket>());
        let (gaps, pairs) = rest.split_at_mut(Gaps::bytes_for(self.capacity));
        let (left, right) = bytemuck::cast_slice_mut(indexes).split_at_mut(self.buckets());
        (
            bytemuck::cast_slice_mut(&mut pairs[..self.capacity * size_of::<Pair>()]),
            Side::Left.arrange(left, right),
            Gaps::new(gaps),
        )
    }
}

fn round_up(pairs: usize) -> usize {
    let power = pairs.next_power_of_two();
    if power < FOURFOLD_UNTIL && power.ilog2() % 2 != FOURFOLD_UNTIL.ilog2() % 2 {
        power * 2
    } else if pairs > HALF_STEPS_FROM && pairs <= power / 4 * 3 {
        power / 4 * 3
    } else {
        power
    }
}
