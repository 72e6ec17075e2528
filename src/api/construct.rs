//! The functions that make a map, or a table from one.

use super::arguments::{self, first_of};
use super::{metamethods, source};
use crate::error::Result;
use crate::map::{Proxy, bulk, reading};
use crate::sys::{Lua, Returns, Slot, native};

pub fn new(lua: &mut Lua) -> Result<Returns> {
    const SOURCE: Slot = Slot::at(1);
    fn after_yield(lua: &mut Lua) -> Result<Returns> {
        let map = source::finish(lua, SOURCE)?;
        bulk::finish_load(lua, map);
        Ok(Returns(2))
    }

    lua.set_top(Slot::at(3));
    let map = source::read(lua, SOURCE, Proxy::new, native!(after_yield))?;
    bulk::finish_load(lua, map);
    Ok(Returns(2))
}

pub fn copy(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    bulk::push_copy(lua, map);
    Ok(Returns(2))
}

pub fn totable(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    reading::push_table(lua, map);
    Ok(Returns(1))
}

pub fn keys(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    reading::push_keys(lua, map);
    Ok(Returns(1))
}

pub fn values(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    reading::push_values(lua, map);
    Ok(Returns(1))
}

pub fn view(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    for side in [map, map.push_inverse(lua)] {
        metamethods::push_view(lua, side);
    }
    Ok(Returns(2))
}

pub fn translate(lua: &mut Lua) -> Result<Returns> {
    let (map, list) = (arguments::map(lua, Slot::at(1))?, arguments::list(lua, Slot::at(2))?);
    lua.set_top(Slot::at(3));
    reading::push_translation(lua, map, list, arguments::optional(lua, Slot::at(3)))?;
    Ok(Returns(1))
}
