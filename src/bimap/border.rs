//! The *border* of a side, which is what Lua's `#` gives: zero or an integer key, with the next
//! integer absent.
//!
//! Keys with gaps have several borders. The map stores one for each side, and only writes move it.
//!
//! A table's array doubles when it grows, so the keys 1, 2 and 4 give a table the length 4. A map
//! does the same: a border that is a power of two jumps to its double, if that is a key.

use super::{Bimap, Side, Token};

impl Bimap<'_> {
    pub fn border(&self, side: Side) -> i64 {
        self.borders[side]
    }

    /// Gives `side` the border that follows from its keys alone, whatever order they came in. That
    /// is the highest integer key, if more than half of the integers from 1 up to it are keys.
    /// Otherwise it is the key before the first gap.
    pub fn settle_border(&mut self, side: Side) {
        // A side that has never had an integer key has the border 0 already.
        if self.next_id(side).is_none() {
            return;
        }
        let (top, positive_keys) = self
            .integer_keys(side)
            .filter(|&key| key > 0)
            .fold((0, 0), |(top, count), key| (key.max(top), count + 1));
        self.borders[side] = if positive_keys > top / 2 {
            top
        } else {
            (1..=top).take_while(|&key| self.has_integer(side, key)).count() as i64
        };
    }

    /// Moves the border up, if the key that `side` has just gained continues the sequence.
    #[inline(always)]
    pub(super) fn raise_border(&mut self, side: Side, key: i64) {
        let border = self.borders[side];
        let doubles_border = border.wrapping_mul(2) == key && can_double(border);
        if key < 1 || (key - 1 != border && !doubles_border) {
            return;
        }
        let border_may_be_higher = self.may_have_key_above(side, key)
            && (can_double(key) || self.has_integer(side, key.saturating_add(1)));
        self.borders[side] = if border_may_be_higher { self.border_from(side, key) } else { key };
    }

    /// Moves the border down, if it is the key that `side` has just lost.
    #[inline]
    pub(super) fn lower_border(&mut self, side: Side, lost: Token) {
        let border = self.borders[side];
        if lost.as_integer() == Some(border) && border > 0 {
            self.borders[side] = self.border_below(side, border);
        }
    }

    /// A border at or above a key that is `present`. The search goes up in strides that double
    /// until it meets an absent key, and so takes O(log d) to go a distance of d.
    #[inline(never)]
    fn border_from(&self, side: Side, mut present: i64) -> i64 {
        let mut stride = 1_i64;
        while present < i64::MAX {
            let probe = present.saturating_add(stride);
            if self.has_integer(side, probe) {
                present = probe;
                stride = stride.saturating_mul(2);
                continue;
            }
            let border = self.border_between(side, present, probe);
            let double = border.saturating_mul(2);
            if !can_double(border) || !self.has_integer(side, double) {
                return border;
            }
            present = double;
            stride = 1;
        }
        present
    }

    /// A border below a key that is `absent`. The search goes down in strides that double.
    #[inline(never)]
    fn border_below(&self, side: Side, mut absent: i64) -> i64 {
        let mut stride = 1_i64;
        loop {
            let probe = (absent - stride).max(0);
            if probe == 0 || self.has_integer(side, probe) {
                return self.border_between(side, probe, absent);
            }
            absent = probe;
            stride = stride.saturating_mul(2);
        }
    }

    /// Finds a border by binary search, between a `present` key, or zero, and a higher `absent`
    /// one.
    #[inline]
    fn border_between(&self, side: Side, mut present: i64, mut absent: i64) -> i64 {
        while absent - present > 1 {
            let middle = present.midpoint(absent);
            if self.has_integer(side, middle) {
                present = middle;
            } else {
                absent = middle;
            }
        }
        present
    }

    #[inline(always)]
    fn has_integer(&self, side: Side, key: i64) -> bool {
        self.lookup(side, Token::integer(key)).is_present()
    }
}

/// Whether this border would jump to its double, which only 2, 4, 8 and so on do.
fn can_double(border: i64) -> bool {
    border > 1 && border.cast_unsigned().is_power_of_two()
}
