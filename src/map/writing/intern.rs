//! Finds the key of a value, or appends the value to the sequence.

use super::steps;
use crate::error::{Error, Result};
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::{self, Spelling};
use crate::sys::{Atomic, Lua, Type, Value};

/// The key of `value`, which is of `its_type` and not nil.
#[inline]
pub fn intern<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    value: Value,
    its_type: Type,
) -> Result<Value<'s>> {
    let found = lua.atomically(|lua| {
        let token = token::identity(lua, value, its_type);
        let position = map.bimap(lua).lookup(!map.side(), token).position()?;
        Some(values::get(lua, map, map.side(), position, Spelling::AsWritten))
    });
    found.map_or_else(|| find_or_append(lua, map, value), Ok)
}

/// Only now is a long or stray string looked up by its bytes.
#[inline(never)]
fn find_or_append<'s>(lua: &mut Lua<'s>, map: Proxy, given: Value) -> Result<Value<'s>> {
    let side = map.side();
    let plan = move |lua: &mut Atomic| Change::appending(lua, map, given);
    lua.intern(given);
    let declined = steps::write_if(lua, map, plan, |state, Change { value, .. }| {
        if value.is_present() {
            return Ok(false);
        } else if token::is_nan(value.token) {
            return Err(Error::Nan);
        }
        state.check_writable()?;
        state.bimap().border(side).checked_add(1).map(|_| true).ok_or(Error::NoNextIndex)
    })?;
    Ok(lua.atomically(|lua| {
        let position =
            declined.and_then(|it| it.by_value).unwrap_or_else(|| map.bimap(lua).end() - 1);
        values::get(lua, map, side, position, Spelling::AsWritten)
    }))
}
