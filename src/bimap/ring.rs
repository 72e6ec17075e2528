//! Moving values among keys, which stay where they are.

use super::{Bimap, Pair, Position, Side, Token};

/// Looking up one value costs about as much as a sweep of the index spends on so many pairs.
const SWEPT_PER_LOOKUP: usize = 16;

/// Pairs in a ring. In a rotation each takes the value of the next, and the last that of the first.
#[derive(Clone, Copy)]
pub struct Ring {
    /// The side of the keys.
    side: Side,
    /// Member `i` is known by the number `first + i * step`.
    first: i64,
    step: i64,
    len: u32,
    /// Whether that number is the member's position. Otherwise it is its key, which costs a lookup.
    is_position: bool,
}

impl Ring {
    pub fn of_two(side: Side, one: Position, other: Position) -> Self {
        let (first, step) = (one.into(), i64::from(other) - i64::from(one));
        Self { side, first, step, len: if step == 0 { 1 } else { 2 }, is_position: true }
    }

    /// The pairs with the keys `low` to `high`, or else the lowest of those keys that is absent.
    pub fn of_keys(bimap: &Bimap, side: Side, low: i64, high: i64) -> Result<Self, i64> {
        let find = |key| bimap.lookup(side, Token::integer(key)).position().ok_or(key);
        let (start, len) = (find(low)?, (high - low).saturating_add(1));
        let is_position = bimap.has_run(side, start, low, len);
        if !is_position {
            (low..=high).try_for_each(|key| find(key).map(drop))?;
        }
        let first = if is_position { start.into() } else { low };
        Ok(Self { side, first, step: 1, len: len as u32, is_position })
    }

    /// Adds, to a ring of the keys from `low`, the pair with the next key, which is at `position`.
    pub fn extended(self, low: i64, position: Position) -> Self {
        let is_position = self.is_position && self.first + i64::from(self.len) == position.into();
        Self {
            first: if is_position { self.first } else { low },
            len: self.len + 1,
            is_position,
            ..self
        }
    }

    pub fn reversed(self) -> Self {
        Self { first: self.first + i64::from(self.len - 1) * self.step, step: -self.step, ..self }
    }

    /// At least one.
    pub fn len(self) -> u32 {
        self.len
    }

    #[inline]
    pub fn position(self, bimap: &Bimap, member: u32) -> Position {
        let number = self.first + i64::from(member) * self.step;
        if self.is_position { number as Position } else { self.find(bimap, number) }
    }

    /// Folds over the positions of the members after the first. The loop is written out for each
    /// way of finding them, so that neither has to test which it is at each step.
    #[inline]
    pub fn fold_rest<T>(
        self,
        bimap: &Bimap,
        start: T,
        mut visit: impl FnMut(T, Position) -> T,
    ) -> T {
        let numbers = (1..i64::from(self.len)).map(|member| self.first + member * self.step);
        if self.is_position {
            numbers.fold(start, |so_far, position| visit(so_far, position as Position))
        } else {
            numbers.fold(start, |so_far, key| visit(so_far, self.find(bimap, key)))
        }
    }

    #[inline(never)]
    fn find(self, bimap: &Bimap, key: i64) -> Position {
        bimap.lookup(self.side, Token::integer(key)).position().expect("a ring's keys are present")
    }
}

impl Bimap<'_> {
    #[inline(always)]
    pub fn rotate(&mut self, ring: Ring) {
        let (side, mut to) = (!ring.side, ring.position(self, 0));
        let carried = self.pairs[to as usize][side];
        // Found now, since its entry is about to share its position with another.
        let carried_cell = self.indexes[side].cell_of(carried.token(), to);
        if ring.is_position
            && ring.step.abs() == 1
            && ring.len as usize > self.capacity() / SWEPT_PER_LOOKUP
        {
            to = self.shift_run(ring);
        } else {
            for member in 1..ring.len {
                let from = ring.position(self, member);
                let moved = self.pairs[from as usize][side];
                let cell = self.indexes[side].cell_of(moved.token(), from);
                self.indexes[side].repoint(cell, to);
                (self.pairs[to as usize][side], to) = (moved, from);
            }
        }
        self.indexes[side].repoint(carried_cell, to);
        self.pairs[to as usize][side] = carried;
    }

    /// The moves of [`rotate`](Self::rotate) but the last, for neighbours. Gives the last position.
    #[inline(never)]
    fn shift_run(&mut self, ring: Ring) -> Position {
        let (side, first, last) =
            (!ring.side, ring.position(self, 0), ring.position(self, ring.len - 1));
        self.indexes[side].shift(first.min(last), ring.len, -ring.step as i32);
        let run = self.pairs[first.min(last) as usize..=first.max(last) as usize].iter_mut();
        let pass_on = |value, pair: &mut Pair| std::mem::replace(&mut pair[side], value);
        let none = Token::NONE.packed();
        _ = if first < last { run.rfold(none, pass_on) } else { run.fold(none, pass_on) };
        last
    }

    /// Whether `len` live pairs stand in a row from `start`, with consecutive keys from `low`.
    fn has_run(&self, side: Side, start: Position, low: i64, len: i64) -> bool {
        let room = &self.pairs[start as usize..self.used as usize];
        let Some(run) = usize::try_from(len).ok().and_then(|len| room.get(..len)) else {
            return false;
        };
        let last = start + (run.len() as Position - 1);
        let are_live = self.is_live(last) && self.rank(last) - self.rank(start) == run.len() - 1;
        are_live
            && run
                .iter()
                .zip(0..)
                .all(|(pair, at)| pair[side].token().as_integer() == Some(low + at))
    }
}
