//! The functions that write to a map.

use super::arguments::{self, first_of, not_nil};
use super::source;
use crate::error::Result;
use crate::map::bulk;
use crate::map::writing::{self, Conflict};
use crate::sys::{Lua, Returns, Slot, native};

pub fn set(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 3)?;
    writing::replace(lua, map, Slot::at(2), Slot::at(3))
}

pub fn add(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 3)?;
    let conflict = writing::add(lua, map, not_nil(lua, Slot::at(2))?, not_nil(lua, Slot::at(3))?)?;
    lua.push_boolean(conflict.is_none());
    match conflict {
        None => return Ok(Returns(1)),
        Some(Conflict::Key) => lua.push_string("key exists"),
        Some(Conflict::Value) => lua.push_string("value exists"),
    }
    Ok(Returns(2))
}

pub fn update(lua: &mut Lua) -> Result<Returns> {
    const SOURCE: Slot = Slot::at(2);
    const MODE: Slot = Slot::at(3);
    fn after_yield(lua: &mut Lua) -> Result<Returns> {
        let (map, staged) = (arguments::map(lua, Slot::at(1))?, source::finish(lua, SOURCE)?);
        bulk::update(lua, map, staged, arguments::repeat_mode(lua, MODE)?).map(|()| Returns(0))
    }

    let map = first_of(lua, 4)?;
    map.check_writable(lua)?;
    let staged = source::read(lua, SOURCE, bulk::take_spare, native!(after_yield))?;
    bulk::update(lua, map, staged, arguments::repeat_mode(lua, MODE)?).map(|()| Returns(0))
}

pub fn sort(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 2)?;
    let less = arguments::optional_function(lua, Slot::at(2))?;
    bulk::sort(lua, map, less)?;
    Ok(Returns(0))
}

pub fn clear(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    writing::clear(lua, map)?;
    Ok(Returns(0))
}

pub fn freeze(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    writing::freeze(lua, map);
    map.push_inverse(lua);
    Ok(Returns(2))
}
