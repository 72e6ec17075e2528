//! The one-to-one map itself: safe Rust that knows nothing of Lua and never allocates.
//!
//! Invariants:
//!
//! - `pairs[..used]` is in insertion order. `len` of them are live, and the rest are tombstones.
//! - No live pair stands before `first`.
//! - Each side's index holds exactly the positions of the live pairs, each under its token.
//! - A pair keeps its position until [`Bimap::moved_to`], which drops the tombstones.

mod border;
mod buckets;
mod cursor;
mod index;
mod layout;
mod side;
#[cfg(test)]
mod tests;
mod token;

use cursor::Bookmark;
pub use cursor::{Cursor, Span};
use index::Index;
pub use layout::{Layout, MAX_PAIRS};
pub use side::{BySide, Side};
pub use token::Token;

type Pair = BySide<Token>;

/// Where a pair stands in the insertion order, tombstones counted.
pub type Position = u32;

pub struct Bimap<'block> {
    pairs: &'block mut [Pair],
    indexes: BySide<Index<'block>>,
    seed: u64,
    used: Position,
    len: u32,
    first: Position,
    /// Changes whenever the pairs move, which outdates positions.
    epoch: u32,
    bookmark: Bookmark,
    /// The last border found on each side.
    borders: BySide<i64>,
    /// The last key that each side lost, and where it stood.
    retired: BySide<(Token, Position)>,
}

/// The pairs that already hold the key and the value of a write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Matches {
    pub key: Option<Position>,
    pub value: Option<Position>,
}

impl Matches {
    pub const NONE: Self = Self { key: None, value: None };

    /// The pair that gives way when two different ones match.
    pub fn evicted(self) -> Option<Position> {
        self.value.filter(|_| self.key.is_some() && self.key != self.value)
    }
}

impl<'block> Bimap<'block> {
    /// An empty map with no room.
    pub fn new(seed: u64) -> Self {
        Self {
            pairs: &mut [],
            indexes: BySide::from_fn(|_| Index::new(&mut [])),
            seed,
            used: 0,
            len: 0,
            first: 0,
            epoch: 0,
            bookmark: Bookmark::default(),
            borders: BySide::default(),
            retired: BySide::from_fn(|_| (Token::NONE, 0)),
        }
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn capacity(&self) -> usize {
        self.pairs.len()
    }

    /// How many pairs can be added before the map must move.
    pub fn room(&self) -> usize {
        self.capacity() - self.used as usize
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn token(&self, side: Side, position: Position) -> Token {
        self.pairs[position as usize][side]
    }

    /// The live tokens of one side, in order.
    pub fn tokens(&self, side: Side) -> impl Iterator<Item = (Position, Token)> + Clone {
        live_tokens(&self.pairs[..self.used as usize], side)
    }

    /// For a class whose bits are only a digest, `confirm` tells whether a pair holds the real key.
    #[inline(always)]
    pub fn find(
        &self,
        side: Side,
        token: Token,
        mut confirm: impl FnMut(Position) -> bool,
    ) -> Option<Position> {
        self.indexes[side].find(token, |position| {
            self.token(side, position).is_same_key(token) && confirm(position)
        })
    }

    /// Pairs `key`, on `side`, with `value`, and returns the pair's position.
    /// With no `matches` it adds a pair, which needs [`room`](Self::room).
    #[inline(always)]
    pub fn assign(&mut self, side: Side, key: Token, value: Token, matches: Matches) -> Position {
        let Some(position) = matches.key.or(matches.value) else {
            return self.append(side, key, value);
        };
        // Both tokens are always written, as one that matched may have a new note.
        if let Some(evicted) = matches.evicted() {
            self.unindex(side, evicted);
            self.unindex(!side, position);
            self.indexes[!side].repoint(value, evicted, position);
            self.bury(evicted);
            self.write(position, side, key, value);
        } else if matches.key == matches.value {
            self.write(position, side, key, value);
        } else {
            let (changed, token) = if matches.key.is_some() { (!side, value) } else { (side, key) };
            self.unindex(changed, position);
            self.write(position, side, key, value);
            self.index(changed, position, token);
        }
        position
    }

    #[inline(always)]
    pub fn remove(&mut self, position: Position) {
        self.unindex(Side::Left, position);
        self.unindex(Side::Right, position);
        self.bury(position);
    }

    /// Drops every pair, and lets go of the block.
    pub fn clear(&mut self) {
        let (epoch, bookmark) = (self.epoch.wrapping_add(1), self.bookmark.exhausted());
        *self = Self { epoch, bookmark, ..Self::new(self.seed) };
    }

    /// The layout to move to in order to add `extra` pairs. `None` past [`MAX_PAIRS`].
    pub fn layout_for(&self, extra: usize) -> Option<Layout> {
        Layout::holding(self.len(), extra, self.len < self.used)
    }

    /// The same map without its tombstones, in a zeroed `block` of `layout.bytes()`.
    pub fn moved_to<'new>(&self, layout: Layout, block: &'new mut [u8]) -> Bimap<'new> {
        let (pairs, indexes) = layout.divide(block);
        let live =
            self.pairs[..self.used as usize].iter().filter(|pair| pair[Side::Left].is_live());
        for (place, pair) in pairs[..self.len()].iter_mut().zip(live) {
            *place = *pair;
        }
        let mut indexes = indexes.map(Index::new);
        for side in Side::BOTH {
            indexes[side].fill(
                self.seed,
                layout.capacity(),
                live_tokens(&pairs[..self.len()], side),
            );
        }
        Bimap {
            pairs,
            indexes,
            used: self.len,
            len: self.len,
            epoch: self.epoch.wrapping_add(1),
            bookmark: self.compacted_bookmark(),
            borders: self.borders,
            ..Bimap::new(self.seed)
        }
    }

