//! When a side gets a cache, and when it loses it.
//!
//! A cache makes reads faster and writes slower, and it takes time to build. So each side has an
//! account of *credit*, in units of time:
//!
//! - Each read of the side adds `READ_SAVING`.
//! - Each write to the map takes away `WRITE_COST`, but the credit never falls below zero. A
//!   write that puts an evicted key back in its place is free for that key's side.
//! - **The side gets a cache when its credit exceeds the price of building one.** The price is
//!   `TABLE_PRICE` plus a price for each pair, which depends on the keys.
//!
//! So a side with 1,000 string keys gets its cache after about 2,000 reads with no write between.
//! A side that is written as often as it is read never gets one.
//!
//! Finding the price of a pair takes a look at every key. So the price starts at zero, and each
//! time that the credit reaches it, [`State::plan_cache`] takes a closer look and may raise it.
//!
//! Once a side has a cache, Lua serves its reads, and they can no longer be counted. **So the cache
//! is dropped after `WRITES_PER_PAIR` writes for each pair**, or sooner if it has no place for a
//! new key. The side then gets most of the price back. If the reads still go on, a few of them
//! bring the next cache. The cache of a list costs no memory, so its age starts again whenever an
//! item is added, deleted or moved.

use super::State;
use super::cache_layout::{self, CacheLayout, Growth, TableLayout};
use crate::bimap::Side;
use crate::sys::TableSize;

/// A map with more pairs than this does not fit the processor's own caches. A table's array then
/// saves twice as much on a read. Its nodes save little, unless a few keys get most of the reads.
const LARGE: usize = 1 << 15;
/// A side that needs more nodes than this gets no cache, as building one would be a long pause.
const MOST_NODES: usize = 1 << 18;

// These five were measured, in one unit of time.
const READ_SAVING: u64 = 2;
const WRITE_COST: u64 = 3;
const TABLE_PRICE: u64 = 32;
const PAIR_PRICE_IN_ARRAY: u64 = 2;
const PAIR_PRICE_IN_NODE: u64 = 4;
/// More than `LARGE` nodes double the map's memory, so a few passes of reads must not earn them.
const PAIR_PRICE_IN_MANY_NODES: u64 = 16;
/// Keys that could not be cached get another look only at this price.
const PAIR_PRICE_AFTER_REFUSAL: u64 = 64;

/// The pairs are counted as they are now, so a cache also goes once most of them have been deleted.
const WRITES_PER_PAIR: u64 = 8;
/// When a cache goes, the side gets this much credit for each write that the cache has lasted. So
/// one write for each pair pays for any cache that is not large.
const REFUND_PER_WRITE: u64 = 2 * PAIR_PRICE_IN_NODE;

#[derive(Clone, Copy)]
pub(super) struct CacheAccount {
    /// The cache that the side has now.
    cache: Option<CacheLayout>,
    /// The map's count of writes when the cache was built.
    built_at: u64,
    /// The credit plus the cost of all the map's writes. In this form a write need not change it.
    earnings: u64,
    /// The price of each pair, as far as it is known.
    pair_price: u8,
    /// Growth is expected once a cache of this side has had no place for a new key.
    growth: Growth,
}

impl Default for CacheAccount {
    fn default() -> Self {
        Self { cache: None, built_at: 0, earnings: 0, pair_price: 0, growth: Growth::NotExpected }
    }
}

