//! The functions that ask about a map.

use super::{Reply, arguments};
use crate::error::Expected;
use crate::map::{Proxy, reading};
use crate::sys::{Arguments, Lua, Results};

pub fn size<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    Ok(Results::one(Proxy::argument(lua, map).len(lua) as i64))
}

pub fn inverse<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    Ok(Results::one(Proxy::argument(lua, map).inverse(lua)))
}

pub fn next<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    reading::next(lua, map, key.value).map(Results::pair)
}

pub fn prev<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    reading::previous(lua, map, key.value).map(Results::pair)
}

pub fn at<'s>(lua: &mut Lua<'s>, [map, place]: Arguments<2>) -> Reply<'s> {
    let (map, place) = (Proxy::argument(lua, map), arguments::integer(lua, place));
    Ok(Results::pair(reading::at(lua, map, place)))
}

pub fn position<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(reading::place_of(lua, map, key.value).map(|place| place as i64)))
}

pub fn type_name<'s>(lua: &mut Lua<'s>, [any]: Arguments<1>) -> Reply<'s> {
    if !any.is_given {
        Expected::Value.raise(lua, any);
    }
    Ok(Results::one(Proxy::of(lua, any.value).map(|map| {
        let is_frozen = map.check_writable(lua).is_err();
        lua.string(if is_frozen { "frozen otom" } else { "otom" })
    })))
}

pub fn equal<'s>(lua: &mut Lua<'s>, [one, other]: Arguments<2>) -> Reply<'s> {
    let (one, other) = (Proxy::argument(lua, one), Proxy::argument(lua, other));
    Ok(Results::one(reading::have_same_pairs(lua, one, other)))
}
