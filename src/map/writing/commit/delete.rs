//! Deleting a pair by its key. That takes no room, and a loop can tell by itself that a pair is
//! deleted, so there is nothing to prepare.

use super::delete_at;
use crate::error::Result;
use crate::map::storage::{Proxy, finding, values};
use crate::sys::{Lua, Value};

/// Deletes the pair that has this `key`, if there is one, and gives its value.
#[inline]
pub fn delete<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value) -> Result<Option<Value<'s>>> {
    lua.intern_if_possible(key);
    map.check_writable(lua)?;
    Ok(lua.atomically(|lua| {
        let position = finding::lookup(lua, map, map.side(), key).position()?;
        let value = values::hold_value(lua, map, position);
        delete_at(lua, map, position);
        Some(value)
    }))
}
