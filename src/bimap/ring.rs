//! Moving values among keys, which stay where they are.
//!
//! A *ring* is a sequence of pairs, its *members*. In a *rotation* each member takes the value of
//! the next, and the last takes the value of the first. So rotating the ring of the keys 1 to 3
//! turns the list `a b c` into `b c a`, and rotating a ring of two members swaps their values.

use super::{Bimap, Position, Side};

/// A *sweep* is one pass over a whole index. Finding one value takes about as long as a sweep takes
/// for this many pairs.
const SWEPT_PER_LOOKUP: usize = 16;

#[derive(Clone, Copy)]
pub struct Ring {
    key_side: Side,
    /// Member `i` is known by the number `first + i * step`.
    first: i64,
    step: i64,
    known_by: KnownBy,
    len: u32,
}

/// What the number of a member means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KnownBy {
    /// This suits any integer keys, but costs a lookup for each member.
    Key,
    /// This suits a swap, and keys that stand in a row, as those of most lists do. It saves a
    /// quarter of the time to shift the items of a list, and half together with the sweep.
    Position,
}

/// The error for a ring that would include a key which is not in the map.
#[derive(Debug, PartialEq)]
pub struct AbsentKey(pub i64);

impl Ring {
    /// The ring of the pairs at two positions, which may be the same.
    pub fn of_two(key_side: Side, one: Position, other: Position) -> Self {
        Self {
            key_side,
            first: one.into(),
            step: i64::from(other) - i64::from(one),
            known_by: KnownBy::Position,
            len: if one == other { 1 } else { 2 },
        }
    }

    /// The ring of the pairs with the keys `low` to `high`. They must be positive and in order. The
    /// error has the lowest absent key.
    pub fn of_keys(bimap: &Bimap, key_side: Side, low: i64, high: i64) -> Result<Self, AbsentKey> {
        let position_of = |key| bimap.position_of_integer(key_side, key).ok_or(AbsentKey(key));
        let start = position_of(low)?;
        // A count above `u32::MAX` is capped. So many keys cannot all be present anyway.
        let len = u32::try_from(high - low + 1).unwrap_or(u32::MAX);
        let by_key = Self { key_side, first: low, step: 1, known_by: KnownBy::Key, len };
        if bimap.has_keys_in_a_row(key_side, start, low, len) {
            return Ok(Self { first: start.into(), known_by: KnownBy::Position, ..by_key });
        }
        for key in low..=high {
            position_of(key)?;
        }
        Ok(by_key)
    }

    /// Lengthens a ring of the keys from `low` by the pair with the next key, which is at
    /// `position`. If that pair does not continue the row, the members are known by their keys from
    /// then on.
    pub fn extended(self, low: i64, position: Position) -> Self {
        let longer = Self { len: self.len + 1, ..self };
        let continues_row =
            self.known_by == KnownBy::Position && self.number(self.len) == i64::from(position);
        if continues_row { longer } else { Self { first: low, known_by: KnownBy::Key, ..longer } }
    }

    /// The same members in the opposite order, so that a rotation moves the values the other way.
    pub fn reversed(self) -> Self {
        Self { first: self.number(self.len - 1), step: -self.step, ..self }
    }

    /// The number of members, which is at least one.
    pub fn len(self) -> u32 {
        self.len
    }

    /// The position of a member. Members are counted from 0.
    #[inline]
    pub fn position(self, bimap: &Bimap, member: u32) -> Position {
        let number = self.number(member);
        match self.known_by {
            KnownBy::Position => number as Position,
            KnownBy::Key => {
                bimap.position_of_integer(self.key_side, number).expect("a ring's keys are present")
            }
        }
    }

    fn number(self, member: u32) -> i64 {
        self.first + i64::from(member) * self.step
    }

    /// Whether each member stands next to the one before.
    fn is_row(self) -> bool {
        self.known_by == KnownBy::Position && self.step.abs() == 1
    }
}

impl Bimap<'_> {
    #[inline]
    pub fn rotate(&mut self, ring: Ring) {
        let value_side = !ring.key_side;
        let first = ring.position(self, 0);
        let last = ring.position(self, ring.len - 1);
        let first_value = self.token(value_side, first);
        // The cell is found now, because another value is about to get the same position.
        let first_cell = self.indexes[value_side].cell_of(first_value, first);

        if ring.is_row() && ring.len as usize > self.capacity() / SWEPT_PER_LOOKUP {
            self.pass_values_by_sweep(value_side, first, last);
        } else {
            self.pass_values_one_by_one(ring);
        }

        self.indexes[value_side].set_cell(first_cell, last);
        self.set_token(value_side, last, first_value);
    }

    /// Gives each member but the last the value of the next member.
    #[inline]
    fn pass_values_one_by_one(&mut self, ring: Ring) {
        let value_side = !ring.key_side;
        let mut to = ring.position(self, 0);
        for member in 1..ring.len {
            let from = ring.position(self, member);
            let value = self.token(value_side, from);
            let cell = self.indexes[value_side].cell_of(value, from);
            self.indexes[value_side].set_cell(cell, to);
            self.set_token(value_side, to, value);
            to = from;
        }
    }

    /// Does the same for a long row of members, from the position `first` up or down to `last`. It
    /// corrects the index in one sweep, in place of a lookup for each value. That saves a third of
    /// the time to shift the items of a list.
    #[inline(never)]
    fn pass_values_by_sweep(&mut self, value_side: Side, first: Position, last: Position) {
        if first < last {
            self.indexes[value_side].shift(first + 1..last + 1, -1);
            let row = &mut self.pairs[first as usize..=last as usize];
            for to in 0..row.len() - 1 {
                row[to][value_side] = row[to + 1][value_side];
            }
        } else {
            self.indexes[value_side].shift(last..first, 1);
            let row = &mut self.pairs[last as usize..=first as usize];
            for to in (1..row.len()).rev() {
                row[to][value_side] = row[to - 1][value_side];
            }
        }
    }

    /// Whether the `len` positions from `start` hold live pairs with the keys `low`, `low + 1` and
    /// so on.
    fn has_keys_in_a_row(&self, side: Side, start: Position, low: i64, len: u32) -> bool {
        if len > self.end - start {
            return false;
        }
        let last = start + (len - 1);
        let row = &self.pairs[start as usize..=last as usize];
        for (pair, offset) in row.iter().zip(0..) {
            if pair[side].unpacked().as_integer() != Some(low + offset) {
                return false;
            }
        }
        // A tombstone keeps its key, so the row might still have one.
        let live_before_last = self.rank(last) - self.rank(start);
        self.is_live(last) && live_before_last == row.len() - 1
    }
}
