//! The functions that write to a map.

use super::arguments::{self, not_nil};
use super::source::{self, Source};
use super::{Reply, both_sides};
use crate::map::Proxy;
use crate::map::bulk::{self, Order};
use crate::map::writing::{self, Conflict};
use crate::sys::{Arguments, Lua, Results, continuation};

pub fn set<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let [old_value, old_key] = writing::replace(lua, map, key.value, value.value)?;
    Ok(Results::two(old_value, old_key))
}

pub fn add<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let (map, (key, _), (value, _)) =
        (Proxy::argument(lua, map), not_nil(lua, key), not_nil(lua, value));
    Ok(match writing::add(lua, map, key, value)? {
        None => Results::one(true),
        Some(Conflict::Key) => Results::two(false, lua.string("key exists")),
        Some(Conflict::Value) => Results::two(false, lua.string("value exists")),
    })
}

pub fn intern<'s>(lua: &mut Lua<'s>, [map, value]: Arguments<2>) -> Reply<'s> {
    let (map, (value, its_type)) = (Proxy::argument(lua, map), not_nil(lua, value));
    writing::intern(lua, map, value, its_type).map(Results::one)
}

pub fn update<'s>(lua: &mut Lua<'s>, [map, source, mode, factory]: Arguments<4>) -> Reply<'s> {
    fn after_yield<'s>(lua: &mut Lua<'s>, [map, source, mode, result]: Arguments<4>) -> Reply<'s> {
        let (map, mode) = (Proxy::argument(lua, map), arguments::repeat_mode(lua, mode));
        let staged = source::finish(lua, source, result.value);
        bulk::update(lua, map, staged, mode).map(|()| Results::None)
    }

    let map = Proxy::argument(lua, map);
    map.check_writable(lua)?;
    let (source, staged) = (Source::new(lua, source, mode, factory), bulk::take_spare(lua, map));
    let kept = [map.value(), source.argument.value, mode.value];
    source.read_into(lua, staged, (continuation!(after_yield), &kept))?;
    bulk::update(lua, map, staged, source.mode).map(|()| Results::None)
}

pub fn sort<'s>(lua: &mut Lua<'s>, [map, less]: Arguments<2>) -> Reply<'s> {
    let (map, less) = (Proxy::argument(lua, map), arguments::optional_function(lua, less));
    bulk::sort(lua, map, less.map_or(Order::LessThan, Order::By)).map(|()| Results::None)
}

pub fn clear<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    writing::clear(lua, map).map(|()| Results::None)
}

pub fn freeze<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    writing::freeze(lua, map);
    both_sides(lua, map)
}
