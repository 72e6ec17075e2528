//! `otom.new` and `otom.copy`.

use super::{arguments, source};
use crate::bimap::Side;
use crate::error::Result;
use crate::map::Need;
use crate::sys::{Lua, Proxy, Returns, Slot, native};

pub fn new(lua: &mut Lua) -> Result<Returns> {
    fn both_proxies(_: &mut Lua) -> Result<Returns> {
        Ok(Returns(2))
    }

    lua.set_top(Slot::at(3));
    source::read(lua, Slot::at(1), native!(both_proxies))?;
    both_proxies(lua)
}

pub fn copy(lua: &mut Lua) -> Result<Returns> {
    let original = arguments::map_of(lua, 1)?;
    let (seed, longest_interned) =
        original.read(lua, |state| (state.bimap.seed(), state.longest_interned))?;
    let copy = Proxy::new(lua, seed, longest_interned);
    while original.len(lua)? > 0 && !copy.try_copy_from(lua, original, Need::default())? {}
    if original.side() == Side::Right {
        lua.push_copy(copy.slot());
    }
    Ok(Returns(2))
}
