//! Checks of arguments, with the standard library's kind of error.

use crate::error::{Error, Expected, Result};
use crate::sys::{Lua, Proxy, Slot, Type};

/// What happens when a value comes a second time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepeatMode {
    Err = 0,
    First = 1,
    Last = 2,
}

impl RepeatMode {
    pub const ALL: [(&str, Self); 3] =
        [("ERR", Self::Err), ("FIRST", Self::First), ("LAST", Self::Last)];
}

pub fn repeat_mode(lua: &Lua, slot: Slot) -> Result<RepeatMode> {
    if !lua.is_truthy(slot) {
        return Ok(RepeatMode::Err);
    }
    let number = lua.to_integer(slot).filter(|_| lua.type_of(slot) == Type::NUMBER);
    let mut modes = RepeatMode::ALL.into_iter().map(|(_, mode)| mode);
    modes
        .find(|&mode| number == Some(mode as i64))
        .ok_or(Error::BadArgument(slot, Expected::RepeatMode))
}

pub fn proxy(lua: &Lua, slot: Slot) -> Result<Proxy> {
    Proxy::at(lua, slot).ok_or(Error::wrong_type(slot, "otom"))
}

/// The map that a module function works on. Drops or pads the other arguments to `count` in all,
/// so that no later push is taken for one.
pub fn map_of(lua: &Lua, count: u8) -> Result<Proxy> {
    let map = proxy(lua, Slot::at(1))?;
    lua.set_top(Slot::at(count));
    Ok(map)
}

/// The map that a metamethod works on.
#[inline(always)]
pub fn receiver(lua: &Lua) -> Result<Proxy> {
    Proxy::receiver(lua).ok_or(Error::wrong_type(Slot::at(1), "otom"))
}

pub fn not_nil(lua: &Lua, slot: Slot) -> Result<Slot> {
    if lua.type_of(slot).is_nil() {
        Err(Error::BadArgument(slot, Expected::Value))
    } else {
        Ok(slot)
    }
}

pub fn is_callable(lua: &mut Lua, slot: Slot) -> bool {
    lua.type_of(slot) == Type::FUNCTION || lua.has_metafield(slot, c"__call")
}
