//! What a Rust host calls where no function of the module fits. No script can reach these.

mod taking;
mod walk;

pub(super) use walk::make_path;
pub use walk::take_snapshot;

use super::{Reply, construct, metamethods};
use crate::bimap::Side;
use crate::error::Error;
use crate::map::bulk::{self, Draft, RepeatMode};
use crate::map::{Kind, Proxy, loops};
use crate::sys::{Arguments, Function, Lua, Results, native};

pub const NEW: Function = native!(new);
pub const NEW_STRICT: Function = native!(new_strict);
pub const LOAD: Function = native!(load);
pub const PROXY_OF: Function = native!(proxy_of);
pub const IS_FROZEN: Function = native!(is_frozen);
pub const ITERATOR: Function = native!(iterator);
pub const LEN: Function = metamethods::LEN_OF_ANY;

// These are the steps of `otom.new`, `otom.enum` and `otom.update`, for pairs that come from Rust.
pub const BEGIN: Function = native!(begin);
pub const PUT: Function = native!(put);
pub const FINISH: Function = native!(finish);
pub const BEGIN_ENUM: Function = native!(begin_enum);
pub const PUT_MEMBER: Function = native!(put_member);
pub const FINISH_ENUM: Function = native!(finish_enum);
pub const BEGIN_UPDATE: Function = native!(begin_update);
pub const UPDATE: Function = native!(update);

pub const PEEK: Function = native!(taking::peek);
pub const REPLACE_IF_SAME: Function = native!(taking::replace_if_same);
pub const REMOVE_IF_SAME: Function = native!(taking::remove_if_same);

fn new<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make(lua, Kind::Ordinary)
}

fn new_strict<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make(lua, Kind::Strict)
}

fn make<'s>(lua: &mut Lua<'s>, kind: Kind) -> Reply<'s> {
    // The host may never have opened the module.
    lua.nested(metamethods::install);
    Ok(Results::one(Proxy::new(lua, kind)))
}

fn load<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 1>) -> Reply<'s> {
    lua.nested(metamethods::install);
    construct::load(lua, given)
}

/// Returns the proxy that a value is, or is a view of, or else nil.
fn proxy_of<'s>(lua: &mut Lua<'s>, [any]: Arguments<'s, 1>) -> Reply<'s> {
    Ok(Results::one(Proxy::of(lua, any.value)))
}

fn is_frozen<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(map.is_frozen(lua)))
}

fn begin<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make_draft(lua, Kind::Ordinary)
}

fn begin_enum<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    make_draft(lua, Kind::Enum { names: Side::Left })
}

fn make_draft<'s>(lua: &mut Lua<'s>, kind: Kind) -> Reply<'s> {
    lua.nested(metamethods::install);
    Ok(Results::one(Draft::new(lua, kind).in_transit()))
}

fn put<'s>(lua: &mut Lua<'s>, [draft, key, value]: Arguments<3>) -> Reply<'s> {
    let draft = Draft::arrived(lua, draft.value)?;
    // A script's source would end at a nil key, and so lose the pairs after it.
    if lua.is_nil(key.value) {
        return Err(Error::NilKey);
    }
    draft.put(lua, RepeatMode::Err, key.value, value.value)?;
    Ok(Results::None)
}

fn finish<'s>(lua: &mut Lua<'s>, [draft]: Arguments<1>) -> Reply<'s> {
    let draft = Draft::arrived(lua, draft.value)?;
    draft.trim(lua);
    draft.finish(lua)?;
    Ok(Results::None)
}

fn put_member<'s>(lua: &mut Lua<'s>, [draft, name, value]: Arguments<3>) -> Reply<'s> {
    let draft = Draft::arrived(lua, draft.value)?;
    bulk::put_member(lua, &draft, name.value, value.value)?;
    Ok(Results::None)
}

fn finish_enum<'s>(lua: &mut Lua<'s>, [draft]: Arguments<'s, 1>) -> Reply<'s> {
    let draft = Draft::arrived(lua, draft.value)?;
    draft.trim(lua);
    bulk::finish_enum(lua, draft, Side::Left)?;
    Ok(Results::None)
}

/// Returns a draft to put the pairs in. As for a script, a frozen map refuses before they are read.
fn begin_update<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    map.check_writable(lua)?;
    Ok(Results::one(Draft::for_update(lua, map).in_transit()))
}

fn update<'s>(lua: &mut Lua<'s>, [map, staged]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let staged = Draft::arrived(lua, staged.value)?;
    bulk::update(lua, map, staged, RepeatMode::Err)?;
    Ok(Results::None)
}

fn iterator<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(loops::iterator_for_host(lua, map)))
}
