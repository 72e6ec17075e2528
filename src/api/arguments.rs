//! Checks of arguments. For a wrong argument, each raises the kind of error that the standard
//! library would.

use std::ffi::CStr;

use crate::error::ArgumentError;
use crate::map::bulk::RepeatMode;
use crate::map::lists::ListIndex;
use crate::sys::{Argument, Lua, Operand, Table, Type, Typed, Value, Visit};

pub const REPEAT_MODES: [(&str, RepeatMode); 3] =
    [("ERR", RepeatMode::Err), ("FIRST", RepeatMode::First), ("LAST", RepeatMode::Last)];

/// Nil and false stand for `otom.ERR`.
pub fn repeat_mode(lua: &mut Lua, argument: Argument) -> RepeatMode {
    if !lua.is_truthy(argument.value) {
        return RepeatMode::Err;
    }
    if lua.type_of(argument.value) == Type::NUMBER {
        let number = lua.to_integer(argument.value);
        for (_, mode) in REPEAT_MODES {
            if number == Some(mode as i64) {
                return mode;
            }
        }
    }
    ArgumentError::NotARepeatMode.raise(lua, argument)
}

/// It takes a float with an integer value too, but no string.
pub fn integer(lua: &mut Lua, argument: Argument) -> i64 {
    if lua.type_of(argument.value) != Type::NUMBER {
        raise_wrong_type(lua, argument, "number");
    }
    match lua.to_integer(argument.value) {
        Some(integer) => integer,
        None => ArgumentError::NotAnInteger.raise(lua, argument),
    }
}

pub fn optional_integer(lua: &mut Lua, argument: Argument) -> Option<i64> {
    if lua.is_nil(argument.value) { None } else { Some(integer(lua, argument)) }
}

/// Its bounds are checked later, since a finalizer can move them in the middle of the call.
pub fn list_index<'a>(lua: &mut Lua, argument: Argument<'a>) -> ListIndex<'a> {
    ListIndex { number: integer(lua, argument), argument }
}

#[inline]
pub fn not_nil<'a>(lua: &mut Lua, argument: Argument<'a>) -> Typed<'a> {
    let typed = lua.typed(argument.value);
    if typed.its_type == Type::NIL {
        ArgumentError::Missing.raise(lua, argument);
    }
    typed
}

/// The one field that a function takes in its table of options.
///
/// Options come in a table so that an extra result of another call, such as the position that a
/// parser returns, cannot pass for one.
#[derive(Clone, Copy)]
pub struct SoleOption {
    pub name: &'static CStr,
    pub example: &'static str,
}

impl SoleOption {
    /// The value of the option, if it is set. `options` may be nil.
    pub fn read<'s>(self, lua: &mut Lua<'s>, options: Argument) -> Option<Value<'s>> {
        if lua.is_nil(options.value) {
            return None;
        }
        let Self { name, example } = self;
        let Some(table) = Table::of(lua, options.value) else {
            ArgumentError::NotOptions { example }.raise(lua, options)
        };
        let unknown_option = table.scan(lua, Operand::Nil, |lua, entry| {
            if lua.bytes(entry.key) == name.to_bytes() { Visit::Next } else { Visit::Stop }
        });
        if unknown_option.is_some() {
            ArgumentError::UnknownOption { example }.raise(lua, options);
        }
        let value = lua.field(options.value, name);
        if lua.is_nil(value) { None } else { Some(value) }
    }
}

pub fn table<'a>(lua: &mut Lua, argument: Argument<'a>) -> Table<'a> {
    match Table::of(lua, argument.value) {
        Some(table) => table,
        None => raise_wrong_type(lua, argument, "table"),
    }
}

/// It takes anything that can be called. Nil and false stand for no function.
pub fn optional_function<'a>(lua: &mut Lua, argument: Argument<'a>) -> Option<Value<'a>> {
    if !lua.is_truthy(argument.value) {
        return None;
    }
    if !is_callable(lua, argument.value) {
        raise_wrong_type(lua, argument, "function");
    }
    Some(argument.value)
}

pub fn is_callable(lua: &mut Lua, value: Value) -> bool {
    lua.type_of(value) == Type::FUNCTION || lua.has_metafield(value, c"__call")
}

/// It takes a table, or anything else that has `__index` and `__len`.
pub fn list<'a>(lua: &mut Lua, argument: Argument<'a>) -> Value<'a> {
    let value = argument.value;
    if lua.type_of(value) == Type::TABLE {
        return value;
    }
    if !lua.has_metafield(value, c"__index") || !lua.has_metafield(value, c"__len") {
        raise_wrong_type(lua, argument, "table");
    }
    value
}

pub fn raise_wrong_type(lua: &mut Lua, argument: Argument, expected: &'static str) -> ! {
    ArgumentError::WrongType { expected }.raise(lua, argument)
}
