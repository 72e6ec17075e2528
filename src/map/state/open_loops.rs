//! What a map knows of the loops over one side, and of their journal, without a call into Lua.
//! `loops/journal/mod.rs` explains journals and their notes.

use crate::bimap::Position;

/// Notes are numbered from 1 in each journal.
pub type NoteNumber = i64;

/// A clock that ticks at each note, and when a journal is retired.
type Time = i64;

/// A note takes about as much time and memory as listing this many keys.
const LISTED_KEYS_PER_NOTE: NoteNumber = 16;
/// Any journal may take this many notes, so that a few writes do not close that of a small map.
const SPARE_NOTES: NoteNumber = 16;

#[derive(Clone, Copy, Default)]
pub struct OpenLoops {
    now: Time,
    journal_began_at: Time,
    latest_loop_joined_at: Time,
    /// How many loops have joined the present journal and not quit. Some may be garbage.
    count: u64,
    /// No open loop will visit a position from here on.
    end: Position,
}

/// When a loop began, and which journal it joined.
#[derive(Clone, Copy)]
pub struct LoopStart {
    joined_at: Time,
    journal_began_at: Time,
}

impl LoopStart {
    /// The first note that concerns this loop. Earlier notes are of writes from before it began.
    pub fn first_note(self) -> NoteNumber {
        self.joined_at - self.journal_began_at + 1
    }
}

impl OpenLoops {
    pub fn is_open(&self) -> bool {
        self.count > 0
    }

    pub fn end(&self) -> Position {
        self.end
    }

    /// How many notes the present journal has.
    pub fn notes(&self) -> NoteNumber {
        self.now - self.journal_began_at
    }

    /// Whether the notes have cost as much as it would to list the keys of so many `pairs`.
    ///
    /// While new loops keep joining, the journal may grow to a note for each pair. Closing it
    /// sooner would gain nothing, as the next loop would begin another.
    pub fn has_too_many_notes(&self, pairs: usize) -> bool {
        let pairs = pairs as NoteNumber;
        let notes_since_latest_join = self.now - self.latest_loop_joined_at;
        notes_since_latest_join > pairs / LISTED_KEYS_PER_NOTE + SPARE_NOTES
            || self.notes() > pairs + SPARE_NOTES
    }

    /// Whether every open loop had joined before this note was made.
    pub fn is_newer_than_all_loops(&self, note: NoteNumber) -> bool {
        self.journal_began_at + note > self.latest_loop_joined_at
    }

    /// Whether the journal that this loop joined is still the present one.
    pub fn has_journal_of(&self, start: LoopStart) -> bool {
        self.journal_began_at == start.journal_began_at
    }

    /// Whether each key of this loop is still where it was, or else deleted.
    pub fn is_undisturbed_since(&self, start: LoopStart) -> bool {
        self.now == start.joined_at
    }

    pub fn count_note(&mut self) {
        self.now += 1;
    }

    /// Counts a new loop, which will visit the positions before `end`.
    pub fn join(&mut self, end: Position) -> LoopStart {
        self.count += 1;
        self.end = self.end.max(end);
        self.latest_loop_joined_at = self.now;
        LoopStart { joined_at: self.now, journal_began_at: self.journal_began_at }
    }

    /// Counts the end of a loop. A loop of a retired journal is no longer counted anyway.
    pub fn quit(&mut self, start: LoopStart) {
        if !self.has_journal_of(start) {
            return;
        }
        self.count -= 1;
        if self.count == 0 {
            self.end = 0;
        }
    }

    /// Forgets the present journal and its loops.
    pub fn retire_journal(&mut self) {
        let now = self.now + 1;
        *self = Self { now, journal_began_at: now, ..Self::default() };
    }
}
