//! The function to which a loop in Lua gives each pair of a source.

use super::Draft;
use super::fill::{RepeatMode, put, reserve};
use crate::error::{Error, Result};
use crate::map::storage::{Otom, Proxy};
use crate::sys::{Arguments, Captures, Closure, Entry, Exit, Lua, Results, Value};

/// How to put the pairs of one source.
#[derive(Clone, Copy)]
pub struct Putter {
    pub mode: RepeatMode,
    pub nil_value: NilValue,
    /// A guess at the number of pairs, by which room is made.
    pub expected_pairs: usize,
}

/// What happens when a source gives a key with a nil value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NilValue {
    /// It is assigned like any other value, and so stands for no pair.
    Assigned,
    /// A factory gives the pairs of a strict map, and none of them may go missing.
    Refused,
    /// The source gives the members of an enum, and none of them may go missing.
    NoMember,
}

impl Putter {
    /// A Lua function that takes a key and a value, and [`put`]s them into the draft. It raises
    /// once the draft is finished.
    pub fn function_for<'s>(self, lua: &mut Lua<'s>, draft: &Draft) -> Value<'s> {
        let Draft(map) = draft;
        lua.closure(map.0, self)
    }
}

impl Closure for Putter {
    type Shared = Otom;

    fn call<'s>(entry: Entry<'s>, own: Captures<'s, Self>) -> Exit<'s> {
        let map = Proxy(own.userdata());
        let Self { mode, nil_value, expected_pairs } = own.data();
        entry.run(|lua, [key, value]: Arguments<2>| -> Result<Results> {
            match nil_value {
                NilValue::Refused if lua.is_nil(value.value) => {
                    return Err(Error::NoValueFromFactory);
                }
                NilValue::NoMember if lua.is_nil(value.value) => {
                    return Err(Error::MalformedMember);
                }
                _ => {}
            }
            Draft(map).check(lua)?;
            reserve(lua, map, expected_pairs);
            put(lua, map, mode, key.value, value.value)?;
            Ok(Results::None)
        })
    }
}
