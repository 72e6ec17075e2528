//! When a side deserves a cache.
//!
//! Each side has *credit*. A read adds what a cache would have saved on it, and a write to the map
//! takes away what a cache would have added to it. When the credit covers the price of building a
//! cache, the side gets one.
//!
//! From then on Lua serves the reads, so they cannot be counted. To find out whether they go on, a
//! cache is dropped after many writes, and the side is left a few reads short of the next one.

use super::State;
use super::cache_layout::{self, CacheLayout};
use crate::bimap::Side;

/// A map with more pairs does not fit the processor's own caches. A table's array part then saves
/// twice as much, and its hash part saves little unless some keys are read far more than others.
pub const LARGE: usize = 1 << 15;
/// Bounds the pause that builds a cache.
const MOST_HASHED: usize = 1 << 18;

// In units of time, as measured: what a cache saves on a read, what it costs to keep it current
// through a write, to make it at all, and to put a pair in its array or in a node.
const READ: u64 = 2;
const WRITE: u64 = 3;
const TABLE: u64 = 32;
const ARRAY_PAIR: u64 = 2;
const HASHED_PAIR: u64 = 4;
/// For over `LARGE` nodes. They double the map's memory, so a few passes of reads must not earn
/// them.
const LARGE_HASHED_PAIR: u64 = 16;
/// The price of another look at a side that could not be cached.
const REFUSED_PAIR: u64 = 64;

/// A cache lasts this many writes for each pair that the map has now. So it also goes once most
/// pairs have been deleted.
const WRITES_PER_PAIR: u64 = 8;
/// The credit that each write gives back when the cache goes. One write for each pair then pays for
/// any small cache, even with room to spare.
const WRITE_REFUND: u64 = 2 * HASHED_PAIR;

#[derive(Clone, Copy, Default)]
pub(super) struct CachePolicy {
    /// The cache, with the nodes that it has left.
    layout: Option<CacheLayout>,
    /// The count of writes when the cache was made.
    made_at: u64,
    /// The credit is this less `WRITE` for each write so far. So a write need not change it.
    earned: u64,
    /// The credit that a cache takes for each pair, as last seen. Zero while it may be a list.
    pair_price: u8,
    /// Whether a cache of this side has ever been full, so that the next should have room to spare.
    has_outgrown: bool,
}

impl State<'_> {
    pub fn cache(&self, side: Side) -> Option<CacheLayout> {
        self.caches[side].layout
    }

    pub fn has_cache(&self) -> bool {
        self.cache(Side::Left).is_some() | self.cache(Side::Right).is_some()
    }

    /// Tells whether the side has earned a call of [`plan_cache`](Self::plan_cache).
    pub fn count_reads(&mut self, side: Side, reads: u64) -> bool {
        let (spent, price) = (WRITE * self.writes, self.cache_price(side));
        let policy = &mut self.caches[side];
        policy.earned = policy.earned.max(spent) + READ * reads;
        policy.earned > spent + price
    }

    pub fn uncount_read(&mut self, side: Side) {
        self.caches[side].earned = self.caches[side].earned.saturating_sub(READ);
    }

    fn cache_price(&self, side: Side) -> u64 {
        TABLE + u64::from(self.caches[side].pair_price) * self.bimap.len() as u64
    }

    /// Looks at the keys, and gives the cache to make if the credit covers its real price.
    pub fn plan_cache(&mut self, side: Side) -> Option<CacheLayout> {
        let (len, CachePolicy { pair_price, has_outgrown, .. }) =
            (self.bimap.len(), self.caches[side]);
        let array_pair = if len > LARGE { ARRAY_PAIR / 2 } else { ARRAY_PAIR };
        self.caches[side].pair_price = pair_price.max(array_pair as u8);
        if cache_layout::is_list(&self.bimap, side) {
            return Some(CacheLayout::List);
        } else if !self.count_reads(side, 0) {
            return None;
        }
        let (array, hashed) = cache_layout::table_sizes(&self.bimap, side, has_outgrown);
        if hashed > MOST_HASHED {
            self.give_up_cache(side, true);
            return None;
        }
        let surcharge = (HASHED_PAIR - array_pair) * hashed as u64 / len.max(1) as u64;
        self.caches[side].pair_price =
            if hashed > LARGE { LARGE_HASHED_PAIR } else { array_pair + surcharge } as u8;
        // Enough new keys to pay for the next table, however large the array beside them is.
        let spare = if has_outgrown { hashed.max(len / 8).clamp(16, LARGE.max(hashed)) } else { 0 };
        self.count_reads(side, 0).then(|| CacheLayout::table(array, hashed + spare))
    }

    /// Spends the credit on a cache that could not be made. If it `blames_keys`, not a lack of
    /// memory, the next try takes many more reads.
    pub fn give_up_cache(&mut self, side: Side, blames_keys: bool) {
        self.caches[side].earned = 0;
        if blames_keys {
            self.caches[side].pair_price = REFUSED_PAIR as u8;
        }
    }

    pub fn begin_cache(&mut self, side: Side, layout: CacheLayout) {
        (self.caches[side].layout, self.caches[side].made_at) = (Some(layout), self.writes);
    }

    /// Starts the cache's count of writes again. A list costs no memory, and work on it as a list
    /// is no sign that the reads have stopped.
    pub fn renew_cache(&mut self, side: Side) {
        self.caches[side].made_at = self.writes;
    }

    pub fn has_cache_expired(&self, side: Side) -> bool {
        self.writes - self.caches[side].made_at > WRITES_PER_PAIR * (self.bimap.len() as u64 + 8)
    }

    /// Uses one of the cache's nodes for a new key, unless `is_crowded` or none is left.
    pub fn take_cache_node(&mut self, side: Side, is_crowded: bool) -> bool {
        let policy = &mut self.caches[side];
        let fits = !is_crowded && policy.layout.as_mut().is_some_and(CacheLayout::take_node);
        policy.has_outgrown |= !fits;
        fits
    }

    /// Resets the price, so that a few reads bring a new look at whether the side is a list.
    pub fn expect_list(&mut self, side: Side) {
        self.caches[side].pair_price = 0;
    }

    /// Gives the side credit for each write that the cache has lasted. So a cache that lasted long
    /// comes back after a few reads, and one that went at once must be earned again.
    ///
    /// If the pairs are moving, that is O(n) anyway, so a look at whether they are a list adds
    /// little.
    pub fn end_cache(&mut self, side: Side, is_moving: bool) {
        if is_moving {
            self.expect_list(side);
        }
        let (most, policy) = (self.cache_price(side) - TABLE / 2, &mut self.caches[side]);
        let credit = (WRITE_REFUND * (self.writes - policy.made_at)).min(most);
        (policy.layout, policy.earned) = (None, WRITE * self.writes + credit);
    }
}
