//! Checks of arguments. Each raises the standard library's kind of error for a wrong one.

use crate::error::Expected;
use crate::map::bulk::RepeatMode;
use crate::sys::{Argument, Lua, Type, Value};

pub const REPEAT_MODES: [(&str, RepeatMode); 3] =
    [("ERR", RepeatMode::Err), ("FIRST", RepeatMode::First), ("LAST", RepeatMode::Last)];

pub fn repeat_mode(lua: &mut Lua, argument: Argument) -> RepeatMode {
    let value = argument.value;
    if !lua.is_truthy(value) {
        return RepeatMode::Err;
    }
    let number = lua.to_integer(value).filter(|_| lua.type_of(value) == Type::NUMBER);
    let mut modes = REPEAT_MODES.into_iter().map(|(_, mode)| mode);
    let mode = modes.find(|&mode| number == Some(mode as i64));
    mode.unwrap_or_else(|| Expected::RepeatMode.raise(lua, argument))
}

/// Takes a float with an integer value too, but no string.
pub fn integer(lua: &mut Lua, argument: Argument) -> i64 {
    if lua.type_of(argument.value) != Type::NUMBER {
        Expected::Type("number").raise(lua, argument);
    }
    lua.to_integer(argument.value).unwrap_or_else(|| Expected::Integer.raise(lua, argument))
}

pub fn optional_integer(lua: &mut Lua, argument: Argument) -> Option<i64> {
    optional(lua, argument).map(|_| integer(lua, argument))
}

/// Gives its type too.
#[inline]
pub fn not_nil<'a>(lua: &mut Lua, argument: Argument<'a>) -> (Value<'a>, Type) {
    match lua.type_of(argument.value) {
        Type::NIL => Expected::Value.raise(lua, argument),
        its_type => (argument.value, its_type),
    }
}

pub fn optional<'a>(lua: &Lua, argument: Argument<'a>) -> Option<Value<'a>> {
    (!lua.is_nil(argument.value)).then_some(argument.value)
}

/// Or anything else that can be called.
pub fn function<'a>(lua: &mut Lua, argument: Argument<'a>) -> Value<'a> {
    if is_callable(lua, argument.value) {
        argument.value
    } else {
        Expected::Type("function").raise(lua, argument)
    }
}

/// Takes false as absent too.
pub fn optional_function<'a>(lua: &mut Lua, argument: Argument<'a>) -> Option<Value<'a>> {
    lua.is_truthy(argument.value).then(|| function(lua, argument))
}

pub fn is_callable(lua: &mut Lua, value: Value) -> bool {
    lua.type_of(value) == Type::FUNCTION || lua.has_metafield(value, c"__call")
}

/// A table, or anything else with `__index` and `__len`.
pub fn list<'a>(lua: &mut Lua, argument: Argument<'a>) -> Value<'a> {
    let value = argument.value;
    let is_list = lua.type_of(value) == Type::TABLE
        || lua.has_metafield(value, c"__index") && lua.has_metafield(value, c"__len");
    if is_list { value } else { Expected::Type("table").raise(lua, argument) }
}
