//! What a Rust host calls where no function of the module fits. No script can reach these.

use super::arguments::{self, first_of};
use super::metamethods;
use crate::error::{Error, Result};
use crate::map::bulk::{self, RepeatMode};
use crate::map::{Proxy, loops};
use crate::sys::{Function, Lua, Returns, Slot, native};

pub const NEW: Function = native!(new);
pub const LEN: Function = native!(metamethods::len_of_view);
pub const CREATE_JOURNAL: Function = native!(create_journal);
// The steps of `otom.new` and `otom.update`, for pairs that come from Rust.
pub const PUT: Function = native!(put);
pub const FINISH: Function = native!(finish);
pub const UPDATE: Function = native!(update);

/// The host may never have opened the module.
fn new(lua: &mut Lua) -> Result<Returns> {
    metamethods::install(lua);
    Proxy::new(lua);
    Ok(Returns(2))
}

fn create_journal(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    loops::create_journal(lua, map);
    Ok(Returns(0))
}

fn put(lua: &mut Lua) -> Result<Returns> {
    let (map, key) = (first_of(lua, 3)?, Slot::at(2));
    // A script's source would end here, and so lose the pairs after it.
    arguments::optional(lua, key).ok_or(Error::NilKey)?;
    bulk::put(lua, map, RepeatMode::Err, key, Slot::at(3)).map(|()| Returns(0))
}

fn finish(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    bulk::trim(lua, map);
    bulk::finish_load(lua, map);
    Ok(Returns(0))
}

fn update(lua: &mut Lua) -> Result<Returns> {
    let (map, staged) = (first_of(lua, 2)?, arguments::map(lua, Slot::at(2))?);
    bulk::update(lua, map, staged, RepeatMode::Err).map(|()| Returns(0))
}
