//! The index of one side: from a token to the position of its pair.
//!
//! While every key is an integer within one window, the memory is a plain array. Otherwise the
//! same memory is a hash table, so that changing form never allocates.

use std::hash::Hasher;

use bytemuck::{must_cast_slice, must_cast_slice_mut};
use foldhash::SharedSeed;
use foldhash::quality::FoldHasher;

use super::buckets::{self, Bucket};
use super::{Position, Token};

pub struct Index<'block> {
    buckets: &'block mut [Bucket],
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// Cell `key - base` holds the position plus one, or zero.
    Array {
        base: i64,
    },
    Hashed {
        seed: u64,
    },
}

/// A position, after the cell that holds it until the index is rebuilt. Or else the token's hash.
pub type Search = Result<(usize, Position), u64>;

/// A key that lies outside an index in array form.
pub struct OutsideWindow;

fn hash(seed: u64, token: Token) -> u64 {
    let mut hasher = FoldHasher::with_seed(seed, SharedSeed::global_fixed());
    hasher.write_u64(token.bits());
    hasher.finish()
}

fn cell(base: i64, token: Token) -> Option<usize> {
    usize::try_from(token.as_integer()?.wrapping_sub(base).cast_unsigned()).ok()
}

impl<'block> Index<'block> {
    /// `buckets` must be zeroed.
    pub fn new(buckets: &'block mut [Bucket]) -> Self {
        Self { buckets, form: Form::Array { base: 0 } }
    }

    /// Indexes `keys` in the best form for them. The index must be empty.
    pub fn fill(
        &mut self,
        seed: u64,
        capacity: usize,
        keys: impl Iterator<Item = (Position, Token)> + Clone,
    ) {
        self.form = self
            .window(capacity, keys.clone())
            .map_or(Form::Hashed { seed }, |base| Form::Array { base });
        self.extend(keys);
    }

    pub fn clear(&mut self) {
        bytemuck::fill_zeroes(self.buckets);
    }

    /// Starts again as a hash table of `keys`.
    pub fn rehash(&mut self, seed: u64, keys: impl Iterator<Item = (Position, Token)>) {
        self.clear();
        self.form = Form::Hashed { seed };
        self.extend(keys);
    }

    fn extend(&mut self, keys: impl Iterator<Item = (Position, Token)>) {
        for (position, token) in keys {
            assert!(self.insert(token, None, position).is_ok(), "a key is outside its own window");
        }
    }

    /// The base of a window that holds `keys` and the integers likely to come next, if one does.
    fn window(
        &self,
        capacity: usize,
        keys: impl Iterator<Item = (Position, Token)>,
    ) -> Option<i64> {
        let (mut low, mut high) = (i64::MAX, 0);
        for (_, token) in keys {
            let key = token.as_integer()?;
            (low, high) = if low > high { (key, key) } else { (low.min(key), high.max(key)) };
        }
        if low >= 0 && high.cast_unsigned() <= capacity as u64 {
            return Some(0);
        }
        let cells = must_cast_slice::<_, Position>(self.buckets).len() as u64;
        let spare = cells.checked_sub(high.abs_diff(low))?.checked_sub(1)?;
        // Most of the room goes above, where ids and queues grow.
        Some(low.wrapping_sub_unsigned(spare / 4))
    }

    /// A hash table offers each likely position to `is_match`. An array needs no such check.
    #[inline(always)]
    pub fn find(&self, token: Token, is_match: impl FnMut(Position) -> bool) -> Search {
        match self.form {
            Form::Array { base } => {
                let cells = must_cast_slice::<_, Position>(self.buckets);
                let entry = |cell: usize| Some((cell, cells.get(cell).copied()?.checked_sub(1)?));
                cell(base, token).and_then(entry).ok_or(0)
            }
            Form::Hashed { seed } => {
                let hash = hash(seed, token);
                buckets::find(self.buckets, hash, is_match).ok_or(hash)
            }
        }
    }

    pub fn surely_lacks(&self, key: i64) -> bool {
        self.is_array() && self.find(Token::integer(key), |_| true).is_err()
    }

    /// `known_hash` spares computing it, if a search has just given it.
    #[inline(always)]
    pub fn insert(
        &mut self,
        token: Token,
        known_hash: Option<u64>,
        position: Position,
    ) -> Result<(), OutsideWindow> {
        match self.form {
            Form::Array { base } => {
                *self.cell_mut(base, token).ok_or(OutsideWindow)? = position + 1
            }
            Form::Hashed { seed } => buckets::insert(
                self.buckets,
                known_hash.unwrap_or_else(|| hash(seed, token)),
                position,
            ),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn remove(&mut self, token: Token, position: Position) {
        match self.form {
            Form::Array { base } => {
                *self.cell_mut(base, token).expect("an indexed key has a cell") = 0
            }
            Form::Hashed { seed } => buckets::remove(self.buckets, hash(seed, token), position),
        }
    }

    /// The cell of a token that is indexed at `position`.
    #[inline]
    pub fn cell_of(&self, token: Token, position: Position) -> usize {
        self.find(token, move |at| at == position).expect("a position is missing from its index").0
    }

    pub fn repoint(&mut self, cell: usize, position: Position) {
        let stored = position + Position::from(self.is_array());
        must_cast_slice_mut(self.buckets)[cell] = stored;
    }

    /// Adds `change` to each of the `len` positions from `first`, in one sweep of the whole index.
    pub fn shift(&mut self, first: Position, len: u32, change: i32) {
        let first = first + Position::from(self.is_array());
        let shift = |stored: &mut Position| {
            let is_inside = stored.wrapping_sub(first) < len;
            *stored = stored.wrapping_add_signed(change & -i32::from(is_inside));
        };
        match self.form {
            Form::Array { .. } => must_cast_slice_mut(self.buckets).iter_mut().for_each(shift),
            Form::Hashed { .. } => {
                buckets::slots_mut(self.buckets).for_each(|it| it.iter_mut().for_each(shift))
            }
        }
    }

    fn cell_mut(&mut self, base: i64, token: Token) -> Option<&mut Position> {
        must_cast_slice_mut(self.buckets).get_mut(cell(base, token)?)
    }

    pub fn is_array(&self) -> bool {
        matches!(self.form, Form::Array { .. })
    }

    #[cfg(test)]
    pub fn count(&self) -> usize {
        if self.is_array() {
            must_cast_slice::<_, Position>(self.buckets).iter().filter(|&&cell| cell != 0).count()
        } else {
            buckets::count(self.buckets)
        }
    }
}
