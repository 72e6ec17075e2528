//! The functions that make a map, or a table from one.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides, metamethods};
use crate::bimap::Side;
use crate::error::Expected;
use crate::map::bulk::{self, Members, RepeatMode};
use crate::map::{Kind, Proxy, reading};
use crate::sys::{Argument, Arguments, Lua, Results, continuation};

pub fn new<'s>(lua: &mut Lua<'s>, arguments: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, arguments, Kind::Ordinary)
}

pub fn strict<'s>(lua: &mut Lua<'s>, arguments: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, arguments, Kind::Strict)
}

fn load<'s>(lua: &mut Lua<'s>, [source, mode, factory]: Arguments<'s, 3>, kind: Kind) -> Reply<'s> {
    fn after_yield<'s>(lua: &mut Lua<'s>, [source, result]: Arguments<'s, 2>) -> Reply<'s> {
        let map = source::finish(lua, source, result.value);
        bulk::finish_load(lua, map);
        both_sides(lua, map)
    }

    let (source, map) = (Source::new(lua, source, mode, factory), Proxy::new(lua, kind));
    source.read_into(lua, map, (continuation!(after_yield), &[source.argument.value]))?;
    bulk::finish_load(lua, map);
    both_sides(lua, map)
}

pub fn new_enum<'s>(lua: &mut Lua<'s>, [source, first]: Arguments<'s, 2>) -> Reply<'s> {
    fn after_yield<'s>(lua: &mut Lua<'s>, [source, first, result]: Arguments<'s, 3>) -> Reply<'s> {
        let map = source::finish(lua, source, result.value);
        finish(lua, map, source, first)
    }

    fn finish<'s>(
        lua: &mut Lua<'s>,
        map: Proxy<'s>,
        source: Argument,
        first: Argument,
    ) -> Reply<'s> {
        let members = Members::of(lua, map).unwrap_or_else(|| Expected::Members.raise(lua, source));
        let number = arguments::optional_integer(lua, first);
        if number.is_some() && members != Members::Listed {
            Expected::NoFirst.raise(lua, first);
        }
        let value_of = bulk::order_members(lua, map, members, number.unwrap_or(1))?;
        bulk::finish_enum(lua, value_of);
        both_sides(lua, value_of)
    }

    if !lua.is_truthy(source.value) {
        Expected::Type("table").raise(lua, source);
    }
    let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
    let members = Source { argument: source, mode: RepeatMode::Err, factory: None };
    members.read_into(lua, map, (continuation!(after_yield), &[source.value, first.value]))?;
    finish(lua, map, source, first)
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
