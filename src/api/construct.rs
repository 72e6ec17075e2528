//! The functions that make a map, or a table from one.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides, metamethods};
use crate::map::bulk::{self, Draft};
use crate::map::{Kind, Proxy, reading};
use crate::sys::{AfterYield, Arguments, Lua, Results, continuation};

pub fn new<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, given, Kind::Ordinary)
}

pub fn strict<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 3>) -> Reply<'s> {
    load(lua, given, Kind::Strict)
}

fn load<'s>(lua: &mut Lua<'s>, [source, mode, factory]: Arguments<'s, 3>, kind: Kind) -> Reply<'s> {
    let source = Source::new(lua, source, mode, factory);
    let draft = Draft::new(lua, kind);
    let arguments = &[source.argument.value];
    source.read_into(
        lua,
        &draft,
        AfterYield { continuation: continuation!(resume_load), arguments },
    )?;
    finish_load(lua, draft)
}

fn resume_load<'s>(lua: &mut Lua<'s>, [source, result]: Arguments<'s, 2>) -> Reply<'s> {
    let draft = source::finish_loop(lua, source, result.value)?;
    finish_load(lua, draft)
}

fn finish_load<'s>(lua: &mut Lua<'s>, draft: Draft<'s>) -> Reply<'s> {
    let map = draft.finish(lua)?;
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
