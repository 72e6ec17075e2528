//! The index of one side: from a token to the position of its pair.
//!
//! The index's memory is an array of *cells*, each the size of a position. While all keys are
//! integers within one *window*, which is a range as long as that array, each key has a cell of its
//! own. Otherwise the same memory is a hash table, so that a change of form never allocates.

use std::hash::Hasher;
use std::ops::Range;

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
    /// The window starts at the key `base`. The cell `key - base` holds the key's position plus
    /// one, so that zeroed memory is an empty index. This form saves a third of the time that it
    /// takes to fill a list of 500,000 items.
    Array {
        base: i64,
    },
    Hashed {
        seed: u64,
    },
}

#[derive(Clone, Copy)]
pub enum Search {
    /// `cell` is where the index has the key. It stays right until the index is rebuilt.
    Found { cell: usize, position: Position },
    /// The hash is kept so that an insert need not compute it again. An array gives zero.
    Absent { hash: u64 },
}

/// The error of an index in array form that is given a key for which it has no cell.
pub struct OutsideWindow;

fn hash(seed: u64, token: Token) -> u64 {
    let mut hasher = FoldHasher::with_seed(seed, SharedSeed::global_fixed());
    hasher.write_u64(token.bits());
    hasher.finish()
}

/// The cell that an array which starts at `base` has for `key`, if the array is long enough.
fn array_cell(base: i64, key: Token) -> Option<usize> {
    let distance = key.as_integer()?.wrapping_sub(base);
    usize::try_from(distance.cast_unsigned()).ok()
}

impl<'block> Index<'block> {
    /// `buckets` must be zeroed.
    pub fn new(buckets: &'block mut [Bucket]) -> Self {
        Self { buckets, form: Form::Array { base: 0 } }
    }

    /// Indexes `keys` in the best form for them. The index must be empty. `capacity` is the number
    /// of pairs that the map has room for.
    pub fn fill(
        &mut self,
        seed: u64,
        capacity: usize,
        keys: impl Iterator<Item = (Position, Token)> + Clone,
    ) {
        self.form = match self.choose_window(capacity, keys.clone()) {
            Some(base) => Form::Array { base },
            None => Form::Hashed { seed },
        };
        self.insert_all(keys);
    }

    pub fn clear(&mut self) {
        bytemuck::fill_zeroes(self.buckets);
    }

    /// Starts again as a hash table of `keys`.
    pub fn become_hashed(&mut self, seed: u64, keys: impl Iterator<Item = (Position, Token)>) {
        self.clear();
        self.form = Form::Hashed { seed };
        self.insert_all(keys);
    }

    fn insert_all(&mut self, keys: impl Iterator<Item = (Position, Token)>) {
        for (position, key) in keys {
            let outcome = self.insert(key, None, position);
            assert!(outcome.is_ok(), "a key is outside its own window");
        }
    }

    /// The base of a window that holds `keys` and the integers that are likely to come next. It is
    /// `None` if a key is no integer, or if the keys lie too far apart.
    fn choose_window(
        &self,
        capacity: usize,
        keys: impl Iterator<Item = (Position, Token)>,
    ) -> Option<i64> {
        let mut lowest = i64::MAX;
        let mut highest = i64::MIN;
        for (_, key) in keys {
            let integer = key.as_integer()?;
            lowest = lowest.min(integer);
            highest = highest.max(integer);
        }
        // Small ids keep the window that starts at 0, and so does a map without keys.
        if lowest >= 0 && highest <= capacity as i64 {
            return Some(0);
        }
        let needed_cells = highest.abs_diff(lowest).checked_add(1)?;
        let spare_cells = (self.cells().len() as u64).checked_sub(needed_cells)?;
        // Most of the spare cells go above the keys, since ids and queues grow upwards.
        Some(lowest.wrapping_sub_unsigned(spare_cells / 4))
    }

