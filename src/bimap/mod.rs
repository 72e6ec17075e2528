//! The one-to-one map itself: safe Rust that knows nothing of Lua and never allocates.
//!
//! Invariants:
//!
//! - `pairs[..used]` is in order. `len` of them are live, and the rest are the tombstones
//!   that `gaps` knows.
//! - A side's index holds exactly the positions whose token is not [`Token::NONE`], and no key
//!   twice. So a deleted key can be found, as in a Lua table, until it comes back.
//! - A pair keeps its position until it is compacted, renumbered or moved to another block.

mod border;
mod buckets;
mod gaps;
mod index;
mod layout;
mod order;
mod ring;
mod side;
#[cfg(test)]
mod tests;
mod token;

use gaps::Gaps;
use index::{Index, Search};
pub use layout::{Layout, MAX_PAIRS};
pub use order::Cursor;
pub use ring::Ring;
pub use side::{BySide, Side};
use token::Packed;
pub use token::Token;

type Pair = BySide<Packed>;

/// Where a pair stands in the order, tombstones counted.
pub type Position = u32;

pub struct Bimap<'block> {
    pairs: &'block mut [Pair],
    indexes: BySide<Index<'block>>,
    seed: u64,
    used: Position,
    len: u32,
    gaps: Gaps<'block>,
    borders: BySide<i64>,
    /// The last key that each side had replaced, and where it stood. Such a key has no tombstone.
    replaced: BySide<(Packed, Position)>,
}

const NOWHERE: Position = Position::MAX;

/// What one side knows of a token. It holds until the map next changes.
///
/// It uses `NOWHERE` in place of `Option`s, with which a write takes more instructions.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub token: Token,
    /// Where the index has it, if it is at `indexed`, and otherwise its hash.
    cell_or_hash: u64,
    /// Its pair or its tombstone.
    indexed: Position,
    live: Position,
}

impl Lookup {
    /// Without a search, so it must not be stored.
    pub const fn absent(token: Token) -> Self {
        Self { token, cell_or_hash: 0, indexed: NOWHERE, live: NOWHERE }
    }

    /// The pair that holds the token.
    pub fn position(self) -> Option<Position> {
        (self.live != NOWHERE).then_some(self.live)
    }

    pub fn is_present(self) -> bool {
        self.live != NOWHERE
    }

