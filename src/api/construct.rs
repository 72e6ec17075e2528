//! `otom.new`, `otom.copy` and `otom.totable`.

use super::{arguments, source};
use crate::bimap::Side;
use crate::error::Result;
use crate::map::Need;
use crate::sys::{Lua, Proxy, Returns, Slot, Table, native};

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
    let (seed, longest_interned) = lua.atomically(|lua| {
        let state = original.state(lua);
        Ok((state.bimap.seed(), state.longest_interned))
    })?;
    let copy = Proxy::new(lua, seed, longest_interned);
    let is_empty = lua.atomically(|lua| Ok(original.bimap(lua).len() == 0))?;
    while !is_empty && !copy.try_copy_from(lua, original, Need::default())? {}
    if original.side() == Side::Right {
        lua.push_copy(copy.slot());
    }
    Ok(Returns(2))
}

pub fn totable(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::map_of(lua, 1)?;
    let (sequence, others) = lua.atomically(|lua| {
        let len = map.bimap(lua).len();
        let mut keys = map.bimap(lua).tokens(map.side()).map(|(_, token)| token.as_integer());
        let is_sequence = keys.all(|key| key.is_some_and(|key| (1..=len as i64).contains(&key)));
        Ok(if is_sequence { (len, 0) } else { (0, len) })
    })?;
    let table = Table::new(lua, sequence, others);
    let mut from = 0;
    while let Some(position) = lua.atomically(|lua| Ok(map.push_next_pair(lua, from)))? {
        table.set(lua);
        from = position + 1;
    }
    Ok(Returns(1))
}
