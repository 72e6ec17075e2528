//! The function to which a loop in Lua gives each pair of a source.

use super::fill::{RepeatMode, put, reserve};
use crate::error::Result;
use crate::map::storage::{Otom, Proxy};
use crate::sys::{Arguments, Captures, Closure, Entry, Exit, Lua, Results, Value};

#[derive(Clone, Copy)]
struct Putter {
    mode: RepeatMode,
    expected_pairs: usize,
}

/// A Lua function that takes a key and a value, and [`put`]s them into `map`.
pub fn putter<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    mode: RepeatMode,
    expected_pairs: usize,
) -> Value<'s> {
    lua.closure(map.0, Putter { mode, expected_pairs })
}

impl Closure for Putter {
    type Shared = Otom;

    fn call<'s>(entry: Entry<'s>, own: Captures<'s, Self>) -> Exit<'s> {
        let map = Proxy(own.userdata());
        let Self { mode, expected_pairs } = own.data();
        entry.run(|lua, [key, value]: Arguments<2>| -> Result<Results> {
            reserve(lua, map, expected_pairs);
            put(lua, map, mode, key.value, value.value)?;
            Ok(Results::None)
        })
    }
}
