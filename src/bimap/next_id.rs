//! The *next id* of a side: an integer above every key that the side has had, so that an id which
//! was deleted never comes again. Only the user lowers it.

use super::{Bimap, Side};

#[derive(Clone, Copy)]
pub(super) struct NextId {
    /// It stops at `i64::MAX`, which is therefore never given out.
    id: i64,
    /// Whether the side has had an integer key, or has been renumbered.
    is_numbered: bool,
}

impl Default for NextId {
    fn default() -> Self {
        Self { id: 1, is_numbered: false }
    }
}

/// Why a side has no id to give out.
pub enum NoId {
    /// The side has pairs but is not numbered, so it is most likely the side of the names.
    NotNumbered,
    Exhausted,
}

/// The error for a next id that is not above all integer keys.
pub struct IdTooLow;

impl Bimap<'_> {
    /// The key for a new value.
    #[inline]
    pub fn id_to_give(&self, side: Side) -> Result<i64, NoId> {
        let NextId { id, is_numbered } = self.next_ids[side];
        if !is_numbered && self.len() > 0 {
            Err(NoId::NotNumbered)
        } else if id == i64::MAX {
            Err(NoId::Exhausted)
        } else {
            Ok(id)
        }
    }

    /// The next id, or `None` if the side is not numbered.
    pub fn next_id(&self, side: Side) -> Option<i64> {
        let NextId { id, is_numbered } = self.next_ids[side];
        is_numbered.then_some(id)
    }

    /// Gives `side` what [`next_id`](Self::next_id) has given for a map with the same keys.
    pub fn restore_next_id(&mut self, side: Side, id: Option<i64>) -> Result<(), IdTooLow> {
        let least_id = self.integer_keys(side).max().map(|key| key.saturating_add(1));
        if id < least_id {
            return Err(IdTooLow);
        }
        self.next_ids[side] = id.map_or_else(NextId::default, NextId::at);
        Ok(())
    }

    /// Lets a `key` that is being deleted be given out again, if it was the last one given.
    pub fn take_back_id(&mut self, side: Side, key: i64) {
        let next_id = &mut self.next_ids[side];
        if key.checked_add(1) == Some(next_id.id) {
            next_id.id = key;
        }
    }

    /// False only if `side` surely has no key above this one.
    #[inline(always)]
    pub(super) fn may_have_key_above(&self, side: Side, key: i64) -> bool {
        let id = self.next_ids[side].id;
        id == i64::MAX || id > key.saturating_add(1)
    }

    /// Moves the next id past a key that `side` has just gained.
    #[inline(always)]
    pub(super) fn raise_next_id(&mut self, side: Side, key: i64) {
        let next_id = &mut self.next_ids[side];
        next_id.is_numbered = true;
        if key >= next_id.id {
            next_id.id = key.saturating_add(1);
        }
    }
}

impl NextId {
    pub(super) fn at(id: i64) -> Self {
        Self { id, is_numbered: true }
    }
}
