//! The functions that ask about a map.

use super::arguments::{self, first_of};
use crate::error::{Error, Expected, Result};
use crate::map::{Proxy, reading};
use crate::sys::{Lua, Returns, Slot, Type};

pub fn size(lua: &mut Lua) -> Result<Returns> {
    let len = first_of(lua, 1)?.len(lua);
    lua.push_integer(len as i64);
    Ok(Returns(1))
}

pub fn inverse(lua: &mut Lua) -> Result<Returns> {
    first_of(lua, 1)?.push_inverse(lua);
    Ok(Returns(1))
}

pub fn next(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 2)?;
    reading::next(lua, map, Slot::at(2))
}

pub fn prev(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 2)?;
    reading::previous(lua, map, Slot::at(2))
}

pub fn at(lua: &mut Lua) -> Result<Returns> {
    let (map, place) = (arguments::map(lua, Slot::at(1))?, arguments::integer(lua, Slot::at(2))?);
    Ok(reading::at(lua, map, place))
}

pub fn position(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 2)?;
    match reading::place_of(lua, map, Slot::at(2)) {
        Some(place) => lua.push_integer(place as i64),
        None => lua.push_nil(),
    }
    Ok(Returns(1))
}

pub fn type_name(lua: &mut Lua) -> Result<Returns> {
    const VALUE: Slot = Slot::at(1);
    if lua.type_of(VALUE) == Type::NONE {
        return Err(Error::BadArgument(VALUE, Expected::Value));
    }
    match Proxy::at(lua, VALUE).map(|map| map.check_writable(lua)) {
        Some(Ok(())) => lua.push_string("otom"),
        Some(Err(_)) => lua.push_string("frozen otom"),
        None => lua.push_nil(),
    }
    Ok(Returns(1))
}

pub fn equal(lua: &mut Lua) -> Result<Returns> {
    let (one, other) = (arguments::map(lua, Slot::at(1))?, arguments::map(lua, Slot::at(2))?);
    let is_equal = reading::have_same_pairs(lua, one, other);
    lua.push_boolean(is_equal);
    Ok(Returns(1))
}