    #[inline(always)]
    fn append(&mut self, side: Side, key: Token, value: Token) -> Position {
        let position = self.used;
        self.write(position, side, key, value);
        self.used += 1;
        self.len += 1;
        self.index(side, position, key);
        self.index(!side, position, value);
        position
    }

    #[inline(always)]
    fn write(&mut self, position: Position, side: Side, key: Token, value: Token) {
        let pair = &mut self.pairs[position as usize];
        (pair[side], pair[!side]) = (key, value);
    }

    #[inline(always)]
    fn bury(&mut self, position: Position) {
        let pair = &mut self.pairs[position as usize];
        *pair = pair.map(Token::dead);
        self.len -= 1;
        if position == self.first {
            self.first = self.next_live(position).unwrap_or(self.used);
        }
    }

    #[inline(always)]
    fn unindex(&mut self, side: Side, position: Position) {
        let token = self.token(side, position);
        self.indexes[side].remove(token, position);
        self.retired[side] = (token, position);
    }

    #[inline(always)]
    fn index(&mut self, side: Side, position: Position, token: Token) {
        if self.indexes[side].insert(token, position).is_err() {
            self.reindex(side, position);
        }
    }

    /// A lone key gets a new window. Otherwise the side stays hashed until the map moves, so that
    /// this O(n) step happens once in a block.
    #[cold]
    fn reindex(&mut self, side: Side, position: Position) {
        let token = self.token(side, position);
        let index = &mut self.indexes[side];
        if self.len == 1 {
            index.fill(self.seed, self.pairs.len(), std::iter::once((position, token)));
        } else {
            index.rehash(self.seed, live_tokens(&self.pairs[..self.used as usize], side));
        }
    }
}

fn live_tokens(pairs: &[Pair], side: Side) -> impl Iterator<Item = (Position, Token)> + Clone {
    pairs
        .iter()
        .enumerate()
        .map(move |(at, pair)| (at as Position, pair[side]))
        .filter(|(_, token)| token.is_live())
}
