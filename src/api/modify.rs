//! The functions that write to a map.

use super::arguments::{self, first_of, not_nil};
use super::source;
use crate::error::Result;
use crate::map::Conflict;
use crate::sys::{Lua, Returns, Slot, native};

pub fn set(lua: &mut Lua) -> Result<Returns> {
    first_of(lua, 3)?.replace(lua, Slot::at(2), Slot::at(3))?;
    Ok(Returns(2))
}

pub fn add(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 3)?;
    let conflict = map.add(lua, not_nil(lua, Slot::at(2))?, not_nil(lua, Slot::at(3))?)?;
    lua.push_boolean(conflict.is_none());
    match conflict {
        None => return Ok(Returns(1)),
        Some(Conflict::Key) => lua.push_string("key exists"),
        Some(Conflict::Value) => lua.push_string("value exists"),
    }
    Ok(Returns(2))
}

pub fn intern(lua: &mut Lua) -> Result<Returns> {
    first_of(lua, 2)?.intern(lua)
}

pub fn update(lua: &mut Lua) -> Result<Returns> {
    const SOURCE: Slot = Slot::at(2);
    fn apply(lua: &mut Lua) -> Result<Returns> {
        let (map, mode) =
            (arguments::map(lua, Slot::at(1))?, arguments::repeat_mode(lua, Slot::at(3))?);
        map.update(lua, source::staged(lua, SOURCE)?, mode)?;
        Ok(Returns(0))
    }
    fn after_yield(lua: &mut Lua) -> Result<Returns> {
        source::finish(lua, SOURCE)?;
        apply(lua)
    }

    first_of(lua, 4)?.check_writable(lua)?;
    source::read(lua, SOURCE, native!(after_yield))?;
    apply(lua)
}

pub fn sort(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 2)?;
    let less = arguments::optional_function(lua, Slot::at(2))?;
    map.sort(lua, less)?;
    Ok(Returns(0))
}

pub fn clear(lua: &mut Lua) -> Result<Returns> {
    first_of(lua, 1)?.clear(lua)?;
    Ok(Returns(0))
}

pub fn freeze(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    map.freeze(lua);
    map.push_inverse(lua);
    Ok(Returns(2))
}
