//! Finding the pair that holds a token.

use super::index::Search;
use super::{Bimap, Position, Side, Token};

/// What one side knows of a token. It is right only until the map next changes.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub token: Token,
    pub(super) holder: Holder,
}

/// Which pair holds a token. `cell` and `hash` are those of the index's [`Search`].
#[derive(Clone, Copy)]
pub(super) enum Holder {
    LivePair {
        cell: usize,
        position: Position,
    },
    Tombstone {
        cell: usize,
        position: Position,
    },
    /// A tombstone whose position the key can have back. Only `with_vacancy` tells it apart.
    Vacancy {
        cell: usize,
        position: Position,
    },
    Nobody {
        hash: u64,
    },
}

impl Lookup {
    /// The lookup of [`Token::NONE`], which no pair holds.
    pub const NONE: Self = Self { token: Token::NONE, holder: Holder::Nobody { hash: 0 } };

    /// Whether a live pair holds the token.
    pub fn is_present(self) -> bool {
        self.position().is_some()
    }

    /// The position of the live pair that holds the token.
    pub fn position(self) -> Option<Position> {
        if let Holder::LivePair { position, .. } = self.holder { Some(position) } else { None }
    }

    /// The position that is kept for the token, if the lookup has been through
    /// [`with_vacancy`](Bimap::with_vacancy).
    pub fn vacancy(self) -> Option<Position> {
        if let Holder::Vacancy { position, .. } = self.holder { Some(position) } else { None }
    }

    /// The position of the deleted pair that held the token.
    pub fn tombstone(self) -> Option<Position> {
        if let Holder::Tombstone { position, .. } = self.holder { Some(position) } else { None }
    }
}

impl Bimap<'_> {
    #[inline]
    pub fn lookup(&self, side: Side, token: Token) -> Lookup {
        let is_match = move |position| self.token(side, position).is_same_key(token);
        let search = self.indexes[side].find(token, is_match);
        self.complete(token, search)
    }

    /// Looks up a token that is only a *digest*, or hash, of the real key, so that two keys may
    /// share it. `holds_key` tells whether the live pair at a position holds the real key.
    #[inline(always)]
    pub fn lookup_digest(
        &self,
        side: Side,
        digest: Token,
        holds_key: impl Fn(Position) -> bool,
    ) -> Lookup {
        let index = &self.indexes[side];
        let has_digest = |position| self.token(side, position).is_same_key(digest);
        let is_live_match =
            |position| has_digest(position) && self.is_live(position) && holds_key(position);
        let mut search = index.find(digest, is_live_match);
        if let Search::Absent { .. } = search {
            // A tombstone keeps only the digest, so it has no real key to compare.
            search = index.find(digest, |position| has_digest(position) && !self.is_live(position));
        }
        self.complete(digest, search)
    }

    #[inline]
    fn complete(&self, token: Token, search: Search) -> Lookup {
        let holder = match search {
            Search::Found { cell, position } if self.is_live(position) => {
                Holder::LivePair { cell, position }
            }
            Search::Found { cell, position } => Holder::Tombstone { cell, position },
            Search::Absent { hash } => Holder::Nobody { hash },
        };
        Lookup { token, holder }
    }

    /// The position of the live pair that has an integer `key` on `side`.
    pub fn position_of_integer(&self, side: Side, key: i64) -> Option<Position> {
        self.lookup(side, Token::integer(key)).position()
    }

    /// Where `key` stands, or where it stood if it was deleted or is the last key that an edit has
    /// replaced.
    pub fn last_known_position(&self, side: Side, key: Lookup) -> Option<Position> {
        if let Some(position) = key.position() {
            return Some(position);
        }
        if let Some(tombstone) = key.tombstone() {
            return Some(self.start_of_step(side, key.token, tombstone));
        }
        let replaced = self.last_replaced[side]?;
        replaced.token.unpacked().is_same_key(key.token).then_some(replaced.position)
    }
}
