//! The iterator that `pairs` returns.
//!
//! A loop walks the positions that its side had at its first step. While nothing displaces a key
//! it reads them from the bimap, and after that it follows them through the journal.

use super::ledger::Ticket;
use super::order::{leave_results, next, position_after};
use super::proxy::{Otom, Proxy};
use super::{journal, read, token};
use crate::bimap::{Position, Token};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Captures, Closure, Lua, Raise, Returns, Slot, Table};

const MAP: Slot = Slot::at(1);
const CONTROL: Slot = Slot::at(2);
const JOURNAL: Slot = Captures::<Loop>::VALUE;

/// The positions that a loop has yet to visit. It belongs to a journal only while there are some,
/// and keeps it in a slot that the methods call `owner`.
#[derive(Clone, Copy)]
pub struct Walk {
    next: Position,
    end: Position,
    ticket: Ticket,
}

impl Walk {
    pub const ENDED: Self = Self { next: 0, end: 0, ticket: Ticket::NONE };

    pub fn has_ended(self) -> bool {
        self.next == self.end
    }

    /// The rest of a loop that gives `first`. `None` if there is no journal to join.
    fn after(lua: &mut Atomic, map: Proxy, first: Option<Position>, owner: Slot) -> Option<Self> {
        let end = map.bimap(lua).end();
        match first.map(|first| first + 1).filter(|&next| next < end) {
            Some(next) => Some(Self { next, end, ticket: journal::join(lua, map, owner)? }),
            None => Some(Self::ENDED),
        }
    }

    /// The next pair, if the loop is undisturbed and this step is not its last.
    #[inline]
    fn peek(self, lua: &Atomic, map: Proxy) -> Option<Position> {
        let state = map.state(lua);
        if !state.ledgers[map.side()].is_quiet_since(self.ticket) {
            return None;
        }
        state.bimap.next_live(self.next).filter(|position| position + 1 < self.end)
    }

    fn advance(&mut self, lua: &mut Atomic, map: Proxy, owner: Slot) -> Option<Position> {
        let is_quiet = map.state(lua).ledgers[map.side()].is_quiet_since(self.ticket);
        let journal = Table::at(lua, owner).filter(|_| !is_quiet);
        let mut found = None;
        while found.is_none() && self.next < self.end {
            let next = match journal {
                Some(journal) => journal::next_to_follow(lua, map, journal, self.ticket, self.next),
                None => map.bimap(lua).next_live(self.next),
            };
            found = next.filter(|&position| position < self.end);
            self.next = found.map_or(self.end, |position| position + 1);
            if let Some((journal, position)) = journal.zip(found) {
                found = journal::follow(lua, map, journal, self.ticket, position);
            }
        }
        if self.has_ended() {
            journal::leave(lua, map, std::mem::replace(self, Self::ENDED).ticket, owner);
        }
        found
    }
}

/// The iterator of a script, which is called as `next` is.
#[derive(Clone, Copy)]
pub struct Loop {
    /// The key given out last. A step from any other begins a new loop.
    key: Token,
    walk: Walk,
}

impl Loop {
    pub const NEW: Self = Self { key: Token::NONE, walk: Walk::ENDED };
}

impl Closure for Loop {
    type Shared = Otom;

    fn call(lua: &mut Lua, own: Captures<Self>) -> Returns {
        let outcome = if !own.is_twin(lua, MAP) {
            step_with_other_argument(lua, own)
        } else if lua.atomically(|lua| try_quick_step(lua, own)) {
            Ok(Returns(2))
        } else {
            step(lua, own)
        };
        outcome.unwrap_or_else(|error| error.raise(lua))
    }
}

#[inline]
fn try_quick_step(lua: &Atomic, own: Captures<Loop>) -> bool {
    if !token::is_surely(lua, CONTROL, own.data().key) {
        return false;
    }
    let map = Proxy(own.twin());
    let Some(position) = own.data().walk.peek(lua, map) else { return false };
    let key = map.bimap(lua).token(map.side(), position);
    read::leave_pair(lua, map, position);
    own.set_data(Loop { key, walk: Walk { next: position + 1, ..own.data().walk } });
    true
}

/// Like `next`, the iterator works on any map, though without a loop.
#[cold]
fn step_with_other_argument(lua: &mut Lua, own: Captures<Loop>) -> Result<Returns> {
    let map = Proxy::at(lua, MAP).ok_or(Error::wrong_type(MAP, "otom"))?;
    if own.is_twin(lua, MAP) { step(lua, own) } else { next(lua, map, CONTROL) }
}

#[inline(never)]
fn step(lua: &mut Lua, own: Captures<Loop>) -> Result<Returns> {
    let map = Proxy(own.twin());
    lua.set_top(CONTROL);
    lua.try_intern(CONTROL);
    loop {
        match lua.atomically(|lua| try_step(lua, map, own))? {
            Some(returns) => return Ok(returns),
            None => journal::create(lua, map),
        }
    }
}

/// `None` if it must begin a loop, and there is no journal to join.
fn try_step(lua: &mut Atomic, map: Proxy, own: Captures<Loop>) -> Result<Option<Returns>> {
    let control = read::lookup_any(lua, map, map.side(), CONTROL);
    let Loop { key, mut walk } = own.data();
    let found = if !token::is_nil(control.token) && control.token.is_same_key(key) {
        walk.advance(lua, map, JOURNAL)
    } else {
        let first = position_after(lua, map, control)?;
        journal::leave(lua, map, walk.ticket, JOURNAL);
        own.set_data(Loop::NEW);
        let Some(rest) = Walk::after(lua, map, first, JOURNAL) else { return Ok(None) };
        walk = rest;
        first
    };
    let key = found.map_or(Token::NONE, |position| map.bimap(lua).token(map.side(), position));
    own.set_data(Loop { key, walk });
    Ok(Some(leave_results(lua, map, found)))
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
    read::leave_pair(lua, map, position);
    Step::Pair(lua.top().below(1))
}
