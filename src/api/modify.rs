//! `otom.set`, `otom.add`, `otom.intern`, `otom.clear` and `otom.freeze`.

use super::arguments::{map_of, not_nil};
use crate::bimap::{Matches, Token};
use crate::error::{Error, Expected, Result};
use crate::map::{Operand, Spelling};
use crate::sys::{Lua, Returns, Slot};

pub fn set(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 3)?;
    map.assign(lua, Slot::at(2), Slot::at(3), |lua, matches| {
        map.push_or_nil(lua, !map.side(), matches.key)?;
        map.push_or_nil(lua, map.side(), matches.value)?;
        Ok(true)
    })?;
    lua.set_top(Slot::at(5));
    Ok(Returns(2))
}

pub fn add(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 3)?;
    let (key, value) = (not_nil(lua, Slot::at(2))?, not_nil(lua, Slot::at(3))?);
    let mut found = Matches::NONE;
    map.assign(lua, key, value, |_, matches| {
        found = matches;
        Ok(matches == Matches::NONE)
    })?;
    lua.push_boolean(found.key == found.value);
    if found.key == found.value {
        return Ok(Returns(1));
    }
    lua.push_string(if found.key.is_some() { "key exists" } else { "value exists" });
    Ok(Returns(2))
}

pub fn intern(lua: &mut Lua) -> Result<Returns> {
    const VALUE: Slot = Slot::at(2);
    const KEY: Slot = Slot::at(3);
    let map = map_of(lua, 2)?;
    let value = map.operand(lua, VALUE)?.ok_or(Error::BadArgument(VALUE, Expected::Value))?;
    loop {
        if let Some(position) = map.find_operand(lua, !map.side(), value)? {
            map.push_last(lua, map.side(), position, Spelling::AsWritten)?;
            return Ok(Returns(1));
        }
        let border = map.write(lua, |state| state.bimap.border(map.side()))?;
        let index = border.checked_add(1).ok_or(Error::NoNextIndex)?;
        let key = Operand { slot: KEY, token: Token::integer(index) };
        if map.reserve(lua, map.need(key, value, Matches::NONE))? {
            lua.push_integer(index);
            map.commit(lua, key, value, Matches::NONE)?;
            lua.set_top(KEY);
            return Ok(Returns(1));
        }
    }
}

pub fn clear(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 1)?;
    map.check_writable(lua)?;
    map.clear(lua)?;
    Ok(Returns(0))
}

pub fn freeze(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 1)?;
    map.write(lua, |state| state.frozen = true)?;
    map.push_inverse(lua);
    Ok(Returns(2))
}
