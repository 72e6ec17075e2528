//! A hash table of positions in borrowed memory, after Folly's F14.
//!
//! An entry lives in the first bucket with room, counting from its home bucket. Each bucket counts
//! the entries that passed over it, so a search stops where that count is zero, and a removal
//! needs no tombstone. The table therefore never has to grow or rehash by itself.
//!
//! An entry never moves back. After many removals and inserts, nearly every bucket would have been
//! passed over, and a search for an absent key would go on and on. So the hash also picks one of
//! four counts in each bucket, and one of four strides from bucket to bucket.

use bytemuck::{Pod, Zeroable};

use super::Position;

pub const SLOTS: usize = 6;
const CELLS: usize = size_of::<Bucket>() / size_of::<Position>();

/// Half a cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Bucket {
    /// From the low end: a tag byte for each slot (zero when free), then four counts of 4 bits.
    control: u64,
    positions: [Position; SLOTS],
}

const TAG_LOW_BITS: u64 = 0x0101_0101_0101;
const TAG_HIGH_BITS: u64 = 0x8080_8080_8080;
const MOST_OVERFLOWS: u64 = 15;
/// Primes above any number of buckets, so that each stride reaches them all.
const STRIDES: [u32; 4] = [1_073_741_827, 1_342_177_283, 1_610_612_741, 1_879_048_201];

impl Bucket {
    /// Sets the high bit of each byte that holds `tag`, and now and then of another used slot.
    fn candidates(&self, tag: u8) -> u64 {
        let differences = self.control ^ (TAG_LOW_BITS * u64::from(tag));
        differences.wrapping_sub(TAG_LOW_BITS) & !differences & TAG_HIGH_BITS
    }

    #[inline]
    fn find_slot(&self, tag: u8, accept: &mut impl FnMut(Position) -> bool) -> Option<usize> {
        let mut candidates = self.candidates(tag);
        while candidates != 0 {
            let slot = lowest_slot(candidates);
            if accept(self.positions[slot]) {
                return Some(slot);
            }
            candidates &= candidates - 1;
        }
        None
    }

    fn free_slots(&self) -> u64 {
        !self.control & TAG_HIGH_BITS
    }

    fn overflows(&self, hash: u64) -> u64 {
        self.control >> count_shift(hash) & MOST_OVERFLOWS
    }

    /// A count that reaches its maximum stays there, which only lengthens searches.
    fn count_overflow(&mut self, hash: u64, change: fn(u64, u64) -> u64) {
        if self.overflows(hash) < MOST_OVERFLOWS {
            self.control = change(self.control, 1 << count_shift(hash));
        }
    }
}

fn count_shift(hash: u64) -> u64 {
    48 | (hash >> 8 & 0b1100)
}

fn lowest_slot(high_bits: u64) -> usize {
    high_bits.trailing_zeros() as usize / 8
}

fn tag(hash: u64) -> u8 {
    hash as u8 | 0x80
}

/// Scales the hash, since the number of buckets is no power of two.
fn home(buckets: &[Bucket], hash: u64) -> usize {
    (((hash >> 32) * buckets.len() as u64) >> 32) as usize
}

fn following(buckets: &[Bucket], hash: u64, at: usize) -> usize {
    ((at as u32 + STRIDES[(hash >> 8 & 0b11) as usize]) % buckets.len() as u32) as usize
}

/// The first position stored under `hash` that `accept` takes, and its cell when the buckets are
/// seen as an array of positions.
#[inline(always)]
pub fn find(
    buckets: &[Bucket],
    hash: u64,
    mut accept: impl FnMut(Position) -> bool,
) -> Option<(usize, Position)> {
    let home = home(buckets, hash);
    let found = find_in(buckets, home, hash, &mut accept);
    if found.is_some() || buckets[home].overflows(hash) == 0 {
        return found;
    }
    find_past_home(buckets, hash, accept)
}

/// Out of line, which keeps the usual case small.
#[inline(never)]
fn find_past_home(
    buckets: &[Bucket],
    hash: u64,
    mut accept: impl FnMut(Position) -> bool,
) -> Option<(usize, Position)> {
    let mut at = home(buckets, hash);
    for _ in 1..buckets.len() {
        at = following(buckets, hash, at);
        let found = find_in(buckets, at, hash, &mut accept);
        if found.is_some() || buckets[at].overflows(hash) == 0 {
            return found;
        }
    }
    None
}

#[inline]
fn find_in(
    buckets: &[Bucket],
    at: usize,
    hash: u64,
    accept: &mut impl FnMut(Position) -> bool,
) -> Option<(usize, Position)> {
    let slot = buckets[at].find_slot(tag(hash), accept)?;
    Some((at * CELLS + (CELLS - SLOTS) + slot, buckets[at].positions[slot]))
}

/// Some bucket must have a free slot.
#[inline(always)]
pub fn insert(buckets: &mut [Bucket], hash: u64, position: Position) {
    let mut at = home(buckets, hash);
    if buckets[at].free_slots() == 0 {
        at = pass_full_buckets(buckets, hash, at);
    }
    let bucket = &mut buckets[at];
    let slot = lowest_slot(bucket.free_slots());
    bucket.control |= u64::from(tag(hash)) << (8 * slot);
    bucket.positions[slot] = position;
}

#[inline(never)]
fn pass_full_buckets(buckets: &mut [Bucket], hash: u64, mut at: usize) -> usize {
    while buckets[at].free_slots() == 0 {
        buckets[at].count_overflow(hash, u64::wrapping_add);
        at = following(buckets, hash, at);
    }
    at
}

/// `position` must be stored under `hash`.
#[inline(always)]
pub fn remove(buckets: &mut [Bucket], hash: u64, position: Position) {
    let mut at = home(buckets, hash);
    loop {
        let bucket = &mut buckets[at];
        if let Some(slot) = bucket.find_slot(tag(hash), &mut |stored| stored == position) {
            bucket.control &= !(0xff << (8 * slot));
            return;
        }
        assert!(bucket.overflows(hash) > 0, "a position is missing from its index");
        bucket.count_overflow(hash, u64::wrapping_sub);
        at = following(buckets, hash, at);
    }
}

/// Every slot, the free ones too.
pub fn slots_mut(buckets: &mut [Bucket]) -> impl Iterator<Item = &mut [Position; SLOTS]> {
    buckets.iter_mut().map(|bucket| &mut bucket.positions)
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
        // As full as an index gets.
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
            let path =
                successors(Some(home(&buckets, hash)), |&at| Some(following(&buckets, hash, at)));
            path.take_while(|&at| buckets[at].overflows(hash) > 0).count()
        };
        let total: usize = (0..ENTRIES).map(|key| passed(hash(key))).sum();
        assert!(total < 2 * ENTRIES as usize, "{total} buckets passed in {ENTRIES} misses");
    }
}
