//! Checks of arguments, with the standard library's kind of error.

use crate::error::{Error, Expected, Result};
use crate::map::Proxy;
use crate::map::bulk::RepeatMode;
use crate::sys::{Lua, Slot, Type};

pub const REPEAT_MODES: [(&str, RepeatMode); 3] =
    [("ERR", RepeatMode::Err), ("FIRST", RepeatMode::First), ("LAST", RepeatMode::Last)];

pub fn repeat_mode(lua: &Lua, slot: Slot) -> Result<RepeatMode> {
    if !lua.is_truthy(slot) {
        return Ok(RepeatMode::Err);
    }
    let number = lua.to_integer(slot).filter(|_| lua.type_of(slot) == Type::NUMBER);
    let mut modes = REPEAT_MODES.into_iter().map(|(_, mode)| mode);
    modes
        .find(|&mode| number == Some(mode as i64))
        .ok_or(Error::BadArgument(slot, Expected::RepeatMode))
}

pub fn map(lua: &Lua, slot: Slot) -> Result<Proxy> {
    Proxy::at(lua, slot).ok_or(Error::wrong_type(slot, "otom"))
}

/// The map that a module function works on. Drops or pads the other arguments to `count` in all,
/// so that no later push is taken for one.
pub fn first_of(lua: &Lua, count: u8) -> Result<Proxy> {
    let map = map(lua, Slot::at(1))?;
    lua.set_top(Slot::at(count));
    Ok(map)
}

/// The map that a proxy's metamethod works on.
#[inline]
pub fn receiver(lua: &Lua) -> Result<Proxy> {
    Proxy::sealed(lua, Slot::at(1)).ok_or(Error::wrong_type(Slot::at(1), "otom"))
}

/// Takes a float with an integer value too, but no string.
pub fn integer(lua: &Lua, slot: Slot) -> Result<i64> {
    if lua.type_of(slot) != Type::NUMBER {
        return Err(Error::wrong_type(slot, "number"));
    }
    lua.to_integer(slot).ok_or(Error::BadArgument(slot, Expected::Integer))
}

pub fn not_nil(lua: &Lua, slot: Slot) -> Result<Slot> {
    optional(lua, slot).ok_or(Error::BadArgument(slot, Expected::Value))
}

pub fn optional(lua: &Lua, slot: Slot) -> Option<Slot> {
    (!lua.type_of(slot).is_nil()).then_some(slot)
}

/// Takes false as absent too.
pub fn optional_function(lua: &mut Lua, slot: Slot) -> Result<Option<Slot>> {
    match lua.is_truthy(slot) {
        true if !is_callable(lua, slot) => Err(Error::wrong_type(slot, "function")),
        is_given => Ok(is_given.then_some(slot)),
    }
}

pub fn is_callable(lua: &mut Lua, slot: Slot) -> bool {
    lua.type_of(slot) == Type::FUNCTION || lua.has_metafield(slot, c"__call")
}

/// A table, or anything else with `__index` and `__len`.
pub fn list(lua: &mut Lua, slot: Slot) -> Result<Slot> {
    let is_list = lua.type_of(slot) == Type::TABLE
        || lua.has_metafield(slot, c"__index") && lua.has_metafield(slot, c"__len");
    is_list.then_some(slot).ok_or(Error::wrong_type(slot, "table"))
}
