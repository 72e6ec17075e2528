//! The functions that make a map, or a table from one.

use super::arguments::SoleOption;
use super::source::{self, Source};
use super::{Reply, arguments, both_sides, metamethods};
use crate::map::bulk::{self, Draft};
use crate::map::{Kind, Proxy, reading};
use crate::sys::{AfterYield, Arguments, Entry, Exit, Lua, Native, Results, continuation};

pub fn new<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 3>) -> Reply<'s> {
    make(lua, given, Kind::Ordinary)
}

pub fn strict<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 3>) -> Reply<'s> {
    make(lua, given, Kind::Strict)
}

fn make<'s>(lua: &mut Lua<'s>, [source, mode, factory]: Arguments<'s, 3>, kind: Kind) -> Reply<'s> {
    let source = Source::new(lua, source, mode, factory);
    let draft = Draft::new(lua, kind);
    source.read_into(
        lua,
        &draft,
        AfterYield { continuation: continuation!(resume_making), arguments: &[] },
    )?;
    finish_making(lua, draft)
}

fn resume_making<'s>(lua: &mut Lua<'s>, [result]: Arguments<'s, 1>) -> Reply<'s> {
    let draft = source::finish_loop(lua, result.value)?;
    finish_making(lua, draft)
}

fn finish_making<'s>(lua: &mut Lua<'s>, draft: Draft<'s>) -> Reply<'s> {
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

pub fn save<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(bulk::save(lua, map)))
}

pub fn load<'s>(lua: &mut Lua<'s>, [saved]: Arguments<'s, 1>) -> Reply<'s> {
    let saved = arguments::table(lua, saved);
    let map = bulk::load(lua, saved)?;
    both_sides(lua, map)
}

/// `otom.view`, which takes any number of maps.
pub struct View;

impl Native for View {
    fn call(entry: Entry<'_>) -> Exit<'_> {
        entry.convert_each(|lua, map| {
            let map = Proxy::argument(lua, map);
            metamethods::new_view(lua, map).value()
        })
    }
}

pub fn translate<'s>(lua: &mut Lua<'s>, [map, list, options]: Arguments<'s, 3>) -> Reply<'s> {
    const DEFAULT: SoleOption = SoleOption { name: c"default", example: "{default = x}" };
    let map = Proxy::argument(lua, map);
    let list = arguments::list(lua, list);
    let default = DEFAULT.read(lua, options);
    let translated = reading::translate(lua, map, list, default)?;
    Ok(Results::one(translated))
}
