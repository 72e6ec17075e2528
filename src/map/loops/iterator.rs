//! The iterator that `pairs` returns.

use super::journal;
use super::walk::Walk;
use crate::bimap::{Side, Token};
use crate::error::Result;
use crate::map::reading::{next, position_after};
use crate::map::storage::{Otom, Proxy, values};
use crate::map::token;
use crate::sys::{Argument, Atomic, Captures, Closure, Entry, Exit, Lua, Results, Value};

type Pair<'s> = (Value<'s>, Value<'s>);

/// The iterator's own data. Its variable holds the journal.
#[derive(Clone, Copy)]
struct Loop {
    /// The key given out last. A step from any other begins a new loop.
    key: Token,
    walk: Walk,
}

const NEW: Loop = Loop { key: Token::NONE, walk: Walk::ENDED };

pub fn iterator<'s>(lua: &mut Lua<'s>, map: Proxy) -> Value<'s> {
    lua.closure(map.0, NEW)
}

impl Closure for Loop {
    type Shared = Otom;

    #[inline]
    fn call<'s>(entry: Entry<'s>, own: Captures<'s, Self>) -> Exit<'s> {
        let outcome =
            entry.try_short_cut(move |lua, [map, control]| quick_step(lua, own, map, control));
        outcome.unwrap_or_else(move |entry| general_step(entry, own))
    }
}

/// The usual step: of an undisturbed loop, and neither its first nor its last.
#[inline]
fn quick_step<'s>(
    lua: &mut Atomic<'s>,
    own: Captures<Loop>,
    map: Value,
    control: Value,
) -> Option<Results<'s>> {
    if !own.is_userdata(lua, map) || !token::is_surely(lua, control, own.data().key) {
        return None;
    }
    take_next::<false>(lua, own).or_else(|| take_next::<true>(lua, own))
}

/// It is compiled once for each side, which spares all the arithmetic that picks a side.
#[inline(always)]
fn take_next<'s, const IS_RIGHT: bool>(
    lua: &mut Atomic<'s>,
    own: Captures<Loop>,
) -> Option<Results<'s>> {
    let map = Some(Proxy(own.userdata())).filter(|map| (map.side() == Side::Right) == IS_RIGHT)?;
    let position = own.data().walk.peek(lua, map)?;
    let tokens = map.bimap(lua).pair(map.side(), position);
    own.set_data(Loop { key: tokens[0], walk: own.data().walk.past(position) });
    Some(Results::pair(Some(values::pair_of(lua, map, position, tokens))))
}

#[inline(never)]
fn general_step<'s>(entry: Entry<'s>, own: Captures<'s, Loop>) -> Exit<'s> {
    entry.run(|lua, [map, control]| step(lua, own, map, control.value).map(Results::pair))
}

fn step<'s>(
    lua: &mut Lua<'s>,
    own: Captures<Loop>,
    map: Argument,
    control: Value,
) -> Result<Option<Pair<'s>>> {
    if !own.is_userdata(lua, map.value) {
        let map = Proxy::argument(lua, map);
        // Like `next`, the iterator works on any map, though without a loop.
        if !own.is_userdata(lua, map.value()) {
            return next(lua, map, control);
        }
    }
    let map = Proxy(own.userdata());
    lua.try_intern(control);
    loop {
        match lua.atomically(|lua| try_step(lua, map, own, control))? {
            Step::Gave(pair) => return Ok(pair),
            Step::LacksJournal => journal::create(lua, map),
        }
    }
}

enum Step<'s> {
    Gave(Option<Pair<'s>>),
    /// It must begin a loop, and there is no journal to join.
    LacksJournal,
}

fn try_step<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    own: Captures<Loop>,
    control: Value,
) -> Result<Step<'s>> {
    let control = values::lookup_any(lua, map, map.side(), control);
    let (Loop { key, mut walk }, owner) = (own.data(), own.variable());
    let found = if !token::is_nil(control.token) && control.token.is_same_key(key) {
        walk.advance(lua, map, owner)
    } else {
        let first = position_after(lua, map, control)?;
        walk.abandon(lua, map, owner);
        own.set_data(NEW);
        let Some(rest) = Walk::after(lua, map, first, owner) else { return Ok(Step::LacksJournal) };
        walk = rest;
        first
    };
    let key = found.map_or(Token::NONE, |position| map.bimap(lua).token(map.side(), position));
    own.set_data(Loop { key, walk });
    Ok(Step::Gave(found.map(|position| values::pair(lua, map, position))))
}