    /// Whether both are in one pair, or both absent.
    pub fn agrees_with(self, other: Self) -> bool {
        self.live == other.live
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
            gaps: Gaps::default(),
            borders: BySide::default(),
            replaced: BySide::from_fn(|_| (Token::NONE.packed(), 0)),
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
    pub fn unused_capacity(&self) -> usize {
        self.capacity() - self.used as usize
    }

    pub fn has_tombstones(&self) -> bool {
        self.len < self.used
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn token(&self, side: Side, position: Position) -> Token {
        self.pairs[position as usize][side].token()
    }

    /// The token on `side`, and then its partner.
    pub fn pair(&self, side: Side, position: Position) -> [Token; 2] {
        let pair = &self.pairs[position as usize];
        [pair[side].token(), pair[!side].token()]
    }

    #[inline(always)]
    pub fn lookup(&self, side: Side, token: Token) -> Lookup {
        let is_match = move |at| self.token(side, at).is_same_key(token);
        self.describe(token, self.indexes[side].find(token, is_match))
    }

    /// For a token that is only a digest. `confirm` tells whether a live pair holds the real key.
    #[inline]
    pub fn lookup_digest(
        &self,
        side: Side,
        token: Token,
        confirm: impl Fn(Position) -> bool,
    ) -> Lookup {
        self.describe(token, self.find_digest(side, token, confirm))
    }

    #[inline(never)]
    fn find_digest(&self, side: Side, token: Token, confirm: impl Fn(Position) -> bool) -> Search {
        let is_match = |at| self.token(side, at).is_same_key(token);
        let index = &self.indexes[side];
        let live = index.find(token, |at| is_match(at) && self.is_live(at) && confirm(at));
        live.or_else(|_| index.find(token, |at| is_match(at) && !self.is_live(at)))
    }

    #[inline]
    fn describe(&self, token: Token, search: Search) -> Lookup {
        match search {
            Ok((cell, indexed)) => {
                let live = if self.is_live(indexed) { indexed } else { NOWHERE };
                Lookup { token, cell_or_hash: cell as u64, indexed, live }
            }
            Err(hash) => Lookup { cell_or_hash: hash, ..Lookup::absent(token) },
        }
    }

    /// Adds a pair of an absent `key`, on `side`, and an absent `value`. Needs unused capacity.
    #[inline(always)]
    pub fn append(&mut self, side: Side, key: Lookup, value: Lookup) -> Position {
        let position = self.used;
        let pair = &mut self.pairs[position as usize];
        (pair[side], pair[!side]) = (key.token.packed(), value.token.packed());
        (self.used, self.len) = (position + 1, self.len + 1);
        self.index(side, position, key);
        self.index(!side, position, value);
        position
    }

    /// A faster [`append`](Self::append) of the next key, while the left keys are 1, 2, 3 in order.
    #[inline]
    pub fn append_to_list(&mut self, value: Lookup) -> Position {
        let (position, key) = (self.used, Token::integer(i64::from(self.used) + 1));
        self.pairs[position as usize] = Side::Left.arrange(key.packed(), value.token.packed());
        (self.used, self.len) = (position + 1, position + 1);
        self.borders[Side::Left] = self.used.into();
        if self.indexes[Side::Left].insert(key, None, position).is_err() {
            self.reindex(Side::Left);
        }
        self.index(Side::Right, position, value);
        position
    }

    /// Gives `value` to the pair that has `key` on `side`, and evicts any other pair that has it.
    #[inline(always)]
    pub fn edit(&mut self, side: Side, key: Lookup, value: Lookup) {
        let pair = &mut self.pairs[key.live as usize];
        let old = pair[!side];
        // A token that is there already may have a new label.
        (pair[side], pair[!side]) = (key.token.packed(), value.token.packed());
        if key.agrees_with(value) {
            return;
        }
        self.indexes[!side].remove(old.token(), key.live);
        self.replaced[!side] = (old, key.live);
        if value.is_present() {
            self.bury(value.live);
            self.lower_border(side, self.token(side, value.live));
        }
        self.index(!side, key.live, value);
        self.lower_border(!side, old.token());
    }

    #[inline(always)]
    pub fn remove(&mut self, position: Position) {
        self.bury(position);
        self.lower_border(Side::Left, self.token(Side::Left, position));
        self.lower_border(Side::Right, self.token(Side::Right, position));
    }

    /// Where an absent key stood, if it was deleted from the end of a list: that position is the
    /// key less one, and no live pair follows.
    #[inline]
    pub fn vacated(&self, key: Lookup) -> Option<Position> {
        let at = key.indexed;
        let was_item = at != NOWHERE && key.token.as_integer() == Some(i64::from(at) + 1);
        (was_item && self.ends_before(at)).then_some(at)
    }

    /// Whether no live pair stands at `position` or after it.
    #[inline(never)]
    fn ends_before(&self, position: Position) -> bool {
        !self.is_live(self.used - 1) && self.next_live(position).is_none()
    }

    /// Frees the positions from `end` on, which must all hold tombstones.
    pub fn truncate(&mut self, end: Position) {
        for position in end..self.used {
            self.gaps.remove(position);
            for side in Side::BOTH {
                let token = self.token(side, position);
                if !token.is_same_key(Token::NONE) {
                    self.indexes[side].remove(token, position);
                }
            }
        }
        self.used = end;
        for side in Side::BOTH {
            if self.replaced[side].1 >= end {
                self.replaced[side].0 = Token::NONE.packed();
            }
        }
    }

    /// The layout to have in order to add `extra` pairs. `None` past [`MAX_PAIRS`].
    pub fn layout_for(&self, extra: usize) -> Option<Layout> {
        Layout::holding(self.len(), extra, self.used as usize, self.capacity())
    }

    /// Drops all pairs, in place.
    pub fn clear(&mut self) {
        (self.len, self.borders) = (0, BySide::default());
        self.compact();
    }

    /// Drops the tombstones, in place.
    pub fn compact(&mut self) {
        self.pack();
        self.index_packed_pairs();
    }

    /// Drops the tombstones, and gives the pairs the keys `first`, `first + 1` and so on.
    pub fn renumber(&mut self, side: Side, first: i64) {
        self.pack();
        for (offset, pair) in (0..).zip(&mut self.pairs[..self.len as usize]) {
            pair[side] = Token::integer(first + offset).packed();
        }
        self.index_packed_pairs();
        self.borders[side] = 0;
        self.raise_border_to_top(side);
    }

    /// Moves the live pairs together, and empties the indexes.
    fn pack(&mut self) {
        let mut from = 0;
        for kept in 0..self.len() {
            let position = self.next_live(from).expect("len counts the live pairs");
            (self.pairs[kept], from) = (self.pairs[position as usize], position + 1);
        }
        self.gaps.clear();
        Side::BOTH.into_iter().for_each(|side| self.indexes[side].clear());
    }

    /// The same map in a zeroed `block` of `layout.bytes()`. `order` has each live position once.
    pub fn moved_to<'new>(
        &self,
        layout: Layout,
        block: &'new mut [u8],
        order: impl Iterator<Item = Position>,
    ) -> Bimap<'new> {
        let (pairs, indexes, gaps) = layout.divide(block);
        for (place, position) in pairs[..self.len()].iter_mut().zip(order) {
            *place = self.pairs[position as usize];
        }
        let (indexes, len, borders) = (indexes.map(Index::new), self.len, self.borders);
        let mut moved = Bimap { pairs, indexes, gaps, len, borders, ..Bimap::new(self.seed) };
        moved.index_packed_pairs();
        moved
    }

