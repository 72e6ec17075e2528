//! A row of bits in which the next clear one is found in O(log n), however many are set.
//!
//! The bits are the lowest *level* of a tree. Each level above has one bit for each word of the
//! level below, which is set if all 64 bits of that word are. The top level is a single word. All
//! levels lie in one slice, from the bottom up.

pub const WORD_BITS: usize = u64::BITS as usize;

#[derive(Default)]
pub struct BitTree<'block> {
    words: &'block mut [u64],
    /// How many words the lowest level has.
    lowest_len: usize,
}

impl<'block> BitTree<'block> {
    /// How many words a tree of so many `bits` has, on all levels.
    pub fn words_for(bits: usize) -> usize {
        let level_len = bits.div_ceil(WORD_BITS);
        if level_len <= 1 { level_len } else { level_len + Self::words_for(level_len) }
    }

    /// `words` must be zeroed, and as many as [`words_for`](Self::words_for) these `bits`.
    pub fn new(words: &'block mut [u64], bits: usize) -> Self {
        Self { words, lowest_len: bits.div_ceil(WORD_BITS) }
    }

    /// The word of the lowest level that has the bits from `64 * index` on.
    #[inline]
    pub fn word(&self, index: usize) -> u64 {
        self.words[index]
    }

    pub fn clear_all(&mut self) {
        self.words.fill(0);
    }

    #[inline]
    pub fn set(&mut self, mut bit: usize) {
        let mut level = self.lowest_level();
        while let Some(word) = self.words.get_mut(level.start + bit / WORD_BITS) {
            *word |= 1 << (bit % WORD_BITS);
            if *word != u64::MAX {
                return;
            }
            bit /= WORD_BITS;
            level = level.above();
        }
    }

    #[inline]
    pub fn clear(&mut self, mut bit: usize) {
        let mut level = self.lowest_level();
        while let Some(word) = self.words.get_mut(level.start + bit / WORD_BITS) {
            let was_full = *word == u64::MAX;
            *word &= !(1 << (bit % WORD_BITS));
            if !was_full {
                return;
            }
            bit /= WORD_BITS;
            level = level.above();
        }
    }

    /// Clears a bit that is set, and sets one in the same word that is clear. That word is full
    /// neither before nor after, so the levels above stay as they are.
    #[inline]
    pub fn move_within_word(&mut self, from: usize, to: usize) {
        self.words[from / WORD_BITS] ^= 1 << (from % WORD_BITS) | 1 << (to % WORD_BITS);
    }

    /// The first clear bit at or after `from`. All bits past the end of the row count as clear.
    #[inline]
    pub fn next_clear(&self, from: usize) -> usize {
        self.next_clear_on(self.lowest_level(), from)
    }

    #[inline]
    fn next_clear_on(&self, level: Level, from: usize) -> usize {
        let clear_bits = !self.word_on(level, from / WORD_BITS) >> (from % WORD_BITS);
        if clear_bits != 0 {
            return from + clear_bits.trailing_zeros() as usize;
        }
        self.first_clear_after_word(level, from / WORD_BITS)
    }

    #[inline(never)]
    fn first_clear_after_word(&self, level: Level, word: usize) -> usize {
        let next_word = word + 1;
        let is_top = level.len == 1;
        let unfilled =
            if is_top { next_word } else { self.next_clear_on(level.above(), next_word) };
        unfilled * WORD_BITS + self.word_on(level, unfilled).trailing_ones() as usize
    }

    fn word_on(&self, level: Level, index: usize) -> u64 {
        if index < level.len { self.words[level.start + index] } else { 0 }
    }

    fn lowest_level(&self) -> Level {
        Level { start: 0, len: self.lowest_len }
    }
}

/// Where a level lies among the words.
#[derive(Clone, Copy)]
struct Level {
    start: usize,
    len: usize,
}

impl Level {
    /// Above the top level, this starts past the last word.
    fn above(self) -> Self {
        Self { start: self.start + self.len, len: self.len.div_ceil(WORD_BITS) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sizes lie on both sides of each point at which a tree gains a level.
    #[test]
    fn finds_the_one_clear_bit_of_a_full_row() {
        for bits in [1, 63, 64, 65, 4095, 4096, 4097, 262_144, 262_145] {
            let mut words = vec![0; BitTree::words_for(bits)];
            let mut tree = BitTree::new(&mut words, bits);
            for bit in 0..bits {
                tree.set(bit);
            }
            for hole in [0, bits / 2, bits - 1] {
                assert_eq!(tree.next_clear(0), bits);
                tree.clear(hole);
                assert_eq!(tree.next_clear(0), hole);
                assert_eq!(tree.next_clear(hole), hole);
                assert_eq!(tree.next_clear(hole + 1), bits);
                tree.set(hole);
            }
        }
    }
}
