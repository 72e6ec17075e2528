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

#[derive(Clone, Copy)]
pub struct Loop {
    /// The key given out last. A step from any other begins a new loop.
    key: Token,
    /// The positions yet to visit. A loop belongs to a journal only while there are some.
    next: Position,
    end: Position,
    ticket: Ticket,
}

impl Loop {
    pub const NEW: Self = Self { key: Token::NONE, next: 0, end: 0, ticket: Ticket::NONE };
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

/// Takes any step of an undisturbed loop but the first and the last.
#[inline]
fn try_quick_step(lua: &Atomic, own: Captures<Loop>) -> bool {
    if !token::is_surely(lua, CONTROL, own.data().key) {
        return false;
    }
    let (map, place) = (Proxy(own.twin()), own.data());
    let state = map.state(lua);
    if !state.ledgers[map.side()].is_quiet_since(place.ticket) {
        return false;
    }
    let next = state.bimap.next_live(place.next);
    let Some(position) = next.filter(|position| position + 1 < place.end) else { return false };
    let key = state.bimap.token(map.side(), position);
    read::leave_pair(lua, map, position);
    own.set_data(Loop { key, next: position + 1, ..own.data() });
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
    let mut place = own.data();
    let found = if !token::is_nil(control.token) && control.token.is_same_key(place.key) {
        advance(lua, map, &mut place)
    } else {
        let (first, end) = (position_after(lua, map, control)?, map.bimap(lua).end());
        journal::leave(lua, map, place.ticket, JOURNAL);
        own.set_data(Loop::NEW);
        place = Loop { next: first.map_or(end, |first| first + 1), end, ..Loop::NEW };
        if place.next < end {
            let Some(ticket) = journal::join(lua, map, JOURNAL) else { return Ok(None) };
            place.ticket = ticket;
        }
        first
    };
    if place.next == place.end {
        journal::leave(lua, map, std::mem::replace(&mut place.ticket, Ticket::NONE), JOURNAL);
    }
    place.key = found.map_or(Token::NONE, |position| map.bimap(lua).token(map.side(), position));
    own.set_data(place);
    Ok(Some(leave_results(lua, map, found)))
}

fn advance(lua: &Atomic, map: Proxy, place: &mut Loop) -> Option<Position> {
    let is_quiet = map.state(lua).ledgers[map.side()].is_quiet_since(place.ticket);
    let journal = Table::at(lua, JOURNAL).filter(|_| !is_quiet);
    while place.next < place.end {
        let next = match journal {
            Some(journal) => journal::next_to_follow(lua, map, journal, place.ticket, place.next),
            None => map.bimap(lua).next_live(place.next),
        };
        let Some(position) = next.filter(|&position| position < place.end) else { break };
        place.next = position + 1;
        let follow = |journal| journal::follow(lua, map, journal, place.ticket, position);
        if let Some(found) = journal.map_or(Some(position), follow) {
            return Some(found);
        }
    }
    place.next = place.end;
    None
}
