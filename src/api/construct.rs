//! The functions that make a map, or a table from one.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides, metamethods};
use crate::bimap::Side;
use crate::error::ArgumentError;
use crate::map::bulk::{self, Members, RepeatMode};
use crate::map::{Kind, Proxy, reading};
use crate::sys::{AfterYield, Argument, Arguments, Lua, Results, continuation};

pub fn new<'s>(lua: &mut Lua<'s>, arguments: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, arguments, Kind::Ordinary)
}

pub fn strict<'s>(lua: &mut Lua<'s>, arguments: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, arguments, Kind::Strict)
}

fn load<'s>(lua: &mut Lua<'s>, [source, mode, factory]: Arguments<'s, 3>, kind: Kind) -> Reply<'s> {
    let mode = arguments::repeat_mode(lua, mode);
    let factory = arguments::optional_function(lua, factory);
    let map = Proxy::new(lua, kind);
    let after_yield =
        AfterYield { continuation: continuation!(resume_load), kept: &[source.value] };
    Source { argument: source, mode, factory }.read_into(lua, map, after_yield)?;
    finish_load(lua, map)
}

fn resume_load<'s>(lua: &mut Lua<'s>, [source, result]: Arguments<'s, 2>) -> Reply<'s> {
    let map = source::finish(lua, source, result.value);
    finish_load(lua, map)
}

fn finish_load<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Reply<'s> {
    bulk::settle_borders(lua, map);
    both_sides(lua, map)
}

pub fn new_enum<'s>(lua: &mut Lua<'s>, [source, first]: Arguments<'s, 2>) -> Reply<'s> {
    if !lua.is_truthy(source.value) {
        arguments::raise_wrong_type(lua, source, "table");
    }
    let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
    let kept = &[source.value, first.value];
    let after_yield = AfterYield { continuation: continuation!(resume_enum), kept };
    Source { argument: source, mode: RepeatMode::Err, factory: None }.read_into(
        lua,
        map,
        after_yield,
    )?;
    finish_enum(lua, map, source, first)
}

fn resume_enum<'s>(lua: &mut Lua<'s>, [source, first, result]: Arguments<'s, 3>) -> Reply<'s> {
    let map = source::finish(lua, source, result.value);
    finish_enum(lua, map, source, first)
}

fn finish_enum<'s>(
    lua: &mut Lua<'s>,
    map: Proxy<'s>,
    source: Argument,
    first: Argument,
) -> Reply<'s> {
    let Some(members) = Members::of(lua, map) else { ArgumentError::NotMembers.raise(lua, source) };
    let first_number = arguments::optional_integer(lua, first);
    if first_number.is_some() && members != Members::Listed {
        ArgumentError::NothingToNumber.raise(lua, first);
    }
    let value_of = bulk::order_members(lua, map, members, first_number.unwrap_or(1))?;
    bulk::finish_enum(lua, value_of);
    both_sides(lua, value_of)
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
    let inverse = map.inverse(lua);
    let view = metamethods::new_view(lua, map);
    let view_of_inverse = metamethods::new_view(lua, inverse);
    Ok(Results::two(view, view_of_inverse))
}

pub fn translate<'s>(lua: &mut Lua<'s>, [map, list, default]: Arguments<'s, 3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let list = arguments::list(lua, list);
    let default = arguments::optional(lua, default);
    let translated = reading::translate(lua, map, list, default)?;
    Ok(Results::one(translated))
}
