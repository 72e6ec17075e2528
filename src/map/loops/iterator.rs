//! The iterator that `pairs` returns.

use super::journal;
use super::walk::Walk;
use crate::bimap::Token;
use crate::error::{Error, Result};
use crate::map::reading::{next, position_after};
use crate::map::storage::{Otom, Proxy, values};
use crate::map::token;
use crate::sys::{Atomic, Captures, Closure, Lua, Raise, Returns, Slot};

const MAP: Slot = Slot::at(1);
const CONTROL: Slot = Slot::at(2);
const JOURNAL: Slot = Captures::<Loop>::VALUE;

#[derive(Clone, Copy)]
struct Loop {
    /// The key given out last. A step from any other begins a new loop.
    key: Token,
    walk: Walk,
}

const NEW: Loop = Loop { key: Token::NONE, walk: Walk::ENDED };

/// `[-0, +1]`
pub fn push_iterator(lua: &mut Lua, map: Proxy) {
    map.push_closure(lua, NEW);
}

impl Closure for Loop {
    type Shared = Otom;

    fn call(lua: &mut Lua, own: Captures<Self>) -> Returns {
        let outcome = if !own.is_userdata(lua, MAP) {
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
    let map = Proxy::captured(own);
    let Some(position) = own.data().walk.peek(lua, map) else { return false };
    let key = map.bimap(lua).token(map.side(), position);
    values::leave_pair(lua, map, position);
    own.set_data(Loop { key, walk: own.data().walk.past(position) });
    true
}

/// Like `next`, the iterator works on any map, though without a loop.
#[cold]
fn step_with_other_argument(lua: &mut Lua, own: Captures<Loop>) -> Result<Returns> {
    let map = Proxy::at(lua, MAP).ok_or(Error::wrong_type(MAP, "otom"))?;
    if own.is_userdata(lua, MAP) { step(lua, own) } else { next(lua, map, CONTROL) }
}

#[inline(never)]
fn step(lua: &mut Lua, own: Captures<Loop>) -> Result<Returns> {
    let map = Proxy::captured(own);
    lua.set_top(CONTROL);
    lua.try_intern(CONTROL);
    loop {
        match lua.atomically(|lua| try_step(lua, map, own))? {
            Some(returns) => return Ok(returns),
            None => journal::create_journal(lua, map),
        }
    }
}

/// `None` if it must begin a loop, and there is no journal to join.
fn try_step(lua: &mut Atomic, map: Proxy, own: Captures<Loop>) -> Result<Option<Returns>> {
    let control = values::lookup_any(lua, map, map.side(), CONTROL);
    let Loop { key, mut walk } = own.data();
    let found = if !token::is_nil(control.token) && control.token.is_same_key(key) {
        walk.advance(lua, map, JOURNAL)
    } else {
        let first = position_after(lua, map, control)?;
        walk.abandon(lua, map, JOURNAL);
        own.set_data(NEW);
        let Some(rest) = Walk::after(lua, map, first, JOURNAL) else { return Ok(None) };
        walk = rest;
        first
    };
    let key = found.map_or(Token::NONE, |position| map.bimap(lua).token(map.side(), position));
    own.set_data(Loop { key, walk });
    Ok(Some(values::leave_results(lua, map, found)))
}
