//! Keeping the place of an evicted key, so that a list stays in order while its items move.
//!
//! Lua moves an item by writing it under a second key, which evicts the first. A later write then
//! gives the first key another item. So the tombstone of an evicted integer key is a *vacancy*: if
//! that key comes back, it gets its old position.
//!
//! A vacancy lasts for one *era*, which ends when the map next uses a new position. Only then may
//! the map have to drop its tombstones, so the order never depends on how much room the map has. A
//! vacancy has the number of its era in place of the value that it has lost. So a new era ends all
//! vacancies in O(1).

use super::lookup::Holder;
use super::{Bimap, Lookup, Position, Side, Token};

/// The label on the mark of a vacancy that the last item has left by moving up.
const MOVED_UP: u8 = 1;

impl Bimap<'_> {
    /// Completes the lookup of a `key` that is to be written, with the position that is kept for it.
    #[inline(always)]
    pub fn with_vacancy(&self, side: Side, key: Lookup) -> Lookup {
        if let Holder::Tombstone { cell, position } = key.holder
            && let Some(integer) = key.token.as_integer()
            && self.token(!side, position).is_same_key(self.vacancy_mark())
            && self.suits_list(side, integer, position)
        {
            return Lookup { holder: Holder::Vacancy { cell, position }, ..key };
        }
        key
    }

    /// Whether `key` at `position` would not stand before the key that is one lower. A list that
    /// has come into order by evicting its last key must stay so when that key comes back.
    #[inline(always)]
    fn suits_list(&self, side: Side, key: i64, position: Position) -> bool {
        let lower_key = key.checked_sub(1).and_then(|key| self.position_of_integer(side, key));
        lower_key.is_none_or(|lower_position| lower_position < position)
    }

    pub fn end_vacancies(&mut self) {
        self.era += 1;
    }

    /// Whether an absent `key` is about to take the `value` of the last pair, whose key is one
    /// lower. `table.insert` begins with such a write, and its next write is to that lower key.
    #[inline(always)]
    pub fn moves_last_item_up(&self, side: Side, key: Token, value: Lookup) -> bool {
        let Some(position) = value.position() else { return false };
        let old_key = self.token(side, position).as_integer();
        let next_key = old_key.and_then(|key| key.checked_add(1));
        next_key.is_some()
            && next_key == key.as_integer()
            && self.has_only_tombstones_from(position + 1)
    }

    /// Keeps a new position, after all others, for an absent `key` that is to take the last item.
    /// The map must have unused capacity.
    pub fn append_vacancy(&mut self, side: Side, key: Token) {
        let key = self.lookup(side, key);
        let position = self.use_new_position();
        self.tombstones.add(position);
        self.set_token(side, position, key.token);
        self.mark_vacancy(side, position);
        self.add_to_index(side, position, key);
    }

    /// Puts `key` back in its `vacancy`, with `value`. If another pair has that value, it is
    /// evicted.
    #[inline(always)]
    pub fn fill_vacancy(&mut self, side: Side, vacancy: Position, key: Token, value: Lookup) {
        self.set_token(side, vacancy, key);
        self.set_token(!side, vacancy, value.token);
        self.add_to_index(!side, vacancy, value);
        if let Some(evicted) = value.position() {
            self.mark_vacancy(side, evicted);
            if vacancy + 1 == self.end && self.moves_last_item_up(side, key, value) {
                self.set_token(!side, evicted, self.vacancy_mark().with_label(MOVED_UP));
            }
            self.tombstones.relocate(vacancy, evicted);
            self.gain_key(side, key);
            self.lower_border(side, self.token(side, evicted));
        } else {
            self.tombstones.remove(vacancy);
            self.count_new_pair();
            self.gain_key(side, key);
            self.gain_key(!side, value.token);
        }
    }

    /// Where a step from the absent `key`, which has this `tombstone`, starts. If its item was the
    /// last and has moved up, that is where the item went, as after a rename. A loop of such steps
    /// would otherwise meet that item for ever.
    pub(super) fn start_of_step(&self, side: Side, key: Token, tombstone: Position) -> Position {
        let mark = self.token(!side, tombstone);
        if mark.is_none()
            && mark.label() == MOVED_UP
            && let Some(new_key) = key.as_integer().and_then(|key| key.checked_add(1))
        {
            let new_key = self.lookup(side, Token::integer(new_key));
            return new_key.position().or(new_key.tombstone()).unwrap_or(tombstone);
        }
        tombstone
    }

    /// Marks the tombstone of a key that was just evicted from `side`.
    #[inline]
    pub(super) fn mark_vacancy(&mut self, side: Side, position: Position) {
        self.set_token(!side, position, self.vacancy_mark());
    }

    fn vacancy_mark(&self) -> Token {
        Token::new(Token::NONE.class(), self.era)
    }
}
