//! `otom.size`, `otom.inverse`, `otom.type` and `otom.equal`.

use super::arguments;
use crate::error::{Error, Expected, Result};
use crate::sys::{Atomic, Lua, Proxy, Returns, Slot, Type};

pub fn size(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::map_of(lua, 1)?;
    let len = lua.atomically(|lua| Ok(map.bimap(lua).len()))?;
    lua.push_integer(len as i64);
    Ok(Returns(1))
}

pub fn inverse(lua: &mut Lua) -> Result<Returns> {
    arguments::map_of(lua, 1)?.push_inverse(lua);
    Ok(Returns(1))
}

pub fn type_name(lua: &mut Lua) -> Result<Returns> {
    const VALUE: Slot = Slot::at(1);
    if lua.type_of(VALUE) == Type::NONE {
        return Err(Error::BadArgument(VALUE, Expected::Value));
    }
    match Proxy::at(lua, VALUE) {
        Some(map) if lua.atomically(|lua| Ok(map.state(lua).frozen))? => {
            lua.push_string("frozen otom")
        }
        Some(_) => lua.push_string("otom"),
        None => lua.push_nil(),
    }
    Ok(Returns(1))
}

pub fn equal(lua: &mut Lua) -> Result<Returns> {
    let (one, other) = (arguments::proxy(lua, Slot::at(1))?, arguments::proxy(lua, Slot::at(2))?);
    let is_equal = lua.atomically(|lua| {
        Ok(one.bimap(lua).len() == other.bimap(lua).len() && is_within(lua, one, other)?)
    })?;
    lua.push_boolean(is_equal);
    Ok(Returns(1))
}

fn is_within(lua: &mut Atomic, part: Proxy, whole: Proxy) -> Result<bool> {
    part.all_pairs(lua, |lua, _, [key, value]| {
        let by_key = whole.find(lua, whole.side(), key);
        Ok(by_key.is_some() && by_key == whole.find(lua, !whole.side(), value))
    })
}
