//! Where a loop stands, and its next step.
//!
//! A loop walks the positions that its side had in use at its first step. While no write displaces
//! a key, the loop is *undisturbed*, and finds its pairs in the bimap. After that it follows its
//! keys through the journal.

use super::journal::{self, Journal};
use crate::bimap::Position;
use crate::map::state::LoopStart;
use crate::map::storage::Proxy;
use crate::sys::{Atomic, Variable};

/// The positions that a loop has yet to visit, of which there is at least one. A walk belongs to a
/// journal, and keeps it alive in the variable that the methods call `journal_owner`.
#[derive(Clone, Copy)]
pub struct Walk {
    next: Position,
    end: Position,
    joined: LoopStart,
}

/// The error for a walk that cannot begin until its side has been given a journal.
pub struct NoJournal;

impl Walk {
    /// The rest of a new loop, whose first step gives the pair at `first`. It is `None` if no
    /// position follows.
    pub fn after(
        lua: &mut Atomic,
        map: Proxy,
        first: Option<Position>,
        journal_owner: Variable,
    ) -> Result<Option<Self>, NoJournal> {
        let Some(first) = first else { return Ok(None) };
        let next = first + 1;
        let end = map.bimap(lua).end();
        if next == end {
            return Ok(None);
        }
        let joined = journal::join(lua, map, journal_owner).ok_or(NoJournal)?;
        Ok(Some(Self { next, end, joined }))
    }

    /// The position of the next pair, if the loop is undisturbed and has one.
    #[inline]
    pub fn undisturbed_next_position(self, lua: &Atomic, map: Proxy) -> Option<Position> {
        if !self.is_undisturbed(lua, map) {
            return None;
        }
        map.bimap(lua).next_live(self.next).filter(|&position| position < self.end)
    }

    /// The walk after it has visited `position`. If no position is left, it quits and is `None`.
    #[inline]
    pub fn past(
        self,
        lua: &mut Atomic,
        map: Proxy,
        position: Position,
        journal_owner: Variable,
    ) -> Option<Self> {
        let next = position + 1;
        if next == self.end {
            self.quit(lua, map, journal_owner);
            return None;
        }
        Some(Self { next, ..self })
    }

    /// Takes the next step of any walk, and gives the position of the pair that it has come to. If
    /// no position is left after that, the walk ends and becomes `None`.
    pub fn advance(
        walk: &mut Option<Self>,
        lua: &mut Atomic,
        map: Proxy,
        journal_owner: Variable,
    ) -> Option<Position> {
        let this = walk.as_mut()?;
        let found = if this.is_undisturbed(lua, map) {
            let candidate = map.bimap(lua).next_live(this.next);
            this.move_past(candidate)
        } else {
            let journal = Journal::owned_by(lua, journal_owner);
            this.follow_journal(lua, map, journal)
        };
        if this.next == this.end {
            this.quit(lua, map, journal_owner);
            *walk = None;
        }
        found
    }

    /// Quits the journal, whether or not the walk has positions left.
    pub fn quit(self, lua: &mut Atomic, map: Proxy, journal_owner: Variable) {
        journal::quit(lua, map, self.joined, journal_owner);
    }

    #[inline]
    fn is_undisturbed(self, lua: &Atomic, map: Proxy) -> bool {
        map.state(lua).loops(map.side()).is_undisturbed_since(self.joined)
    }

    /// Goes on to the next position whose key is still in the map, and gives where that key is now.
    fn follow_journal(
        &mut self,
        lua: &mut Atomic,
        map: Proxy,
        journal: Journal,
    ) -> Option<Position> {
        loop {
            let candidate = journal.next_to_follow(lua, map, self.joined, self.next);
            let position = self.move_past(candidate)?;
            if let Some(found) = journal.follow(lua, map, self.joined, position) {
                return Some(found);
            }
        }
    }

    /// Moves past the `candidate` and gives it, if it is one of this walk's positions. Otherwise
    /// the walk moves to its end.
    fn move_past(&mut self, candidate: Option<Position>) -> Option<Position> {
        match candidate {
            Some(position) if position < self.end => {
                self.next = position + 1;
                Some(position)
            }
            _ => {
                self.next = self.end;
                None
            }
        }
    }
}
