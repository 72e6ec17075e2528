//! Where a loop stands, and its next step.
//!
//! A loop walks the positions that its side had at its first step. While nothing displaces a key
//! it reads them from the bimap, and after that it follows them through the journal.

use super::journal;
use crate::bimap::Position;
use crate::map::state::LoopStart;
use crate::map::storage::{Proxy, values};
use crate::sys::{Atomic, Slot, Table};

/// The positions that a loop has yet to visit. It belongs to a journal only while there are some,
/// and keeps it in a slot that the methods call `owner`.
#[derive(Clone, Copy)]
pub struct Walk {
    next: Position,
    end: Position,
    start: LoopStart,
}

impl Walk {
    pub const ENDED: Self = Self { next: 0, end: 0, start: LoopStart::NONE };

    pub fn has_ended(self) -> bool {
        self.next == self.end
    }

    /// The rest of a loop that gives `first`. `None` if there is no journal to join.
    pub(super) fn after(
        lua: &mut Atomic,
        map: Proxy,
        first: Option<Position>,
        owner: Slot,
    ) -> Option<Self> {
        let end = map.bimap(lua).end();
        match first.map(|first| first + 1).filter(|&next| next < end) {
            Some(next) => Some(Self { next, end, start: journal::join(lua, map, owner)? }),
            None => Some(Self::ENDED),
        }
    }

    /// The next pair, if the loop is undisturbed and this step is not its last.
    #[inline]
    pub(super) fn peek(self, lua: &Atomic, map: Proxy) -> Option<Position> {
        let state = map.state(lua);
        if !state.loops(map.side()).is_quiet_since(self.start) {
            return None;
        }
        state.bimap().next_live(self.next).filter(|position| position + 1 < self.end)
    }

    pub(super) fn past(self, position: Position) -> Self {
        Self { next: position + 1, ..self }
    }

    pub(super) fn abandon(self, lua: &mut Atomic, map: Proxy, owner: Slot) {
        journal::leave(lua, map, self.start, owner);
    }

    pub(super) fn advance(
        &mut self,
        lua: &mut Atomic,
        map: Proxy,
        owner: Slot,
    ) -> Option<Position> {
        let is_quiet = map.state(lua).loops(map.side()).is_quiet_since(self.start);
        let journal = Table::at(lua, owner).filter(|_| !is_quiet);
        let mut found = None;
        while found.is_none() && self.next < self.end {
            let next = match journal {
                Some(journal) => journal::next_to_follow(lua, map, journal, self.start, self.next),
                None => map.bimap(lua).next_live(self.next),
            };
            found = next.filter(|&position| position < self.end);
            self.next = found.map_or(self.end, |position| position + 1);
            if let Some((journal, position)) = journal.zip(found) {
                found = journal::follow(lua, map, journal, self.start, position);
            }
        }
        if self.has_ended() {
            std::mem::replace(self, Self::ENDED).abandon(lua, map, owner);
        }
        found
    }
}

/// What became of a step of a host's loop.
pub enum Step {
    /// The key is in this slot, and the value above it.
    Pair(Slot),
    End,
    /// The loop can begin once the side has a journal.
    LacksJournal,
}

/// Leaves the next pair of the proxy in `slot`. The loop has a `walk` after its first step.
#[inline]
pub fn step_for_host(lua: &mut Atomic, slot: Slot, owner: Slot, walk: &mut Option<Walk>) -> Step {
    let map = Proxy::sealed(lua, slot).expect("a host's map holds a proxy");
    let found = match walk {
        Some(walk) => walk.advance(lua, map, owner),
        None => {
            let first = map.bimap(lua).next_live(0);
            let Some(rest) = Walk::after(lua, map, first, owner) else { return Step::LacksJournal };
            *walk = Some(rest);
            first
        }
    };
    let Some(position) = found else { return Step::End };
    values::leave_pair(lua, map, position);
    Step::Pair(lua.top().below(1))
}
