//! What a Rust host calls where no function of the module fits. No script can reach these.

use super::{Reply, arguments, metamethods};
use crate::error::Error;
use crate::map::Proxy;
use crate::map::bulk::{self, RepeatMode};
use crate::sys::{Arguments, Function, Lua, Results, native};

pub const NEW: Function = native!(new);
pub const PROXY_OF: Function = native!(proxy_of);
pub use metamethods::{LEN_OF_VIEW as LEN, PAIRS};
// The steps of `otom.new` and `otom.update`, for pairs that come from Rust.
pub const PUT: Function = native!(put);
pub const FINISH: Function = native!(finish);
pub const UPDATE: Function = native!(update);

/// The host may never have opened the module.
fn new<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    metamethods::install(lua);
    Ok(Results::one(Proxy::new(lua)))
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

fn update<'s>(lua: &mut Lua<'s>, [map, staged]: Arguments<2>) -> Reply<'s> {
    let (map, staged) = (Proxy::receiver(lua, map), Proxy::receiver(lua, staged));
    bulk::update(lua, map, staged, RepeatMode::Err).map(|()| Results::None)
}
