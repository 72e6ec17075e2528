//! The table that would hold the keys of one side, as Lua lays it out.
//!
//! A Lua table has an *array* for the keys from 1 up to some size, and *nodes* for all other keys.

use crate::bimap::{Bimap, Position, Side, Token};
use crate::map::token::is_object;
use crate::sys::TableSize;

/// Lua gives no table an array of more than two to this power.
const HIGHEST_POWER: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CacheLayout {
    /// The side is a *list*: each key is its position plus one, and each value is an object. So the
    /// anchors of the values are the very table that is needed, and they serve as the cache.
    List,
    /// The cache is a table of its own.
    Table(TableLayout),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TableLayout {
    array: u32,
    /// A node that a key has used never counts as free again, since Lua may not reuse it.
    free_nodes: u32,
}

/// Whether a table is to have room for a sequence of keys to go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Expected,
    NotExpected,
}

impl TableLayout {
    /// The layout that Lua gives a new table of this size.
    pub fn new(size: TableSize) -> Self {
        let nodes = if size.hashed == 0 { 0 } else { size.hashed.next_power_of_two() };
        Self { array: size.array as u32, free_nodes: nodes as u32 }
    }

    /// The size to make the table with. It is right only before any node is used.
    pub fn size_when_new(self) -> TableSize {
        TableSize { array: self.array as usize, hashed: self.free_nodes as usize }
    }

    /// Whether the key lies outside the array.
    pub fn needs_node(self, key: Token) -> bool {
        match key.as_integer() {
            Some(integer) => integer < 1 || integer > i64::from(self.array),
            None => true,
        }
    }

    /// The layout after a new key has used a node, or `None` if no node is free.
    pub fn with_node_used(self) -> Option<Self> {
        let free_nodes = self.free_nodes.checked_sub(1)?;
        Some(Self { free_nodes, ..self })
    }
}

/// Whether a [list](CacheLayout::List) can have this pair at this position.
pub fn fits_list(position: Position, key: Token, value: Token) -> bool {
    key.as_integer() == Some(i64::from(position) + 1) && is_object(value)
}

pub fn is_list(bimap: &Bimap, side: Side) -> bool {
    let fits = |position| {
        let key = bimap.token(side, position);
        let value = bimap.token(!side, position);
        fits_list(position, key, value)
    };
    bimap.len() > 0 && bimap.positions().all(fits)
}

/// The keys that an array of some power of two would hold, and one of half that size would not.
#[derive(Clone, Copy, Default)]
struct Band {
    count: usize,
    highest_key: usize,
}

/// The size of a table for the keys of `side`. As in Lua, the array is the largest power of two of
/// which the keys fill more than half. But if those keys have no gap and are not expected to grow,
/// the array ends with the last of them.
pub fn table_size(bimap: &Bimap, side: Side, growth: Growth) -> TableSize {
    let mut bands = [Band::default(); HIGHEST_POWER + 1];
    for position in bimap.positions() {
        if let Some(key) = bimap.token(side, position).as_integer()
            && (1..=1 << HIGHEST_POWER).contains(&key)
        {
            let key = key as usize;
            let band = &mut bands[key.next_power_of_two().ilog2() as usize];
            band.count += 1;
            band.highest_key = band.highest_key.max(key);
        }
    }

    let mut best = TableSize::hashed(bimap.len());
    let mut keys_so_far = 0;
    for (power, band) in bands.into_iter().enumerate() {
        keys_so_far += band.count;
        let full_size = 1 << power;
        if keys_so_far > full_size / 2 {
            let ends_early = growth == Growth::NotExpected && band.highest_key == keys_so_far;
            best.array = if ends_early { keys_so_far } else { full_size };
            best.hashed = bimap.len() - keys_so_far;
        }
    }
    best
}
