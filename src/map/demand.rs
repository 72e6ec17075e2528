//! When a side deserves a cache. Its reads earn credit, and writes to the map spend it.
//!
//! Reads that the VM serves cannot be counted. So a cache goes after a number of writes, or when it
//! is full, and leaves the side a few reads short of the next. Those show if it is still wanted.

use super::shape::{self, Shape};
use crate::bimap::{Bimap, Side, Token};

/// Beyond this many pairs a read waits on memory. A table's nodes are then no faster than the
/// bimap, and its array saves twice as much.
const LARGE: usize = 1 << 15;

// In units of time, as measured: what a cache saves on a read, what it costs to keep it current
// through a write, to make it at all, and to put a pair in its array or in a node.
const READ: u64 = 2;
const WRITE: u64 = 3;
const TABLE: u64 = 32;
const ARRAY_PAIR: u64 = 2;
const HASHED_PAIR: u64 = 4;
/// The price of another look at a side that could not be cached.
const REFUSED_PAIR: u64 = 64;

/// A cache lasts this many writes for each pair that is left, so it cannot outlive most of them.
const WRITES_PER_PAIR: u64 = 8;

#[derive(Clone, Copy, Default)]
pub struct Demand {
    /// The cache, with the room that it has left.
    cache: Option<Shape>,
    /// The count of writes when the cache was made.
    made_at: u64,
    /// What the map's writes will have cost in all when the credit is gone. So no write touches it.
    paid_until: u64,
    /// The credit that a cache takes for each pair, as last seen. Zero while it may be a list.
    pair_price: u8,
    has_outgrown: bool,
}

impl Demand {
    pub fn cache(&self) -> Option<Shape> {
        self.cache
    }

    /// Tells whether it is time to [`plan`](Self::plan) a cache.
    pub fn count_reads(&mut self, reads: u64, writes: u64, bimap: &Bimap) -> bool {
        self.paid_until = self.paid_until.max(WRITE * writes) + READ * reads;
        self.paid_until > WRITE * writes + self.price(bimap)
    }

    fn price(&self, bimap: &Bimap) -> u64 {
        TABLE + u64::from(self.pair_price) * bimap.len() as u64
    }

    /// Looks at the keys, and gives the cache to make if the credit covers its real price.
    pub fn plan(&mut self, writes: u64, bimap: &Bimap, side: Side) -> Option<Shape> {
        let array_pair = if bimap.len() > LARGE { ARRAY_PAIR / 2 } else { ARRAY_PAIR };
        self.pair_price = self.pair_price.max(array_pair as u8);
        if shape::is_list(bimap, side) {
            return Some(Shape::List);
        } else if !self.count_reads(0, writes, bimap) {
            return None;
        }
        let (array, hashed) = shape::table_sizes(bimap, side, self.has_outgrown);
        if hashed > LARGE {
            self.give_up(true);
            return None;
        }
        let surcharge = (HASHED_PAIR - array_pair) * hashed as u64 / bimap.len().max(1) as u64;
        self.pair_price = (array_pair + surcharge) as u8;
        // Enough new keys to pay for the next table, however large the array beside them is.
        let spare = hashed.max(bimap.len() / 8).clamp(16, LARGE);
        let nodes = hashed + if self.has_outgrown { spare } else { 0 };
        self.count_reads(0, writes, bimap).then(|| Shape::table(array, nodes))
    }

    /// Spends the credit on a cache that could not be made.
    pub fn give_up(&mut self, blames_keys: bool) {
        self.paid_until = 0;
        if blames_keys {
            self.pair_price = REFUSED_PAIR as u8;
        }
    }

    pub fn begin(&mut self, cache: Shape, writes: u64) {
        (self.cache, self.made_at) = (Some(cache), writes);
    }

    pub fn has_expired(&self, writes: u64, bimap: &Bimap) -> bool {
        writes - self.made_at > WRITES_PER_PAIR * (bimap.len() as u64 + 8)
    }

    /// Takes room for a new key, unless `is_crowded` or there is none.
    pub fn admit(&mut self, key: Token, is_crowded: bool) -> bool {
        let fits = !is_crowded && self.cache.as_mut().is_some_and(|cache| cache.take_room(key));
        self.has_outgrown |= !fits;
        fits
    }

    /// The writes that the cache has lasted pay towards the next, which keeps each of them O(1).
    pub fn end(&mut self, writes: u64, bimap: &Bimap) {
        let credit = (2 * HASHED_PAIR * (writes - self.made_at)).min(self.price(bimap) - TABLE / 2);
        (self.cache, self.paid_until) = (None, WRITE * writes + credit);
    }

    /// A move of the pairs is O(n), and so pays for another look at them.
    pub fn expect_list(&mut self) {
        self.pair_price = 0;
    }
}
