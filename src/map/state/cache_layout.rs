//! The table that would hold the keys of one side, as Lua lays it out.

use crate::bimap::{Bimap, Position, Side, Token};
use crate::map::token::{self, is_object};

/// Random keys all but never put more than this on one node.
const LONGEST_CHAIN: u8 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CacheLayout {
    /// Each key is its position plus one, and each value an object. So the anchors of the values
    /// are the table already.
    List,
    /// Has a cell for each key from 1 to `array`, and `nodes` for other keys, each good once.
    Table { array: u32, nodes: u32 },
}

impl CacheLayout {
    pub fn table(array: usize, nodes: usize) -> Self {
        let nodes = if nodes == 0 { 0 } else { nodes.next_power_of_two() };
        Self::Table { array: array as u32, nodes: nodes as u32 }
    }

    pub fn needs_node(self, key: Token) -> bool {
        let Self::Table { array, .. } = self else { return false };
        !key.as_integer().is_some_and(|key| (1..=array.into()).contains(&key))
    }

    /// Counts all keys of `side` as [`is_crowded`] does.
    pub fn is_crowded_by(self, bimap: &Bimap, side: Side, chains: &mut [u8]) -> bool {
        let mut keys = bimap.positions().map(|position| bimap.token(side, position));
        keys.any(|key| self.needs_node(key) && is_crowded(chains, key))
    }

    pub fn take_node(&mut self) -> bool {
        let Self::Table { nodes: nodes @ 1.., .. } = self else { return false };
        *nodes -= 1;
        true
    }
}

pub fn fits_list(position: Position, key: Token, value: Token) -> bool {
    key.as_integer() == Some(i64::from(position) + 1) && is_object(value)
}

pub fn is_list(bimap: &Bimap, side: Side) -> bool {
    let fits = |at| fits_list(at, bimap.token(side, at), bimap.token(!side, at));
    bimap.len() > 0 && bimap.positions().all(fits)
}

/// The size of the array, and the number of keys outside it. As in Lua, the array is the largest
/// power of two that its keys fill more than half of. A sequence gets less, unless it `may_grow`.
pub fn table_sizes(bimap: &Bimap, side: Side, may_grow: bool) -> (usize, usize) {
    let (mut by_power, mut highest) = ([0; 32], [0; 32]);
    for position in bimap.positions() {
        if let Some(key @ 1..=0x4000_0000) = bimap.token(side, position).as_integer() {
            let power = (u32::BITS - (key as u32 - 1).leading_zeros()) as usize;
            by_power[power] += 1;
            highest[power] = highest[power].max(key as usize);
        }
    }
    let (mut array, mut in_array, mut count) = (0, 0, 0);
    for (power, keys) in by_power.into_iter().enumerate() {
        count += keys;
        if count > (1 << power) / 2 {
            let is_exact = !may_grow && highest[power] == count;
            (array, in_array) = (if is_exact { count } else { 1 << power }, count);
        }
    }
    (array, bimap.len() - in_array)
}

/// Counts a key on the node that Lua gives it, and tells whether that is one too many. `chains`
/// has two bytes for each node: the count, and a mark of the last key, which can come back free.
pub fn is_crowded(chains: &mut [u8], key: Token) -> bool {
    let (chains, _) = chains.as_chunks_mut();
    let node = token::node(key, chains.len()).and_then(|node| chains.get_mut(node));
    let Some([count, last]) = node else { return false };
    let mark = (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
    *count += u8::from(std::mem::replace(last, mark) != mark);
    *count > LONGEST_CHAIN
}
