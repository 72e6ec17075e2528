//! How large a map's block is, and how it divides into pairs, indexes and tombstones.

use super::buckets::{self, Bucket};
use super::tombstones::Tombstones;
use super::{BySide, Pair, Side};

/// With at most this many pairs, a position fits a C `int`, and the size of a block fits a `usize`.
pub const MAX_PAIRS: usize = if usize::BITS > 32 { 1 << 30 } else { 1 << 25 };

const MIN_CAPACITY: usize = 8;
/// Up to this capacity a map grows fourfold, as the fixed cost of a move outweighs the waste.
const FOURFOLD_UNTIL: usize = 128;
/// From this capacity on, growth also stops halfway between powers of two, to waste less.
const HALF_STEPS_FROM: usize = 8192;
/// A block that has room for this many times the pairs that it needs is too large to keep.
const SHRINK_FACTOR: usize = 8;

/// The size of a block, and of each part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    capacity: usize,
}

pub(super) struct BlockParts<'block> {
    pub pairs: &'block mut [Pair],
    pub buckets: BySide<&'block mut [Bucket]>,
    pub tombstones: Tombstones<'block>,
}

impl Layout {
    /// Has room for `pairs` and no more, within the limits of any map.
    pub fn exactly(pairs: usize) -> Self {
        Self { capacity: pairs.clamp(MIN_CAPACITY, MAX_PAIRS) }
    }

    /// Has the room that a map would have after it has grown to hold `pairs`.
    pub fn rounded(pairs: usize) -> Self {
        Self::exactly(round_up(pairs))
    }

    /// The layout for a map that has `live` pairs in `used` positions of `capacity`, and is to get
    /// `extra` more. It has enough room to spare that making room costs O(1) for each write on
    /// average. It has the same capacity if dropping the tombstones will do. It is `None` if the
    /// map would have more than [`MAX_PAIRS`].
    pub(super) fn holding(live: usize, extra: usize, used: usize, capacity: usize) -> Option<Self> {
        let needed = live.checked_add(extra)?;
        if needed > MAX_PAIRS {
            return None;
        }
        // A map with tombstones may be deleting as fast as it adds. Its size then holds still, and
        // only spare room puts off the next compaction.
        let has_tombstones = live < used;
        let wanted = if has_tombstones { needed + live / 2 } else { needed };
        if wanted <= capacity && !Self::is_far_too_large(capacity, wanted) {
            Some(Self::exactly(capacity))
        } else if live == 0 {
            // The first pairs often come all at once, and are all that the map will ever have.
            Some(Self::exactly(needed))
        } else {
            Some(Self::rounded(wanted))
        }
    }

    /// Whether a block with this `capacity` is worth giving up when it is to hold only `pairs`.
    pub fn is_far_too_large(capacity: usize, pairs: usize) -> bool {
        capacity > FOURFOLD_UNTIL && capacity > pairs.saturating_mul(SHRINK_FACTOR)
    }

    pub fn capacity(self) -> usize {
        self.capacity
    }

    /// The size of the block. It includes padding to align the buckets, wherever the block starts.
    pub fn bytes(self) -> usize {
        align_of::<Bucket>() + self.index_bytes() + self.tombstone_bytes() + self.pair_bytes()
    }

    /// Each index has 17 slots for every 12 pairs. With 15, new values for the keys of a full map
    /// take up to 40% longer, since more searches go past their home bucket. Each slot more would
    /// add 3% to the memory of a map of numbers.
    fn buckets_per_index(self) -> usize {
        (self.capacity as u64 * 17).div_ceil(12 * buckets::SLOTS as u64) as usize
    }

    fn index_bytes(self) -> usize {
        2 * self.buckets_per_index() * size_of::<Bucket>()
    }

    fn tombstone_bytes(self) -> usize {
        Tombstones::bytes_for(self.capacity)
    }

    fn pair_bytes(self) -> usize {
        self.capacity * size_of::<Pair>()
    }

    pub(super) fn divide(self, block: &mut [u8]) -> BlockParts<'_> {
        let padding = block.as_ptr().addr().wrapping_neg() % align_of::<Bucket>();
        let (indexes, rest) = block[padding..].split_at_mut(self.index_bytes());
        let (tombstones, pairs) = rest.split_at_mut(self.tombstone_bytes());
        let buckets: &mut [Bucket] = bytemuck::cast_slice_mut(indexes);
        let (left, right) = buckets.split_at_mut(self.buckets_per_index());
        BlockParts {
            pairs: bytemuck::cast_slice_mut(&mut pairs[..self.pair_bytes()]),
            buckets: Side::Left.arrange(left, right),
            tombstones: Tombstones::new(tombstones, self.capacity),
        }
    }
}

/// The least of 2, 8, 32, 128, 256, 512 ... 8192, 12288, 16384, 24576 ... that holds `pairs`.
fn round_up(pairs: usize) -> usize {
    let power = pairs.next_power_of_two();
    let three_quarters = power / 4 * 3;
    // Below 128, every second power of two is skipped.
    let is_skipped = power < FOURFOLD_UNTIL && power.ilog2() % 2 != FOURFOLD_UNTIL.ilog2() % 2;
    if is_skipped {
        power * 2
    } else if pairs > HALF_STEPS_FROM && pairs <= three_quarters {
        three_quarters
    } else {
        power
    }
}
