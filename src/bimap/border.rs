//! The length of a side seen as a sequence. Only writes move it, so reading it changes nothing.

use super::{Bimap, Pair, Side, Token};

impl Bimap<'_> {
    /// An integer that is a key or zero, while its successor is no key.
    pub fn border(&self, side: Side) -> i64 {
        self.borders[side]
    }

    /// Ends a load. Where positive integers fill more than half of the range up to the highest,
    /// that becomes the border, so that no id in a gap is given out again.
    pub fn raise_borders_to_top(&mut self) {
        Side::BOTH.into_iter().for_each(|side| self.raise_border_to_top(side));
    }

    pub(super) fn raise_border_to_top(&mut self, side: Side) {
        let (id, border) =
            (|pair: &Pair| pair[side].token().as_integer().unwrap_or(0), self.borders[side]);
        // Tombstones are counted too, so this is only a bound. But it is quick, and settles a list.
        if self.pairs[..self.used as usize].iter().map(id).fold(0, i64::max) <= border {
            return;
        }
        let ids = self.positions().map(|at| id(&self.pairs[at as usize])).filter(|&id| id > 0);
        let (count, top) = ids.fold((0, 0), |(count, top), id| (count + 1, id.max(top)));
        if count > top / 2 {
            self.borders[side] = top;
        }
    }

    /// Follows a key that `side` has just gained.
    #[inline(always)]
    pub(super) fn raise_border(&mut self, side: Side, gained: Token) {
        let (border, Some(key)) = (self.borders[side], gained.as_integer()) else { return };
        if key == border.wrapping_add(1) || key == border.wrapping_mul(2) {
            // Most appends are settled by one look at an array.
            if key > 0
                && key & (key - 1) != 0
                && key != border.wrapping_mul(2)
                && self.indexes[side].surely_lacks(key.wrapping_add(1))
            {
                self.borders[side] = key;
            } else {
                self.extend_border(side, key);
            }
        }
    }

    /// Follows a key that `side` has just lost.
    #[inline(always)]
    pub(super) fn lower_border(&mut self, side: Side, lost: Token) {
        if lost.as_integer() == Some(self.borders[side]) && self.borders[side] > 0 {
            self.borders[side] = self.border_below(side, self.borders[side]);
        }
    }

    #[inline(never)]
    fn extend_border(&mut self, side: Side, key: i64) {
        let border = self.borders[side];
        if key > 0 && (key - 1 == border || Some(key) == doubled(border)) {
            self.borders[side] = self.border_from(side, key);
        }
    }

    fn has(&self, side: Side, key: i64) -> bool {
        self.lookup(side, Token::integer(key)).is_present()
    }

    fn border_from(&self, side: Side, mut present: i64) -> i64 {
        let mut stride = 1_i64;
        while present < i64::MAX {
            let probe = present.saturating_add(stride);
            if self.has(side, probe) {
                (present, stride) = (probe, stride.saturating_mul(2));
                continue;
            }
            present = self.bisect(side, present, probe);
            match doubled(present) {
                Some(double) if self.has(side, double) => (present, stride) = (double, 1),
                _ => break,
            }
        }
        present
    }

    #[inline(never)]
    fn border_below(&self, side: Side, mut absent: i64) -> i64 {
        let mut stride = 1_i64;
        loop {
            let probe = (absent - stride).max(0);
            if probe == 0 || self.has(side, probe) {
                return self.bisect(side, probe, absent);
            }
            (absent, stride) = (probe, stride.saturating_mul(2));
        }
    }

    fn bisect(&self, side: Side, mut present: i64, mut absent: i64) -> i64 {
        while absent - present > 1 {
            let middle = present.midpoint(absent);
            if self.has(side, middle) { present = middle } else { absent = middle }
        }
        present
    }
}

/// As in a table, whose array doubles, a border at a power of two extends to a key at the next.
fn doubled(border: i64) -> Option<i64> {
    (border & border.wrapping_sub(1) == 0 && border > 1).then(|| border.saturating_mul(2))
}
