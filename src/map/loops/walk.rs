//! Where a loop stands, and its next step.
//!
//! A loop walks the positions that its side had at its first step. While nothing displaces a key
//! it reads them from the bimap, and after that it follows them through the journal.

use super::journal::{self, Journal};
use crate::bimap::Position;
use crate::map::state::LoopStart;
use crate::map::storage::Proxy;
use crate::sys::{Atomic, Variable};

/// The positions that a loop has yet to visit. It belongs to a journal only while there are some,
/// and keeps it alive in the variable that the methods call `owner`.
#[derive(Clone, Copy)]
pub struct Walk {
    next: Position,
    end: Position,
    start: LoopStart,
}

impl Walk {
    pub const ENDED: Self = Self { next: 0, end: 0, start: LoopStart::NONE };

    /// The rest of a loop that gives `first`. `None` if there is no journal to join.
    pub fn after(
        lua: &mut Atomic,
        map: Proxy,
        first: Option<Position>,
        owner: Variable,
    ) -> Option<Self> {
        let end = map.bimap(lua).end();
        match first.map(|first| first + 1).filter(|&next| next < end) {
            Some(next) => Some(Self { next, end, start: journal::join(lua, map, owner)? }),
            None => Some(Self::ENDED),
        }
    }

    /// The next pair, if the loop is undisturbed and this step is not its last.
    #[inline]
    pub fn peek(self, lua: &Atomic, map: Proxy) -> Option<Position> {
        let state = map.state(lua);
        if !state.loops(map.side()).is_quiet_since(self.start) {
            return None;
        }
        // While the loop is undisturbed, all of its positions are in use.
        let bimap = state.bimap();
        let next = if bimap.has_tombstones() { bimap.next_live(self.next)? } else { self.next };
        (next + 1 < self.end).then_some(next)
    }

    pub fn past(self, position: Position) -> Self {
        Self { next: position + 1, ..self }
    }

    pub fn abandon(self, lua: &mut Atomic, map: Proxy, owner: Variable) {
        journal::quit(lua, map, self.start, owner);
    }

    pub fn advance(&mut self, lua: &mut Atomic, map: Proxy, owner: Variable) -> Option<Position> {
        let is_quiet = map.state(lua).loops(map.side()).is_quiet_since(self.start);
        let journal = if is_quiet { None } else { Journal::owned_by(lua, owner) };
        let mut found = None;
        while found.is_none() && self.next < self.end {
            let next = match journal {
                Some(journal) => journal.next_to_follow(lua, map, self.start, self.next),
                None => map.bimap(lua).next_live(self.next),
            };
            found = next.filter(|&position| position < self.end);
            self.next = found.map_or(self.end, |position| position + 1);
            if let Some((journal, position)) = journal.zip(found) {
                found = journal.follow(lua, map, self.start, position);
            }
        }
        if self.next == self.end {
            std::mem::replace(self, Self::ENDED).abandon(lua, map, owner);
        }
        found
    }
}
