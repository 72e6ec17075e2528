//! The functions that ask about a map.

use super::{Reply, arguments};
use crate::error::ArgumentError;
use crate::map::{Pair, Proxy, reading};
use crate::sys::{Arguments, Lua, Operand, Results};

pub fn size<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(map.size(lua) as i64))
}

pub fn inverse<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(map.inverse(lua)))
}

pub fn next<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let pair = reading::next(lua, map, key.value)?;
    Ok(Pair::results(pair))
}

pub fn prev<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let pair = reading::previous(lua, map, key.value)?;
    Ok(Pair::results(pair))
}

pub fn at<'s>(lua: &mut Lua<'s>, [map, place]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let place = arguments::integer(lua, place);
    Ok(Pair::results(reading::at(lua, map, place)))
}

pub fn position<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(reading::place_of(lua, map, key.value)))
}

pub fn type_name<'s>(lua: &mut Lua<'s>, [any]: Arguments<1>) -> Reply<'s> {
    if !any.is_given {
        ArgumentError::Missing.raise(lua, any);
    }
    let Some(map) = Proxy::of(lua, any.value) else { return Ok(Results::one(Operand::Nil)) };
    let name = if map.is_frozen(lua) { "frozen otom" } else { "otom" };
    Ok(Results::one(lua.string(name)))
}

pub fn equal<'s>(lua: &mut Lua<'s>, [one, other]: Arguments<2>) -> Reply<'s> {
    let one = Proxy::argument(lua, one);
    let other = Proxy::argument(lua, other);
    Ok(Results::one(reading::have_same_pairs(lua, one, other)))
}
