//! How Lua lays out a table of one side's keys, and whether a new key would be slow to store.
//!
//! Lua rehashes a table when its hash part has no node left, to the least power of two that fits.
//! So with a hash part that is nearly full, or tiny beside the array, every few new keys cost O(n).
//! All this is an estimate, on which only speed depends.

use crate::bimap::{Bimap, Side, Token};

/// A cache may make each new key pay for rehashing this many pairs.
const MOST_REHASHED: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// The size of the array part, and how many keys it had when they were last counted.
    array: u32,
    in_array: u32,
    /// The nodes that the table was made with and has not used.
    unused: u32,
    /// How many more new keys until the next count.
    until_count: u32,
}

impl Shape {
    /// As in Lua, the array is the largest power of two that small integers fill more than half of.
    pub fn of(bimap: &Bimap, side: Side) -> Self {
        let mut by_power = [0; 32];
        for position in bimap.positions() {
            if let Some(key @ 1..=0x4000_0000) = bimap.token(side, position).as_integer() {
                by_power[(key as u32).next_power_of_two().ilog2() as usize] += 1;
            }
        }
        let (mut shape, mut count) = (Self { until_count: bimap.end(), ..Self::default() }, 0);
        for (power, keys) in by_power.into_iter().enumerate() {
            count += keys;
            if count > (1 << power) / 2 {
                (shape.array, shape.in_array) = (1 << power, count);
            }
        }
        shape
    }

    /// The sizes of the array and the hash part that hold `bimap` and no more.
    pub fn tight_sizes(self, bimap: &Bimap, side: Side) -> (usize, usize) {
        let is_sequence = bimap.border(side) == self.in_array.into();
        let array = if is_sequence { self.in_array } else { self.array };
        (array as usize, self.hashed(bimap))
    }

    /// Sizes with room to spare, which it remembers.
    pub fn roomy_sizes(&mut self, bimap: &Bimap) -> (usize, usize) {
        let nodes = (self.hashed(bimap) + bimap.len() / MOST_REHASHED + 1).next_power_of_two();
        self.unused = (nodes - self.hashed(bimap)) as u32;
        (self.array as usize, nodes)
    }

    /// Whether the table can take a new `key` in amortised O(1). A map that only grows always can.
    #[inline]
    pub fn admits(&mut self, bimap: &Bimap, side: Side, key: Token, is_growth: bool) -> bool {
        if self.has_cell_for(key) {
            return true;
        }
        self.until_count = self.until_count.saturating_sub(1);
        if self.unused > 0 || is_growth {
            self.unused = self.unused.saturating_sub(1);
            return true;
        }
        if self.until_count == 0 {
            *self = Self::of(bimap, side);
        }
        let hashed = self.hashed(bimap) + 1;
        (hashed.next_power_of_two() - hashed + 1) * MOST_REHASHED >= bimap.len()
            || self.has_cell_for(key)
    }

    fn has_cell_for(self, key: Token) -> bool {
        key.as_integer().is_some_and(|key| (1..=self.array.into()).contains(&key))
    }

    fn hashed(self, bimap: &Bimap) -> usize {
        bimap.len().saturating_sub(self.in_array as usize)
    }
}
