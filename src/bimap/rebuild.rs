//! Moving the pairs to new positions or to a new block, and building the indexes anew.

use super::index::Index;
use super::{Bimap, BySide, Layout, NextId, Pair, Position, Side, Token};

impl Bimap<'_> {
    /// The layout that the map should have in order to add `extra` pairs. It is `None` if they
    /// would be more than [`MAX_PAIRS`](super::MAX_PAIRS).
    pub fn layout_for(&self, extra: usize) -> Option<Layout> {
        Layout::holding(self.len(), extra, self.end as usize, self.capacity())
    }

    /// Drops all pairs and forgets their ids, and keeps the block.
    pub fn clear(&mut self) {
        self.len = 0;
        self.borders = BySide::default();
        self.next_ids = BySide::default();
        self.compact();
    }

    /// Drops the tombstones, and keeps the block.
    pub fn compact(&mut self) {
        self.pack();
        self.index_packed_pairs();
    }

    /// Drops the tombstones, and gives the pairs the keys `first`, `first + 1` and so on.
    pub fn renumber(&mut self, side: Side, first: i64) {
        self.pack();
        for position in 0..self.len {
            self.set_token(side, position, Token::integer(first + i64::from(position)));
        }
        self.index_packed_pairs();
        self.next_ids[side] = NextId::at(first.saturating_add(self.len.into()));
        self.settle_border(side);
    }

    /// Puts the pairs in another order, within the same block. The pair at each position in turn
    /// changes places with that at the next of the `partners`. The map must have no tombstones.
    pub fn exchange_pairs(&mut self, partners: impl Iterator<Item = Position>) {
        assert!(!self.has_tombstones(), "a tombstone might change places");
        let pairs = &mut self.pairs[..self.len as usize];
        for (position, partner) in partners.enumerate() {
            pairs.swap(position, partner as usize);
        }
        for side in Side::BOTH {
            self.indexes[side].clear();
        }
        self.index_packed_pairs();
    }

    /// The same map in a zeroed `block` of `layout.bytes()`. `order` gives the position of each
    /// live pair once, in the order that the pairs are to have.
    pub fn moved_to<'new>(
        &self,
        layout: Layout,
        block: &'new mut [u8],
        order: impl Iterator<Item = Position>,
    ) -> Bimap<'new> {
        let parts = layout.divide(block);
        for (new_pair, position) in parts.pairs[..self.len()].iter_mut().zip(order) {
            *new_pair = self.pairs[position as usize];
        }
        let mut moved = Bimap {
            pairs: parts.pairs,
            indexes: parts.buckets.map(Index::new),
            tombstones: parts.tombstones,
            len: self.len,
            borders: self.borders,
            next_ids: self.next_ids,
            is_sorted: self.is_sorted,
            ..Bimap::new(self.seed)
        };
        moved.index_packed_pairs();
        moved
    }

    /// Moves the live pairs to the start of the array, and empties the indexes.
    fn pack(&mut self) {
        let mut from = 0;
        for new_position in 0..self.len() {
            let old_position = self.next_live(from).expect("len counts the live pairs");
            self.pairs[new_position] = self.pairs[old_position as usize];
            from = old_position + 1;
        }
        self.tombstones.clear();
        for side in Side::BOTH {
            self.indexes[side].clear();
        }
    }

    /// Fills the empty indexes from the first `len` pairs, which become the only ones in use.
    fn index_packed_pairs(&mut self) {
        self.end = self.len;
        self.last_replaced = BySide::default();
        for side in Side::BOTH {
            let keys = positions_and_keys(&self.pairs[..self.len as usize], side);
            self.indexes[side].fill(self.seed, self.pairs.len(), keys);
        }
    }

    /// Builds the index of `side` anew, after it has refused a key that lies outside its window.
    ///
    /// If that is the map's first key, the index gets a window around it. Otherwise the index
    /// becomes a hash table. It stays one until the pairs move, so that this O(n) step is rare.
    #[cold]
    pub(super) fn reindex(&mut self, side: Side) {
        let pairs_in_use = &self.pairs[..self.end as usize];
        let keys = positions_and_keys(pairs_in_use, side).filter(|(_, key)| !key.is_none());
        if self.end == 1 {
            self.indexes[side].fill(self.seed, self.pairs.len(), keys);
        } else {
            self.indexes[side].become_hashed(self.seed, keys);
        }
    }
}

fn positions_and_keys(
    pairs: &[Pair],
    side: Side,
) -> impl Iterator<Item = (Position, Token)> + Clone {
    let keys = pairs.iter().map(move |pair| pair[side].unpacked());
    (0..).zip(keys)
}
