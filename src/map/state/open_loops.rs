//! What a map knows of the loops over one side, and of their journal, without looking at it.

use crate::bimap::Position;

/// Notes are numbered from 1 in each journal.
pub type NoteNumber = i64;

/// A note takes about as much time and memory as listing so many keys.
const LISTED_KEYS_PER_NOTE: NoteNumber = 16;
/// So that a few writes do not close the journal of a small map.
const SPARE_NOTES: NoteNumber = 16;

#[derive(Clone, Copy, Default)]
pub struct OpenLoops {
    /// Grows with each note, and when a journal is retired.
    version: i64,
    /// The version at which the present journal began.
    base: i64,
    /// The version at which the latest loop joined.
    latest_join: i64,
    /// The loops that have joined and not ended. Some may be garbage.
    count: u64,
    /// None of them will visit a position from here on. Zero if there are none.
    end: Position,
}

/// When a loop began, and which journal it joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LoopStart {
    version: i64,
    base: i64,
}

impl LoopStart {
    pub const NONE: Self = Self { version: -1, base: -1 };

    /// Earlier notes are of writes from before the loop.
    pub fn first_note(self) -> NoteNumber {
        self.version - self.base + 1
    }
}

impl OpenLoops {
    pub fn end(&self) -> Position {
        self.end
    }

    pub fn is_open(&self) -> bool {
        self.end != 0
    }

    pub fn notes(&self) -> NoteNumber {
        self.version - self.base
    }

    /// Whether closing the journal over so many `pairs` would cost no more than its notes have.
    /// While new loops keep joining it waits longer, as the next would only begin another journal.
    pub fn is_overgrown(&self, pairs: usize) -> bool {
        let (pairs, since_join) = (pairs as NoteNumber, self.version - self.latest_join);
        self.notes() > pairs + SPARE_NOTES
            || since_join > pairs / LISTED_KEYS_PER_NOTE + SPARE_NOTES
    }

    /// Whether every loop has joined before that note.
    pub fn is_newer_than_all_loops(&self, note: NoteNumber) -> bool {
        self.base + note > self.latest_join
    }

    /// Whether that loop joined the present journal.
    pub fn has_journal_of(&self, start: LoopStart) -> bool {
        self.base == start.base
    }

    /// Whether each key of that loop is where it was, or deleted.
    pub fn is_quiet_since(&self, start: LoopStart) -> bool {
        self.version == start.version
    }

    pub fn count_note(&mut self) {
        self.version += 1;
    }

    pub fn join(&mut self, end: Position) -> LoopStart {
        (self.count, self.end) = (self.count + 1, self.end.max(end));
        self.latest_join = self.version;
        LoopStart { version: self.version, base: self.base }
    }

    pub fn quit(&mut self) {
        self.count -= 1;
        if self.count == 0 {
            self.end = 0;
        }
    }

    pub fn retire(&mut self) {
        *self = Self { version: self.version + 1, base: self.version + 1, ..Self::default() };
    }
}
