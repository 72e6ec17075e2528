//! A hash table of positions in borrowed memory, after Folly's F14.
//!
//! A hash picks a *home* bucket, and a path from there through all other buckets. An entry lives in
//! the first bucket on its path that has a free slot. Each bucket counts the entries that found it
//! full and went on, which is its *overflow count*. A search can stop at a bucket whose count is
//! zero, so a removal needs no tombstone, and the table never has to rehash by itself.
//!
//! An entry never moves back towards its home. After many removals and inserts, nearly every bucket
//! would have overflowed, and a search for an absent key would go on and on. So each bucket has
//! four counts and there are four kinds of path, and the hash picks one of each. A search
//! then goes on only where entries of its own kind have overflowed.
//!
//! | Bits of the hash | What they pick |
//! | --- | --- |
//! | 0 to 6 | the *tag*, which a bucket keeps for each entry in order to rule out most others |
//! | 8 and 9 | the stride from one bucket of the path to the next |
//! | 10 and 11 | the overflow count |
//! | 32 to 63 | the home bucket |

use bytemuck::{Pod, Zeroable};

use super::Position;
use super::index::Search;

/// How many entries a bucket holds.
pub const SLOTS: usize = 6;

// An index also sees its buckets as one array of *cells*, each the size of a position.
const CELLS_PER_BUCKET: usize = size_of::<Bucket>() / size_of::<Position>();
const CELL_OF_FIRST_SLOT: usize = std::mem::offset_of!(Bucket, positions) / size_of::<Position>();

/// A bucket fills half of a line of the processor's cache.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Bucket {
    /// The six low bytes are the tags of the slots. A tag has its high bit set, and a free slot has
    /// zero. The two high bytes hold the four overflow counts, of 4 bits each.
    control: u64,
    positions: [Position; SLOTS],
}

const TAG_LOW_BITS: u64 = 0x0101_0101_0101;
const TAG_HIGH_BITS: u64 = 0x8080_8080_8080;
/// A count that reaches this stays there, which only makes searches longer.
const MAX_OVERFLOW_COUNT: u64 = 15;
/// These are primes above any number of buckets, so that each stride reaches all buckets.
const STRIDES: [u32; 4] = [1_073_741_827, 1_342_177_283, 1_610_612_741, 1_879_048_201];

impl Bucket {
    /// The first slot that has the tag of `hash`, and a position that `is_match` takes.
    #[inline]
    fn find_slot(&self, hash: u64, is_match: &mut impl FnMut(Position) -> bool) -> Option<usize> {
        let mut candidates = self.slots_with_tag(tag(hash));
        while candidates != 0 {
            let slot = lowest_slot(candidates);
            if is_match(self.positions[slot]) {
                return Some(slot);
            }
            // This clears the lowest bit that is set.
            candidates &= candidates - 1;
        }
        None
    }

    /// Has the high bit set in the byte of each slot that holds `tag`. The test for a zero byte is
    /// not exact, so now and then another slot that is in use is included.
    fn slots_with_tag(&self, tag: u8) -> u64 {
        let zero_where_equal = self.control ^ (TAG_LOW_BITS * u64::from(tag));
        zero_where_equal.wrapping_sub(TAG_LOW_BITS) & !zero_where_equal & TAG_HIGH_BITS
    }

    /// Has the high bit set in the byte of each free slot.
    fn free_slots(&self) -> u64 {
        !self.control & TAG_HIGH_BITS
    }

    fn overflow_count(&self, hash: u64) -> u64 {
        (self.control >> overflow_count_shift(hash)) & MAX_OVERFLOW_COUNT
    }

    fn raise_overflow_count(&mut self, hash: u64) {
        if self.overflow_count(hash) < MAX_OVERFLOW_COUNT {
            self.control += 1 << overflow_count_shift(hash);
        }
    }

    fn lower_overflow_count(&mut self, hash: u64) {
        if self.overflow_count(hash) < MAX_OVERFLOW_COUNT {
            self.control -= 1 << overflow_count_shift(hash);
        }
    }
}

/// The bit of `control` at which the overflow count for this hash begins.
fn overflow_count_shift(hash: u64) -> u64 {
    let which_count = (hash >> 10) & 0b11;
    8 * SLOTS as u64 + 4 * which_count
}

/// The first of some slots, which are given by the high bits of their bytes.
fn lowest_slot(slots: u64) -> usize {
    slots.trailing_zeros() as usize / 8
}

fn tag(hash: u64) -> u8 {
    hash as u8 | 0x80
}

/// The number of buckets is no power of two, so the hash is scaled to it, not masked.
fn home_bucket(buckets: &[Bucket], hash: u64) -> usize {
    (((hash >> 32) * buckets.len() as u64) >> 32) as usize
}

