//! The functions that move the items of a list.

use super::Reply;
use super::arguments::{list_index, not_nil, optional_integer};
use crate::error::Error;
use crate::map::{Proxy, bulk, lists, writing};
use crate::sys::{Arguments, Lua, Results};

pub fn swap<'s>(lua: &mut Lua<'s>, [map, one, other]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    writing::swap(lua, map, one.value, other.value)?;
    Ok(Results::None)
}

pub fn move_item<'s>(lua: &mut Lua<'s>, [map, from, to, fourth]: Arguments<4>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    // A fourth argument suggests that the caller expects `table.move`, which does something else.
    if fourth.is_given {
        return Err(Error::TooManyArguments { function: "move" });
    }
    let from = list_index(lua, from);
    let to = list_index(lua, to);
    lists::move_item(lua, map, from, to)?;
    Ok(Results::None)
}

/// As for `table.insert`, the arguments after the map are a value, or else an index and a value.
pub fn insert<'s>(lua: &mut Lua<'s>, [map, second, third, fourth]: Arguments<4>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    if fourth.is_given {
        return Err(Error::TooManyArguments { function: "insert" });
    }
    let index = if third.is_given { Some(list_index(lua, second)) } else { None };
    let value = not_nil(lua, if third.is_given { third } else { second });
    lists::insert(lua, map, index, value.value)?;
    Ok(Results::None)
}

pub fn remove<'s>(lua: &mut Lua<'s>, [map, index]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    // A nil that is given is refused, as it most often comes from a lookup that has failed.
    let index = if index.is_given { Some(list_index(lua, index)) } else { None };
    let item = lists::remove(lua, map, index)?;
    Ok(Results::one(item))
}

pub fn renumber<'s>(lua: &mut Lua<'s>, [map, first]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let first = optional_integer(lua, first).unwrap_or(1);
    bulk::renumber(lua, map, first)?;
    Ok(Results::None)
}
