//! The one-to-one map itself: safe Rust that knows nothing of Lua and never allocates.
//!
//! Invariants:
//!
//! - `pairs[..used]` is in order. `len` of them are live, and the rest are tombstones.
//! - No live pair stands before `first`.
//! - A side's index holds exactly the positions whose token is not [`Token::NONE`], and no key
//!   twice. So a deleted key can be found, as in a Lua table, until it comes back.
//! - A pair keeps its position until [`Bimap::compact`] or [`Bimap::moved_to`].

mod border;
mod buckets;
mod index;
mod layout;
mod side;
#[cfg(test)]
mod tests;
mod token;

use index::{Entry, Index};
pub use layout::{Layout, MAX_PAIRS};
pub use side::{BySide, Side};
pub use token::Token;

type Pair = BySide<Token>;

/// Where a pair stands in the order, tombstones counted.
pub type Position = u32;

pub struct Bimap<'block> {
    pairs: &'block mut [Pair],
    indexes: BySide<Index<'block>>,
    seed: u64,
    used: Position,
    len: u32,
    first: Position,
    borders: BySide<i64>,
    /// The last key that each side had replaced, which leaves no tombstone, and where it stood.
    replaced: BySide<(Token, Position)>,
}

/// What one side knows of a token. It holds until the map next changes.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub token: Token,
    entry: Option<Entry>,
    is_live: bool,
}

impl Lookup {
    /// The pair that holds the token.
    pub fn position(self) -> Option<Position> {
        self.entry.filter(|_| self.is_live).map(|entry| entry.position)
    }
}

/// The pairs that already hold the key and the value of a write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Matches {
    pub key: Option<Position>,
    pub value: Option<Position>,
}

impl Matches {
    pub const NONE: Self = Self { key: None, value: None };

