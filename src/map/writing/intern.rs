//! Finds the key of a value, or appends the value to the sequence.

use super::steps;
use crate::bimap::{Lookup, Token};
use crate::error::{Error, Expected, Result};
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::{self, Spelling};
use crate::sys::{Atomic, Lua, Returns, Slot};

const MAP: Slot = Slot::at(1);
const VALUE: Slot = Slot::at(2);

/// Ends the C function with the key that the map in its first argument has for its second. It
/// checks them itself, so that a value that is there costs no tidying of the stack.
#[inline]
pub fn intern(lua: &mut Lua) -> Result<Returns> {
    // Before any push, which would stand in for a missing argument.
    let value = token::identity(lua, VALUE, lua.type_of(VALUE));
    let map = Proxy::at_over_scratch(lua, MAP).ok_or(Error::wrong_type(MAP, "otom"))?;
    let is_there = lua.atomically(|lua| {
        let position = map.bimap(lua).lookup(!map.side(), value).position();
        position.map(|at| values::leave(lua, map, map.side(), at, Spelling::AsWritten)).is_some()
    });
    if is_there {
        return Ok(Returns(1));
    } else if token::is_nil(value) {
        return Err(Error::BadArgument(VALUE, Expected::Value));
    }
    lua.set_top(VALUE);
    find_or_append(lua, map)
}

/// Only now is a long or stray string looked up by its bytes.
#[inline(never)]
fn find_or_append(lua: &mut Lua, map: Proxy) -> Result<Returns> {
    let (side, key_slot) = (map.side(), VALUE.above(1));
    let plan = move |lua: &Atomic| {
        let value = values::lookup(lua, map, !side, VALUE, token::storable(lua, VALUE, false));
        let bimap = map.bimap(lua);
        let next = Token::integer(bimap.border(side).wrapping_add(1));
        let key = if value.is_present() { Lookup::absent(next) } else { bimap.lookup(side, next) };
        Change { key, value, key_slot, value_slot: VALUE }
    };
    lua.intern(VALUE);
    steps::write_if(lua, map, plan, |lua, Change { value, .. }| {
        // The result goes in place of any from an earlier try.
        lua.set_top(VALUE);
        if let Some(position) = value.position() {
            values::push(lua, map, side, position, Spelling::AsWritten);
            return Ok(false);
        } else if token::is_nan(value.token) {
            return Err(Error::Nan);
        }
        map.state(lua).check_writable()?;
        lua.push_integer(map.bimap(lua).border(side).checked_add(1).ok_or(Error::NoNextIndex)?);
        Ok(true)
    })?;
    lua.set_top(key_slot);
    Ok(Returns(1))
}
