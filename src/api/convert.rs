//! `otom.translate` and `otom.totable`, which make plain tables.

use super::arguments;
use crate::error::{Error, Result};
use crate::map::Spelling;
use crate::sys::{Lua, Returns, Slot, Table};

const LIST: Slot = Slot::at(2);
const DEFAULT: Slot = Slot::at(3);

pub fn translate(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::proxy(lua, Slot::at(1))?;
    let table = Table::at(lua, LIST);
    if table.is_none()
        && !(lua.has_metafield(LIST, c"__index") && lua.has_metafield(LIST, c"__len"))
    {
        return Err(Error::wrong_type(LIST, "table"));
    }
    lua.set_top(DEFAULT);
    let plain = table.filter(|_| !lua.has_metatable(LIST));
    let has_default = !lua.type_of(DEFAULT).is_nil();
    let len = lua.len(LIST);
    let result = Table::new(lua, len.clamp(0, 1 << 24) as usize, 0);
    let item = result.slot().above(1);
    for index in 1..=len {
        let its_type = match plain {
            Some(list) => list.push_item(lua, index),
            None => lua.push_element(LIST, index),
        };
        match map.find(lua, map.side(), item, its_type)? {
            Some(position) => _ = map.push_last(lua, !map.side(), position, Spelling::AsWritten)?,
            None if has_default => lua.push_copy(DEFAULT),
            None => return Err(Error::MissingItem(index)),
        }
        result.set_item(lua, index);
        lua.set_top(result.slot());
    }
    Ok(Returns(1))
}

pub fn totable(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::map_of(lua, 1)?;
    let (sequence, others) = map.read(lua, |state| {
        let len = state.bimap.len();
        let mut keys = state.bimap.tokens(map.side()).map(|(_, token)| token.as_integer());
        if keys.all(|key| key.is_some_and(|key| (1..=len as i64).contains(&key))) {
            (len, 0)
        } else {
            (0, len)
        }
    })?;
    let table = Table::new(lua, sequence, others);
    map.all_pairs(lua, |lua, _, _| {
        table.set(lua);
        Ok(true)
    })?;
    Ok(Returns(1))
}
