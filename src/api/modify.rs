//! `otom.set`, `otom.add`, `otom.intern`, `otom.clear` and `otom.freeze`.

use super::arguments::{map_of, not_nil};
use crate::bimap::{Matches, Token};
use crate::error::{Error, Expected, Result};
use crate::map::{Located, Spelling};
use crate::sys::{Lua, Returns, Slot};

pub fn set(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 3)?;
    map.with_room(lua, |lua| {
        map.assign(lua, Slot::at(2), Slot::at(3), |lua, matches| {
            map.push_or_nil(lua, !map.side(), matches.key);
            map.push_or_nil(lua, map.side(), matches.value);
            Ok(true)
        })
    })?;
    lua.set_top(Slot::at(5));
    Ok(Returns(2))
}

pub fn add(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 3)?;
    let (key, value) = (not_nil(lua, Slot::at(2))?, not_nil(lua, Slot::at(3))?);
    let mut found = Matches::NONE;
    map.with_room(lua, |lua| {
        map.assign(lua, key, value, |_, matches| {
            found = matches;
            Ok(matches == Matches::NONE)
        })
    })?;
    let is_there = found.key == found.value;
    lua.push_boolean(is_there);
    if is_there {
        return Ok(Returns(1));
    }
    lua.push_string(if found.key.is_some() { "key exists" } else { "value exists" });
    Ok(Returns(2))
}

pub fn intern(lua: &mut Lua) -> Result<Returns> {
    const VALUE: Slot = Slot::at(2);
    const KEY: Slot = Slot::at(3);
    let map = map_of(lua, 2)?;
    map.with_room(lua, |lua| {
        let value = map
            .operand(lua, !map.side(), VALUE)?
            .ok_or(Error::BadArgument(VALUE, Expected::Value))?;
        if let Some(position) = value.position {
            map.push_last(lua, map.side(), position, Spelling::AsWritten);
            return Ok(Ok(Returns(1)));
        }
        map.check_writable(lua)?;
        let border = map.change(lua, |state| state.bimap.border(map.side()));
        let index = border.checked_add(1).ok_or(Error::NoNextIndex)?;
        let key = Located { slot: KEY, token: Token::integer(index), position: None };
        if !map.has_room(lua, map.need(key, value)) {
            return Ok(Err(map.need(key, value)));
        }
        lua.push_integer(index);
        map.commit(lua, key, value);
        lua.set_top(KEY);
        Ok(Ok(Returns(1)))
    })
}

pub fn clear(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 1)?;
    lua.atomically(|lua| {
        map.check_writable(lua)?;
        map.clear(lua);
        Ok(Returns(0))
    })
}

pub fn freeze(lua: &mut Lua) -> Result<Returns> {
    let map = map_of(lua, 1)?;
    lua.atomically(|lua| {
        map.change(lua, |state| state.frozen = true);
        map.push_inverse(lua);
        Ok(Returns(2))
    })
}
