//! `m[k]`, `m[k] = v`, `#m` and `tostring(m)`.

use super::arguments::receiver;
use crate::error::Result;
use crate::map::Spelling;
use crate::sys::{Lua, Returns, Slot};

const KEY: Slot = Slot::at(2);
const VALUE: Slot = Slot::at(3);

pub fn index(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    lua.atomically(|lua| {
        match map.find(lua, map.side(), KEY) {
            Some(position) => _ = map.push_last(lua, !map.side(), position, Spelling::AsWritten),
            None => lua.push_nil(),
        }
        Ok(Returns(1))
    })
}

pub fn newindex(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    map.with_room(lua, |lua| map.assign(lua, KEY, VALUE, |_, _| Ok(true)))?;
    Ok(Returns(0))
}

pub fn len(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    let border =
        lua.atomically(|lua| Ok(map.change(lua, |state| state.bimap.border(map.side()))))?;
    lua.push_integer(border);
    Ok(Returns(1))
}

pub fn tostring(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    let (len, address) = (lua.atomically(|lua| Ok(map.bimap(lua).len()))?, lua.address(map.slot()));
    lua.push_formatted(format_args!("otom ({len} pairs): {address:#x}"));
    Ok(Returns(1))
}
