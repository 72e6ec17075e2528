//! Adding, editing and deleting one pair. No other pair changes its position.

use super::lookup::Holder;
use super::{Bimap, Lookup, Position, ReplacedKey, Side, Token};

impl Bimap<'_> {
    /// Adds a pair of an absent `key`, on `side`, and an absent `value`. The map must have unused
    /// capacity.
    #[inline(always)]
    pub fn append(&mut self, side: Side, key: Lookup, value: Lookup) -> Position {
        let position = self.use_new_position();
        self.count_new_pair();
        self.set_token(side, position, key.token);
        self.set_token(!side, position, value.token);
        self.add_to_index(side, position, key);
        self.gain_key(side, key.token);
        self.add_to_index(!side, position, value);
        self.gain_key(!side, value.token);
        position
    }

    /// Gives `value` to the pair at `position`, which has `key` on `side`. If another pair has that
    /// value, it is evicted.
    #[inline(always)]
    pub fn edit(&mut self, side: Side, position: Position, key: Token, value: Lookup) {
        let old_value = self.token(!side, position);
        // The key is written too, since it may have a new label.
        self.set_token(side, position, key);
        self.set_token(!side, position, value.token);
        if value.position() == Some(position) {
            return;
        }
        self.indexes[!side].remove(old_value, position);
        self.last_replaced[!side] = Some(ReplacedKey { token: old_value.packed(), position });
        self.add_to_index(!side, position, value);
        if let Some(evicted) = value.position() {
            self.make_tombstone(evicted);
            self.mark_vacancy(side, evicted);
            self.lower_border(side, self.token(side, evicted));
        } else {
            self.gain_key(!side, value.token);
        }
        self.lower_border(!side, old_value);
    }

    #[inline]
    pub fn remove(&mut self, position: Position) {
        self.make_tombstone(position);
        self.lower_border(Side::Left, self.token(Side::Left, position));
        self.lower_border(Side::Right, self.token(Side::Right, position));
    }

    /// The position that `key` had, if it was an item of a list and was deleted from that list's
    /// end. In a list the key 1 is at position 0, the key 2 at position 1, and so on.
    #[inline]
    pub fn vacated_position(&self, key: Lookup) -> Option<Position> {
        let position = key.tombstone()?;
        let was_item = key.token.as_integer() == Some(i64::from(position) + 1);
        (was_item && self.has_only_tombstones_from(position)).then_some(position)
    }

    #[inline(never)]
    pub(super) fn has_only_tombstones_from(&self, position: Position) -> bool {
        self.next_live(position).is_none()
    }

    /// Frees the positions from `end` on, which must all hold tombstones.
    pub fn truncate(&mut self, end: Position) {
        for position in end..self.end {
            self.tombstones.remove(position);
            for side in Side::BOTH {
                let token = self.token(side, position);
                if !token.is_none() {
                    self.indexes[side].remove(token, position);
                }
            }
        }
        self.end = end;
        for side in Side::BOTH {
            if self.last_replaced[side].is_some_and(|replaced| replaced.position >= end) {
                self.last_replaced[side] = None;
            }
        }
    }

    #[inline]
    fn make_tombstone(&mut self, position: Position) {
        self.tombstones.add(position);
        self.len -= 1;
    }

    #[inline]
    pub(super) fn use_new_position(&mut self) -> Position {
        self.end_vacancies();
        self.end += 1;
        self.end - 1
    }

    #[inline]
    pub(super) fn count_new_pair(&mut self) {
        self.len += 1;
        self.is_sorted = false;
    }

    /// Takes account of a key that `side` did not have before, and that is indexed by now.
    #[inline(always)]
    pub(super) fn gain_key(&mut self, side: Side, key: Token) {
        let Some(key) = key.as_integer() else { return };
        self.raise_next_id(side, key);
        self.raise_border(side, key);
    }

    /// Indexes a key that was just written at `position`.
    #[inline(always)]
    pub(super) fn add_to_index(&mut self, side: Side, position: Position, key: Lookup) {
        match key.holder {
            // The new position takes over the cell of the old holder, which ends as a tombstone.
            Holder::LivePair { cell, position: old }
            | Holder::Tombstone { cell, position: old }
            | Holder::Vacancy { cell, position: old } => {
                self.set_token(side, old, Token::NONE);
                self.indexes[side].set_cell(cell, position);
            }
            Holder::Nobody { hash } => {
                if self.indexes[side].insert(key.token, Some(hash), position).is_err() {
                    self.reindex(side);
                }
            }
        }
    }
}
