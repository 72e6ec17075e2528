//! The length of a side seen as a sequence.

use super::{Bimap, Side, Token};

impl Bimap<'_> {
    /// An integer that is a key or zero, while its successor is no key.
    ///
    /// The search starts from the last border, so it is O(1) after an append or a pop, and it
    /// never falls back to a lower border while the sequence grows.
    pub fn border(&mut self, side: Side) -> i64 {
        let has = |key: i64| key == 0 || self.find(side, Token::integer(key), |_| true).is_some();
        let last = self.borders[side];
        let border = match last.checked_add(1) {
            Some(next) if has(next) => search_up(next, has),
            _ if has(last) => last,
            _ => search_down(last, has),
        };
        self.borders[side] = border;
        border
    }
}

fn search_up(mut present: i64, has: impl Fn(i64) -> bool) -> i64 {
    let mut stride = 1_i64;
    while present < i64::MAX {
        let probe = present.saturating_add(stride);
        if !has(probe) {
            return bisect(present, probe, has);
        }
        (present, stride) = (probe, stride.saturating_mul(2));
    }
    present
}

fn search_down(absent: i64, has: impl Fn(i64) -> bool) -> i64 {
    if has(absent - 1) { absent - 1 } else { bisect(0, absent - 1, has) }
}

fn bisect(mut present: i64, mut absent: i64, has: impl Fn(i64) -> bool) -> i64 {
    while absent - present > 1 {
        let middle = present.midpoint(absent);
        if has(middle) { present = middle } else { absent = middle }
    }
    present
}