/// The bucket that follows `bucket` on the path of `hash`.
fn next_bucket(buckets: &[Bucket], hash: u64, bucket: usize) -> usize {
    let stride = STRIDES[(hash >> 8) as usize & 0b11];
    ((bucket as u32 + stride) % buckets.len() as u32) as usize
}

/// Finds the first position that is stored under `hash` and that `is_match` takes.
#[inline(always)]
pub fn find(buckets: &[Bucket], hash: u64, mut is_match: impl FnMut(Position) -> bool) -> Search {
    let home = home_bucket(buckets, hash);
    if let Some(slot) = buckets[home].find_slot(hash, &mut is_match) {
        return Search::Found {
            cell: cell_of(home, slot),
            position: buckets[home].positions[slot],
        };
    }
    if buckets[home].overflow_count(hash) > 0
        && let Some(cell) = find_cell_past_home(buckets, hash, is_match)
    {
        let cells: &[Position] = bytemuck::must_cast_slice(buckets);
        return Search::Found { cell, position: cells[cell] };
    }
    Search::Absent { hash }
}

/// Few searches get this far, so it is kept out of line.
#[inline(never)]
fn find_cell_past_home(
    buckets: &[Bucket],
    hash: u64,
    mut is_match: impl FnMut(Position) -> bool,
) -> Option<usize> {
    let mut bucket = home_bucket(buckets, hash);
    for _ in 1..buckets.len() {
        bucket = next_bucket(buckets, hash, bucket);
        if let Some(slot) = buckets[bucket].find_slot(hash, &mut is_match) {
            return Some(cell_of(bucket, slot));
        }
        if buckets[bucket].overflow_count(hash) == 0 {
            return None;
        }
    }
    None
}

fn cell_of(bucket: usize, slot: usize) -> usize {
    bucket * CELLS_PER_BUCKET + CELL_OF_FIRST_SLOT + slot
}

/// Stores `position` under `hash`. Some bucket must have a free slot.
#[inline(always)]
pub fn insert(buckets: &mut [Bucket], hash: u64, position: Position) {
    let mut bucket = home_bucket(buckets, hash);
    if buckets[bucket].free_slots() == 0 {
        bucket = pass_full_buckets(buckets, hash, bucket);
    }
    let slot = lowest_slot(buckets[bucket].free_slots());
    buckets[bucket].control |= u64::from(tag(hash)) << (8 * slot);
    buckets[bucket].positions[slot] = position;
}

/// Goes along the path of `hash` to a bucket with a free slot, and counts an overflow on the way.
#[inline(never)]
fn pass_full_buckets(buckets: &mut [Bucket], hash: u64, mut bucket: usize) -> usize {
    while buckets[bucket].free_slots() == 0 {
        buckets[bucket].raise_overflow_count(hash);
        bucket = next_bucket(buckets, hash, bucket);
    }
    bucket
}

/// Removes `position`, which must be stored under `hash`.
#[inline(always)]
pub fn remove(buckets: &mut [Bucket], hash: u64, position: Position) {
    let mut bucket = home_bucket(buckets, hash);
    loop {
        if let Some(slot) = buckets[bucket].find_slot(hash, &mut |stored| stored == position) {
            buckets[bucket].control &= !(0xff << (8 * slot));
            return;
        }
        assert!(buckets[bucket].overflow_count(hash) > 0, "a position is missing from its index");
        buckets[bucket].lower_overflow_count(hash);
        bucket = next_bucket(buckets, hash, bucket);
    }
}

/// Calls `change` on the position in every slot, the free slots too.
#[inline]
pub fn change_all(buckets: &mut [Bucket], change: impl Fn(&mut Position)) {
    for bucket in buckets {
        for position in &mut bucket.positions {
            change(position);
        }
    }
}

#[cfg(test)]
pub fn count(buckets: &[Bucket]) -> usize {
    buckets.iter().map(|bucket| (bucket.control & TAG_HIGH_BITS).count_ones() as usize).sum()
}

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;
    use std::iter::successors;

    use super::*;

    #[test]
    fn a_miss_stays_short_after_many_replacements() {
        // This is a little fuller than an index gets.
        const ENTRIES: u32 = 4800;
        let mut buckets = vec![Bucket::zeroed(); 1000];
        let hash = |key: u32| foldhash::quality::FixedState::default().hash_one(key);
        for key in 0..50 * ENTRIES {
            if let Some(old) = key.checked_sub(ENTRIES) {
                remove(&mut buckets, hash(old), old);
            }
            insert(&mut buckets, hash(key), key);
        }
        let passed = |hash| {
            let path = successors(Some(home_bucket(&buckets, hash)), |&at| {
                Some(next_bucket(&buckets, hash, at))
            });
            path.take_while(|&at| buckets[at].overflow_count(hash) > 0).count()
        };
        let total: usize = (0..ENTRIES).map(|key| passed(hash(key))).sum();
        assert!(total < 2 * ENTRIES as usize, "{total} buckets passed in {ENTRIES} misses");
    }
}
