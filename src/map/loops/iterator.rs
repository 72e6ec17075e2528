//! The iterator that `pairs` returns.
//!
//! Lua calls it with the map and a *control* value, which in a `for` loop is the key that it gave
//! last. With that key, the iterator goes on with its loop. With any other it begins a new loop
//! from there, so that a script can also call it by hand, like `next`.

use super::journal;
use super::walk::{NoJournal, Walk};
use crate::bimap::{Position, Token};
use crate::error::Result;
use crate::map::reading::{next, position_after, start_of_step};
use crate::map::storage::{Otom, Pair, Proxy, finding, values};
use crate::map::token;
use crate::sys::{
    Argument, Atomic, Captures, Closure, Entry, Exit, Lua, Operand, Results, Scope, ShortCut, Value,
};

/// What an iterator keeps from one call to the next. Its first variable holds the loop's journal.
#[derive(Clone, Copy, Default)]
struct Progress {
    last_key: Option<GivenKey>,
    /// It is `None` once the loop has no position left to visit.
    walk: Option<Walk>,
}

/// A key that the iterator has given out.
///
/// If it is a long string, the iterator's second variable holds it, so that no other string can get
/// its address. Holding every object would make a step a tenth slower. So if a script deletes any
/// other, lets it be collected, and then calls the iterator by hand with a new object at the same
/// address, the old loop goes on. A `for` loop holds its key, and so never meets that.
#[derive(Clone, Copy)]
struct GivenKey {
    token: Token,
    /// This differs from the token only for a long string, which it tells by address. So a step
    /// need not hash that string again.
    identity: Token,
}

pub fn iterator<'s>(lua: &mut Lua<'s>, map: Proxy) -> Value<'s> {
    lua.closure(map.0, Progress::default())
}

impl Closure for Progress {
    type Shared = Otom;

    #[inline]
    fn call<'s>(entry: Entry<'s>, own: Captures<'s, Self>) -> Exit<'s> {
        match entry.try_short_cut(move |lua, [map, control]| quick_step(lua, own, map, control)) {
            ShortCut::Taken(exit) => exit,
            ShortCut::NotTaken(entry) => run_step(entry, own),
        }
    }
}

/// A step of an undisturbed `for` loop, from the first to the one that ends it. It gives `None` for
/// a step that needs more. It saves a fifth to a quarter of the time of a loop.
#[inline]
fn quick_step<'s>(
    lua: &mut Atomic<'s>,
    own: Captures<Progress>,
    map: Value,
    control: Value,
) -> Option<Results<'s>> {
    if !own.is_userdata(lua, map) {
        return None;
    }
    let map = Proxy(own.userdata());
    let Some(last_key) = own.data().last_key else { return first_step(lua, own, map, control) };
    if !last_key.is_surely(lua, control) {
        return None;
    }
    let Some(walk) = own.data().walk else { return Some(end(lua, own)) };
    let position = walk.undisturbed_next_position(lua, map)?;
    let rest = walk.past(lua, map, position, own.variable());
    Some(give(lua, own, map, position, rest))
}

/// It gives `None` unless the loop starts from nil, has a pair to give, and finds a journal.
#[inline]
fn first_step<'s>(
    lua: &mut Atomic<'s>,
    own: Captures<Progress>,
    map: Proxy,
    control: Value,
) -> Option<Results<'s>> {
    if !lua.is_nil(control) {
        return None;
    }
    let first = map.bimap(lua).next_live(0)?;
    let walk = Walk::after(lua, map, Some(first), own.variable()).ok()?;
    Some(give(lua, own, map, first, walk))
}

#[inline(never)]
fn run_step<'s>(entry: Entry<'s>, own: Captures<'s, Progress>) -> Exit<'s> {
    entry.run(|lua, [map, control]| step(lua, own, map, control.value))
}

fn step<'s>(
    lua: &mut Lua<'s>,
    own: Captures<Progress>,
    map: Argument<'s>,
    control: Value,
) -> Result<Results<'s>> {
    if !own.is_userdata(lua, map.value) {
        let map = Proxy::argument(lua, map);
        // Like `next`, the iterator works on any other map too, though it keeps no loop for it.
        if !own.is_userdata(lua, map.value()) {
            return next(lua, map, control).map(Pair::results);
        }
    }
    let map = Proxy(own.userdata());
    lua.intern_if_possible(control);
    loop {
        match lua.atomically(|lua| try_step(lua, own, map, control))? {
            Step::Gives(results) => return Ok(results),
            Step::NeedsJournal => journal::create(lua, map),
        }
    }
}

enum Step<'s> {
    Gives(Results<'s>),
    /// The step must begin a loop, and there is no journal for that loop to join.
    NeedsJournal,
}

fn try_step<'s>(
    lua: &mut Atomic<'s>,
    own: Captures<Progress>,
    map: Proxy,
    control: Value,
) -> Result<Step<'s>> {
    let Progress { last_key, mut walk } = own.data();
    let journal_owner = own.variable();
    let position;
    if last_key.is_some_and(|key| key.is_equal_to(lua, control, map)) {
        position = Walk::advance(&mut walk, lua, map, journal_owner);
    } else {
        let start = start_of_step(lua, map, control)?;
        position = position_after(lua, map, start);
        if let Some(old_walk) = walk {
            old_walk.quit(lua, map, journal_owner);
        }
        own.set_data(Progress::default());
        walk = match Walk::after(lua, map, position, journal_owner) {
            Ok(walk) => walk,
            Err(NoJournal) => return Ok(Step::NeedsJournal),
        };
    }
    Ok(Step::Gives(match position {
        Some(position) => give(lua, own, map, position, walk),
        None => end(lua, own),
    }))
}

/// Gives the nil that ends a loop, and forgets that loop.
#[inline]
fn end<'s>(lua: &Scope, own: Captures<Progress>) -> Results<'s> {
    own.set_data(Progress::default());
    own.second_variable().set(lua, Operand::Nil);
    Results::One(Operand::Nil)
}

/// Gives the pair at `position`, and remembers its key and the `walk` that is left.
#[inline(always)]
fn give<'s>(
    lua: &mut Atomic<'s>,
    own: Captures<Progress>,
    map: Proxy,
    position: Position,
    walk: Option<Walk>,
) -> Results<'s> {
    let token = map.bimap(lua).token(map.side(), position);
    let mut pair = values::pair(lua, map, position);
    let mut identity = token;
    if token::is_digest(token) {
        let string = lua.hold(pair.key);
        own.second_variable().copy_from(lua, string);
        identity = token::identity_of_string(lua, string);
        pair.key = string.into();
    }
    own.set_data(Progress { last_key: Some(GivenKey { token, identity }), walk });
    Results::Two(pair.key, pair.value)
}

impl GivenKey {
    /// A quick test, which may say no for a value that is equal to this key.
    #[inline]
    fn is_surely(self, lua: &Scope, value: Value) -> bool {
        token::is_surely(lua, value, self.identity)
    }

    fn is_equal_to(self, lua: &mut Atomic, value: Value, map: Proxy) -> bool {
        self.is_surely(lua, value)
            || finding::lookup(lua, map, map.side(), value).token.is_same_key(self.token)
    }
}
