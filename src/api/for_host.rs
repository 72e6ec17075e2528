//! What a Rust host calls where no function of the module fits. No script can reach these.

use super::{Reply, arguments, metamethods};
use crate::bimap::Side;
use crate::error::Error;
use crate::map::bulk::{self, RepeatMode};
use crate::map::{Kind, Proxy};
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
