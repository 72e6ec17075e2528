//! The one-to-one map itself: safe Rust that knows nothing of Lua and never allocates.
//!
//! The pairs stand in an array, in order, and a pair's index in that array is its *position*. A
//! deleted pair stays in the array as a *tombstone*, so that no other pair has to move. Each side
//! has an index from a key to its position. A pair's *rank* counts only the live pairs before it.
//! Scripts never see a position: `otom.position` gives the rank plus one.
//!
//! Invariants:
//!
//! - The positions below `end` are in use. `len` of them hold live pairs, and the rest hold the
//!   tombstones.
//! - A side's index holds each position in use whose token on that side [is not none](Token::is_none),
//!   and no key twice. That includes tombstones, so a deleted key can still be found, as in a Lua
//!   table. When the key comes back, its tombstone's token becomes `NONE`.
//! - A pair keeps its position until one of the methods in `rebuild.rs` runs.

mod bit_tree;
mod border;
mod buckets;
mod index;
mod layout;
mod lookup;
mod next_id;
mod order;
mod rebuild;
mod ring;
mod side;
#[cfg(test)]
mod tests;
mod token;
mod tombstones;
mod vacancy;
mod write;

use index::Index;
pub use layout::{Layout, MAX_PAIRS};
pub use lookup::Lookup;
use next_id::NextId;
pub use next_id::{IdTooLow, NoId};
pub use order::Cursor;
pub use ring::{AbsentKey, Ring};
pub use side::{BySide, Side};
use token::PackedToken;
pub use token::Token;
use tombstones::Tombstones;

type Pair = BySide<PackedToken>;

/// Where a pair stands in the order, counted from 0. Tombstones have positions too.
pub type Position = u32;

/// A map whose arrays lie in one borrowed block of memory.
pub struct Bimap<'block> {
    pairs: &'block mut [Pair],
    indexes: BySide<Index<'block>>,
    tombstones: Tombstones<'block>,
    /// The seed of the hash in both indexes.
    seed: u64,
    end: Position,
    len: u32,
    borders: BySide<i64>,
    next_ids: BySide<NextId>,
    last_replaced: BySide<Option<ReplacedKey>>,
    /// See `vacancy.rs`. It is never zero, so that no vacancy is marked with a plain `NONE`.
    era: u64,
    /// Whether the user has sorted the map since it last gained a pair.
    is_sorted: bool,
}

/// The old value of a pair that was edited. To the other side it is a key that has gone and has
/// left no tombstone. A step from that key can go on from its position.
#[derive(Clone, Copy)]
struct ReplacedKey {
    token: PackedToken,
    position: Position,
}

impl Bimap<'_> {
    /// An empty map with no room.
    pub fn new(seed: u64) -> Self {
        Self {
            pairs: &mut [],
            indexes: BySide::from_fn(|_| Index::new(&mut [])),
            tombstones: Tombstones::default(),
            seed,
            end: 0,
            len: 0,
            borders: BySide::default(),
            next_ids: BySide::default(),
            last_replaced: BySide::default(),
            era: 1,
            is_sorted: false,
        }
    }

    /// The number of live pairs.
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn capacity(&self) -> usize {
        self.pairs.len()
    }

    /// The position that the next new pair gets.
    pub fn end(&self) -> Position {
        self.end
    }

    /// How many pairs can be added before the map must be compacted or moved.
    pub fn unused_capacity(&self) -> usize {
        self.capacity() - self.end as usize
    }

    pub fn has_tombstones(&self) -> bool {
        self.len < self.end
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn token(&self, side: Side, position: Position) -> Token {
        self.pairs[position as usize][side].unpacked()
    }

    fn set_token(&mut self, side: Side, position: Position, token: Token) {
        self.pairs[position as usize][side] = token.packed();
    }
}