    /// Starts afresh from `pairs[..len]` and empty indexes.
    fn index_packed_pairs(&mut self) {
        self.used = self.len;
        for side in Side::BOTH {
            let tokens = (0..).zip(self.pairs[..self.len()].iter().map(|pair| pair[side].token()));
            self.indexes[side].fill(self.seed, self.pairs.len(), tokens);
            self.replaced[side].0 = Token::NONE.packed();
        }
    }

    #[inline]
    fn bury(&mut self, position: Position) {
        self.gaps.add(position);
        self.len -= 1;
    }

    /// Indexes a token that was just written. It takes over the entry of its tombstone.
    #[inline(always)]
    fn index(&mut self, side: Side, position: Position, new: Lookup) {
        if new.indexed != NOWHERE {
            self.pairs[new.indexed as usize][side] = Token::NONE.packed();
            self.indexes[side].repoint(new.cell_or_hash as usize, position);
        } else if self.indexes[side].insert(new.token, Some(new.cell_or_hash), position).is_err() {
            self.reindex(side);
        }
        if !new.is_present() {
            self.raise_border(side, new.token);
        }
    }

    /// A first key gets a new window. Otherwise the side stays hashed until its pairs move, so
    /// that this O(n) step happens once in that time.
    #[cold]
    fn reindex(&mut self, side: Side) {
        let tokens = (0..self.used).zip(self.pairs.iter().map(|pair| pair[side].token()));
        let tokens = tokens.filter(|(_, token)| !token.is_same_key(Token::NONE));
        if self.used == 1 {
            self.indexes[side].fill(self.seed, self.pairs.len(), tokens);
        } else {
            self.indexes[side].rehash(self.seed, tokens);
        }
    }
}
