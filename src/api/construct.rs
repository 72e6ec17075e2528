//! The functions that make a map, or a table from one.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides, metamethods};
use crate::map::{Proxy, bulk, reading};
use crate::sys::{Arguments, Lua, Results, continuation};

pub fn new<'s>(lua: &mut Lua<'s>, [source, mode, factory]: Arguments<'s, 3>) -> Reply<'s> {
    fn after_yield<'s>(lua: &mut Lua<'s>, [source, result]: Arguments<'s, 2>) -> Reply<'s> {
        let map = source::finish(lua, source, result.value);
        bulk::finish_load(lua, map);
        both_sides(lua, map)
    }

    let (source, map) = (Source::new(lua, source, mode, factory), Proxy::new(lua));
    source.read_into(lua, map, continuation!(after_yield))?;
    bulk::finish_load(lua, map);
    both_sides(lua, map)
}

pub fn copy<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let copy = bulk::copy(lua, map);
    both_sides(lua, copy)
}

pub fn totable<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(reading::table(lua, map)))
}

pub fn keys<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(reading::keys(lua, map)))
}

pub fn values<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(reading::values(lua, map)))
}

pub fn view<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let [view, inverse] = [map, map.inverse(lua)].map(|side| metamethods::view(lua, side));
    Ok(Results::two(view, inverse))
}

pub fn translate<'s>(lua: &mut Lua<'s>, [map, list, default]: Arguments<'s, 3>) -> Reply<'s> {
    let (map, list) = (Proxy::argument(lua, map), arguments::list(lua, list));
    reading::translate(lua, map, list, arguments::optional(lua, default)).map(Results::one)
}