    pub fn of(key: Lookup, value: Lookup) -> Self {
        Self { key: key.position(), value: value.position() }
    }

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
            borders: BySide::default(),
            replaced: BySide::from_fn(|_| (Token::NONE, 0)),
        }
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn capacity(&self) -> usize {
        self.pairs.len()
    }

    /// The position that the next new pair gets.
    pub fn end(&self) -> Position {
        self.used
    }

    /// How many pairs can be added before the map must be compacted or moved.
    pub fn room(&self) -> usize {
        self.capacity() - self.used as usize
    }

    pub fn has_tombstones(&self) -> bool {
        self.len < self.used
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn token(&self, side: Side, position: Position) -> Token {
        self.pairs[position as usize][side]
    }

    pub fn is_live(&self, position: Position) -> bool {
        self.token(Side::Left, position).is_live()
    }

    /// The positions of the live pairs, in order.
    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        (self.first..self.used).filter(|&position| self.is_live(position))
    }

    /// The first live position at or after `from`.
    #[inline]
    pub fn next_live(&self, from: Position) -> Option<Position> {
        (from.max(self.first)..self.used).find(|&position| self.is_live(position))
    }

    /// Where a traversal goes on after `key`, which may just have been deleted or replaced.
    pub fn position_after(&self, side: Side, key: Lookup) -> Option<Position> {
        let (replaced, position) = self.replaced[side];
        let former = replaced.is_same_key(key.token).then_some(position);
        Some(key.entry.map(|entry| entry.position).or(former)? + 1)
    }

    #[inline(always)]
    pub fn lookup(&self, side: Side, token: Token) -> Lookup {
        let entry = self.indexes[side].find(token, |at| self.token(side, at).is_same_key(token));
        // An array index can often answer without a cache miss on the pair.
        let is_live = |entry: Entry| !self.has_tombstones() || self.is_live(entry.position);
        Lookup { token, entry, is_live: entry.is_some_and(is_live) }
    }

    /// For a token that is only a digest. `confirm` tells whether a live pair holds the real key.
    pub fn lookup_digest(
        &self,
        side: Side,
        token: Token,
        mut confirm: impl FnMut(Position) -> bool,
    ) -> Lookup {
        let find = |accept: &mut dyn FnMut(Position) -> bool| {
            self.indexes[side]
                .find(token, |at| self.token(side, at).is_same_key(token) && accept(at))
        };
        match find(&mut |at| self.is_live(at) && confirm(at)) {
            None => Lookup { token, entry: find(&mut |at| !self.is_live(at)), is_live: false },
            entry => Lookup { token, entry, is_live: true },
        }
    }

    /// Pairs `key`, on `side`, with `value`, and returns the pair's position.
    /// If neither is there it adds a pair, which needs [`room`](Self::room).
    #[inline(always)]
    pub fn assign(&mut self, side: Side, key: Lookup, value: Lookup) -> Position {
        let matches = Matches::of(key, value);
        let Some(position) = matches.key.or(matches.value) else {
            let position = self.used;
            (self.used, self.len) = (position + 1, self.len + 1);
            let pair = &mut self.pairs[position as usize];
            (pair[side], pair[!side]) = (key.token, value.token);
            self.index(side, position, key);
            self.index(!side, position, value);
            return position;
        };
        if let Some(evicted) = matches.evicted() {
            let lost = self.bury(evicted)[side];
            self.lower_border(side, lost);
        }
        self.replace(side, position, key);
        self.replace(!side, position, value);
        position
    }

    #[inline]
    pub fn remove(&mut self, position: Position) {
        let lost = self.bury(position);
        self.lower_border(Side::Left, lost[Side::Left]);
        self.lower_border(Side::Right, lost[Side::Right]);
    }

    /// The layout to have in order to add `extra` pairs. `None` past [`MAX_PAIRS`].
    pub fn layout_for(&self, extra: usize) -> Option<Layout> {
        Layout::holding(self.len(), extra, self.used as usize, self.capacity())
    }

    /// Drops the tombstones, in place.
    pub fn compact(&mut self) {
        let mut kept = 0;
        for at in self.first as usize..self.used as usize {
            self.pairs[kept] = self.pairs[at];
            kept += usize::from(self.pairs[at][Side::Left].is_live());
        }
        Side::BOTH.into_iter().for_each(|side| self.indexes[side].clear());
        self.index_packed_pairs();
    }

    /// The same map in a zeroed `block` of `layout.bytes()`. `order` has each live position once.
    pub fn moved_to<'new>(
        &self,
        layout: Layout,
        block: &'new mut [u8],
        order: impl Iterator<Item = Position>,
    ) -> Bimap<'new> {
        let (pairs, indexes) = layout.divide(block);
        for (place, position) in pairs[..self.len()].iter_mut().zip(order) {
            *place = self.pairs[position as usize];
        }
        let (indexes, len, borders) = (indexes.map(Index::new), self.len, self.borders);
        let mut moved = Bimap { pairs, indexes, len, borders, ..Bimap::new(self.seed) };
        moved.index_packed_pairs();
        moved
    }

    /// Starts afresh from `pairs[..len]` and empty indexes.
    fn index_packed_pairs(&mut self) {
        (self.used, self.first) = (self.len, 0);
        for side in Side::BOTH {
            let tokens = (0..).zip(self.pairs[..self.len()].iter().map(|pair| pair[side]));
            self.indexes[side].fill(self.seed, self.pairs.len(), tokens);
            self.replaced[side].0 = Token::NONE;
        }
    }

    /// Returns the pair as it was.
    #[inline]
    fn bury(&mut self, position: Position) -> Pair {
        let pair = self.pairs[position as usize];
        self.pairs[position as usize] = pair.map(Token::dead);
        self.len -= 1;
        if position == self.first {
            self.first = self.next_live(position).unwrap_or(self.used);
        }
        pair
    }

    /// Always writes the token, as one that is there already may have a new note.
    #[inline(always)]
    fn replace(&mut self, side: Side, position: Position, new: Lookup) {
        let old = std::mem::replace(&mut self.pairs[position as usize][side], new.token);
        if new.position() != Some(position) {
            self.indexes[side].remove(old, position);
            self.replaced[side] = (old, position);
            self.index(side, position, new);
            self.lower_border(side, old);
        }
    }

    /// Indexes a token that was just written. It takes over the entry of its tombstone.
    #[inline(always)]
    fn index(&mut self, side: Side, position: Position, new: Lookup) {
        if let Some(entry) = new.entry {
            self.pairs[entry.position as usize][side] = Token::NONE;
            self.indexes[side].repoint(entry, position);
        } else if self.indexes[side].insert(new.token, position).is_err() {
            self.reindex(side);
        }
        if !new.is_live {
            self.raise_border(side, new.token);
        }
    }

    /// A first key gets a new window. Otherwise the side stays hashed until its pairs move, so
    /// that this O(n) step happens once in that time.
    #[cold]
    fn reindex(&mut self, side: Side) {
        let tokens = (0..self.used).zip(self.pairs.iter().map(|pair| pair[side]));
        let tokens = tokens.filter(|(_, token)| !token.is_same_key(Token::NONE));
        if self.used == 1 {
            self.indexes[side].fill(self.seed, self.pairs.len(), tokens);
        } else {
            self.indexes[side].rehash(self.seed, tokens);
        }
    }
}
