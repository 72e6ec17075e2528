//! What a Rust host calls where no function of the module fits. No script can reach these.

use super::lists::blame_place;
use super::{Reply, arguments, metamethods};
use crate::bimap::Side;
use crate::error::Error;
use crate::map::bulk::{self, RepeatMode};
use crate::map::{Kind, Proxy, lists, reading, writing};
use crate::sys::{Arguments, Function, Lua, Results, native};

pub const NEW: Function = native!(new);
pub const NEW_STRICT: Function = native!(new_strict);
pub const PROXY_OF: Function = native!(proxy_of);
pub use metamethods::{LEN_OF_VIEW as LEN, PAIRS};
// The steps of `otom.new`, `otom.enum` and `otom.update`, for pairs that come from Rust.
pub const PUT: Function = native!(put);
pub const FINISH: Function = native!(finish);
pub const BEGIN_ENUM: Function = native!(begin_enum);
pub const PUT_MEMBER: Function = native!(put_member);
pub const FINISH_ENUM: Function = native!(finish_enum);
pub const BEGIN_UPDATE: Function = native!(begin_update);
pub const UPDATE: Function = native!(update);
// A host converts what it takes out before it writes, so that an error loses nothing. Another
// thread or a finalizer may write in between, so these two write only if the map is as `PEEK` saw
// it.
pub const PEEK: Function = native!(peek);
pub const REPLACE_IF_SAME: Function = native!(replace_if_same);
pub const REMOVE_IF_SAME: Function = native!(remove_if_same);

fn new<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make(lua, Kind::Ordinary)
}

fn new_strict<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make(lua, Kind::Strict)
}

fn begin_enum<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make(lua, Kind::Enum { names: Side::Left })
}

/// The host may never have opened the module.
fn make<'s>(lua: &mut Lua<'s>, kind: Kind) -> Reply<'s> {
    lua.nested(metamethods::install);
    Ok(Results::one(Proxy::new(lua, kind)))
}

/// The proxy that a value is, or is a view of, or else nil.
fn proxy_of<'s>(lua: &mut Lua<'s>, [any]: Arguments<'s, 1>) -> Reply<'s> {
    Ok(Results::one(Proxy::of(lua, any.value)))
}

fn put<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    // A script's source would end here, and so lose the pairs after it.
    let key = arguments::optional(lua, key).ok_or(Error::NilKey)?;
    bulk::put(lua, map, RepeatMode::Err, key, value.value).map(|()| Results::None)
}

fn finish<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    bulk::trim(lua, map);
    bulk::finish_load(lua, map);
    Ok(Results::None)
}

fn put_member<'s>(lua: &mut Lua<'s>, [map, name, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    bulk::put_member(lua, map, name.value, value.value).map(|()| Results::None)
}

fn finish_enum<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    bulk::trim(lua, map);
    bulk::finish_enum(lua, map);
    Ok(Results::None)
}

/// Gives the map to put the pairs in. As for a script, a frozen map refuses before they are read.
fn begin_update<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    map.check_writable(lua)?;
    let kind = map.kind_of_copy(lua);
    Ok(Results::one(Proxy::new(lua, kind)))
}

fn update<'s>(lua: &mut Lua<'s>, [map, staged]: Arguments<2>) -> Reply<'s> {
    let (map, staged) = (Proxy::receiver(lua, map), Proxy::receiver(lua, staged));
    bulk::update(lua, map, staged, RepeatMode::Err).map(|()| Results::None)
}

/// Gives the value of a key, and the key of a value. It refuses a map that cannot be written.
fn peek<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    map.check_writable(lua)?;
    let inverse = map.inverse(lua);
    Ok(Results::two(
        reading::look_up(lua, map, key.value),
        reading::look_up(lua, inverse, value.value),
    ))
}

fn replace_if_same<'s>(
    lua: &mut Lua<'s>,
    [map, key, value, old_value, old_key]: Arguments<5>,
) -> Reply<'s> {
    let (map, former) = (Proxy::receiver(lua, map), [old_value.value, old_key.value]);
    writing::replace_if(lua, map, key.value, value.value, former).map(Results::one)
}

fn remove_if_same<'s>(lua: &mut Lua<'s>, [map, place, item]: Arguments<3>) -> Reply<'s> {
    let (map, number) = (Proxy::receiver(lua, map), arguments::integer(lua, place));
    let now = reading::look_up(lua, map, place.value);
    let is_same = lua.is_same(item.value, now);
    if is_same {
        lists::remove(lua, map, Some(number)).map_err(|error| blame_place(lua, error, place))?;
    }
    Ok(Results::one(is_same))
}