    /// Finds `key`. A hash table stores no keys, so it asks `is_match` whether the pair at a likely
    /// position has this one.
    #[inline(always)]
    pub fn find(&self, key: Token, is_match: impl FnMut(Position) -> bool) -> Search {
        match self.form {
            Form::Array { base } => {
                if let Some(cell) = array_cell(base, key)
                    && let Some(&stored @ 1..) = self.cells().get(cell)
                {
                    return Search::Found { cell, position: stored - 1 };
                }
                Search::Absent { hash: 0 }
            }
            Form::Hashed { seed } => buckets::find(self.buckets, hash(seed, key), is_match),
        }
    }

    /// Adds an absent key. `known_hash` is the hash from a search for that key, if there was one.
    #[inline(always)]
    pub fn insert(
        &mut self,
        key: Token,
        known_hash: Option<u64>,
        position: Position,
    ) -> Result<(), OutsideWindow> {
        match self.form {
            Form::Array { base } => {
                let cell = self.array_cell_mut(base, key).ok_or(OutsideWindow)?;
                *cell = position + 1;
            }
            Form::Hashed { seed } => {
                let hash = known_hash.unwrap_or_else(|| hash(seed, key));
                buckets::insert(self.buckets, hash, position);
            }
        }
        Ok(())
    }

    /// Removes a key that is indexed at `position`.
    #[inline(always)]
    pub fn remove(&mut self, key: Token, position: Position) {
        match self.form {
            Form::Array { base } => {
                let cell = self.array_cell_mut(base, key).expect("an indexed key has a cell");
                *cell = 0;
            }
            Form::Hashed { seed } => buckets::remove(self.buckets, hash(seed, key), position),
        }
    }

    /// The cell of a key that is indexed at `position`.
    #[inline(always)]
    pub fn cell_of(&self, key: Token, position: Position) -> usize {
        match self.find(key, move |stored| stored == position) {
            Search::Found { cell, .. } => cell,
            Search::Absent { .. } => panic!("a position is missing from its index"),
        }
    }

    /// Gives the key in `cell` another position.
    pub fn set_cell(&mut self, cell: usize, position: Position) {
        let stored = self.stored_for(position);
        self.cells_mut()[cell] = stored;
    }

    /// Adds `change` to each of the `positions`, in one sweep over the whole index.
    pub fn shift(&mut self, positions: Range<Position>, change: i32) {
        let first = self.stored_for(positions.start);
        let count = positions.end - positions.start;
        let shift = |stored: &mut Position| {
            // This form has no branch, so the compiler can do several cells at once.
            let is_inside = stored.wrapping_sub(first) < count;
            *stored = stored.wrapping_add_signed(if is_inside { change } else { 0 });
        };
        match self.form {
            Form::Array { .. } => {
                for cell in self.cells_mut() {
                    shift(cell);
                }
            }
            Form::Hashed { .. } => buckets::change_all(self.buckets, shift),
        }
    }

    /// What a cell holds in order to stand for `position`.
    fn stored_for(&self, position: Position) -> Position {
        match self.form {
            Form::Array { .. } => position + 1,
            Form::Hashed { .. } => position,
        }
    }

    fn cells(&self) -> &[Position] {
        must_cast_slice(self.buckets)
    }

    fn cells_mut(&mut self) -> &mut [Position] {
        must_cast_slice_mut(self.buckets)
    }

    fn array_cell_mut(&mut self, base: i64, key: Token) -> Option<&mut Position> {
        self.cells_mut().get_mut(array_cell(base, key)?)
    }
}

#[cfg(test)]
impl Index<'_> {
    pub fn is_array(&self) -> bool {
        matches!(self.form, Form::Array { .. })
    }

    /// The number of keys in the index.
    pub fn count(&self) -> usize {
        match self.form {
            Form::Array { .. } => self.cells().iter().filter(|&&cell| cell != 0).count(),
            Form::Hashed { .. } => buckets::count(self.buckets),
        }
    }
}
