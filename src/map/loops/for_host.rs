//! The iterator for a Rust host's loop.
//!
//! A script's iterator must be given the key that it gave last. A host cannot always do that, since
//! mlua makes a new userdata each time that it passes an error value to Lua. So this iterator takes
//! no arguments. mlua can also turn a key into nil, so the first result says whether there is a
//! pair.

use super::journal;
use super::walk::{NoJournal, Walk};
use crate::bimap::Position;
use crate::error::Result;
use crate::map::storage::{Otom, Proxy, values};
use crate::sys::{Arguments, Atomic, Captures, Closure, Entry, Exit, Lua, Results, Value};

/// What the iterator keeps from one call to the next. Its variable holds the loop's journal.
#[derive(Clone, Copy)]
enum Progress {
    NotBegun,
    /// The walk is `None` once no position is left.
    Begun(Option<Walk>),
}

/// A function that returns true and the next pair, or else false.
pub fn iterator_for_host<'s>(lua: &mut Lua<'s>, map: Proxy) -> Value<'s> {
    lua.closure(map.0, Progress::NotBegun)
}

impl Closure for Progress {
    type Shared = Otom;

    fn call<'s>(entry: Entry<'s>, own: Captures<'s, Self>) -> Exit<'s> {
        entry.run(|lua, []: Arguments<0>| step(lua, own))
    }
}

fn step<'s>(lua: &mut Lua<'s>, own: Captures<Progress>) -> Result<Results<'s>> {
    let map = Proxy(own.userdata());
    loop {
        match lua.atomically(|lua| advance(lua, own, map)) {
            Ok(Some(position)) => {
                let pair = lua.atomically(|lua| values::pair(lua, map, position));
                return Ok(Results::Three(true.into(), pair.key, pair.value));
            }
            Ok(None) => return Ok(Results::one(false)),
            Err(NoJournal) => journal::create(lua, map),
        }
    }
}

/// Goes on to the next pair, and gives its position.
fn advance(
    lua: &mut Atomic,
    own: Captures<Progress>,
    map: Proxy,
) -> std::result::Result<Option<Position>, NoJournal> {
    match own.data() {
        Progress::NotBegun => {
            let first = map.bimap(lua).next_live(0);
            let walk = Walk::after(lua, map, first, own.variable())?;
            own.set_data(Progress::Begun(walk));
            Ok(first)
        }
        Progress::Begun(mut walk) => {
            let position = Walk::advance(&mut walk, lua, map, own.variable());
            own.set_data(Progress::Begun(walk));
            Ok(position)
        }
    }
}
