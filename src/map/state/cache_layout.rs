//! The table that would hold the keys of one side, as Lua lays it out.

use crate::bimap::{Bimap, Position, Side, Token};
use crate::map::token::is_object;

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