/// Earning a cache.
impl State<'_> {
    pub fn count_read(&mut self, side: Side) {
        let cost_of_writes = self.cost_of_writes();
        let account = &mut self.cache_accounts[side];
        // The credit never falls below zero.
        account.earnings = account.earnings.max(cost_of_writes);
        account.earnings += READ_SAVING;
    }

    pub fn uncount_read(&mut self, side: Side) {
        let account = &mut self.cache_accounts[side];
        account.earnings = account.earnings.saturating_sub(READ_SAVING);
    }

    /// Gives back the cost of a write that has moved an item of a list. A shift reads each item
    /// that it writes, and would otherwise never earn the cache that makes those reads quick.
    pub fn excuse_write(&mut self, side: Side) {
        self.cache_accounts[side].earnings += WRITE_COST;
        self.renew_cache(side);
    }

    /// Whether the credit exceeds the price, as far as that is known.
    pub fn can_afford_cache(&self, side: Side) -> bool {
        self.cache_accounts[side].earnings > self.cost_of_writes() + self.cache_price(side)
    }

    /// Looks at the keys to find the true price. Gives the cache to build, if the side can still
    /// afford it.
    pub fn plan_cache(&mut self, side: Side) -> Option<CacheLayout> {
        let known_price = self.cache_accounts[side].pair_price;
        self.set_pair_price(side, self.pair_price_in_array().max(known_price.into()));
        // The cache of a list costs nothing for each pair, so that price does not matter to it.
        // But it could not refuse an unknown key, as that of an enum must.
        if !self.has_names_on(side) && cache_layout::is_list(&self.bimap, side) {
            return Some(CacheLayout::List);
        }
        if !self.can_afford_cache(side) {
            return None;
        }

        let growth = self.cache_accounts[side].growth;
        let mut size = cache_layout::table_size(&self.bimap, side, growth);
        if size.hashed > MOST_NODES {
            self.refuse_keys(side);
            return None;
        }
        self.set_pair_price(side, self.pair_price_for(size));
        if !self.can_afford_cache(side) {
            return None;
        }
        if growth == Growth::Expected {
            size.hashed += self.spare_nodes_for(size);
        }
        Some(CacheLayout::Table(TableLayout::new(size)))
    }

    /// Spends the credit on a cache that could not be built.
    pub fn forfeit_credit(&mut self, side: Side) {
        self.cache_accounts[side].earnings = 0;
    }

    /// As [`forfeit_credit`](Self::forfeit_credit), when the keys themselves are unfit for a cache.
    pub fn refuse_keys(&mut self, side: Side) {
        self.forfeit_credit(side);
        self.set_pair_price(side, PAIR_PRICE_AFTER_REFUSAL);
    }

    /// Forgets the price, so that a few reads bring a new look at the keys. That look is O(n), so
    /// this suits only work that has just taken as long, and may have turned the side into a list.
    pub fn forget_cache_price(&mut self, side: Side) {
        self.set_pair_price(side, 0);
    }

    fn cost_of_writes(&self) -> u64 {
        WRITE_COST * self.writes
    }

    fn cache_price(&self, side: Side) -> u64 {
        let pair_price = u64::from(self.cache_accounts[side].pair_price);
        TABLE_PRICE + pair_price * self.bimap.len() as u64
    }

    fn set_pair_price(&mut self, side: Side, price: u64) {
        self.cache_accounts[side].pair_price = price as u8;
    }

    fn pair_price_in_array(&self) -> u64 {
        if self.bimap.len() > LARGE { PAIR_PRICE_IN_ARRAY / 2 } else { PAIR_PRICE_IN_ARRAY }
    }

    /// The average price of a pair in a table of this size.
    fn pair_price_for(&self, size: TableSize) -> u64 {
        if size.hashed > LARGE {
            return PAIR_PRICE_IN_MANY_NODES;
        }
        let in_array = self.pair_price_in_array();
        let surcharge_for_nodes = (PAIR_PRICE_IN_NODE - in_array) * size.hashed as u64;
        in_array + surcharge_for_nodes / self.bimap.len().max(1) as u64
    }

    /// Room for so many new keys that the refund for writing them pays for the next cache. As many
    /// as there are nodes pay for those, and one for every eight pairs helps to pay for an array.
    #[expect(clippy::disallowed_methods, reason = "only an atomic section can reach the state")]
    fn spare_nodes_for(&self, size: TableSize) -> usize {
        const FEWEST: usize = 16;
        let most = size.hashed.max(LARGE);
        let for_array = self.bimap.len() / 8;
        size.hashed.max(for_array).clamp(FEWEST, most)
    }
}

/// Keeping a cache, and losing it.
impl State<'_> {
    pub fn cache(&self, side: Side) -> Option<CacheLayout> {
        self.cache_accounts[side].cache
    }

    pub fn has_cache(&self) -> bool {
        self.cache(Side::Left).is_some() || self.cache(Side::Right).is_some()
    }

    pub fn begin_cache(&mut self, side: Side, layout: CacheLayout) {
        self.set_cache_layout(side, layout);
        self.renew_cache(side);
    }

    pub fn set_cache_layout(&mut self, side: Side, layout: CacheLayout) {
        self.cache_accounts[side].cache = Some(layout);
    }

    /// Lets the cache last as long as a new one would. That suits a list that is used as a list: it
    /// costs no memory, and such writes are no sign that the reads have stopped.
    pub fn renew_cache(&mut self, side: Side) {
        self.cache_accounts[side].built_at = self.writes;
    }

    pub fn has_cache_expired(&self, side: Side) -> bool {
        // With these, even the cache of an empty map lasts some writes.
        const EXTRA_PAIRS: u64 = 8;
        self.cache_age(side) > WRITES_PER_PAIR * (self.bimap.len() as u64 + EXTRA_PAIRS)
    }

    /// Records that the cache had no place for a new key, so that the next has nodes to spare.
    pub fn expect_growth(&mut self, side: Side) {
        self.cache_accounts[side].growth = Growth::Expected;
    }

    /// Records that the cache is gone. One that has lasted long comes back after a few reads, and
    /// one that went at once must be earned again.
    pub fn end_cache(&mut self, side: Side) {
        let nearly_the_price = self.cache_price(side) - TABLE_PRICE / 2;
        let refund = (REFUND_PER_WRITE * self.cache_age(side)).min(nearly_the_price);
        self.cache_accounts[side].earnings = self.cost_of_writes() + refund;
        self.cache_accounts[side].cache = None;
    }

    /// How many writes the cache has lasted.
    fn cache_age(&self, side: Side) -> u64 {
        self.writes - self.cache_accounts[side].built_at
    }
}
