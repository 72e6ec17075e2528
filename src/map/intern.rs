//! Finds the key of a value, or appends the value to the sequence.

use super::change::Change;
use super::proxy::Proxy;
use super::token::{self, Spelling};
use super::{read, write};
use crate::bimap::{Lookup, Token};
use crate::error::{Error, Expected, Result};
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
        position.map(|at| read::leave(lua, map, map.side(), at, Spelling::AsWritten)).is_some()
    });
    if is_there {
        return Ok(Returns(1));
    } else if token::is_nil(value) {
        return Err(Error::BadArgument(VALUE, Expected::Value));
    }
    lua.set_top(VALUE);
    find_or_append(lua, map, VALUE)
}

/// Only now is a long or stray string looked up by its bytes.
#[inline(never)]
fn find_or_append(lua: &mut Lua, map: Proxy, value_slot: Slot) -> Result<Returns> {
    let (side, key_slot) = (map.side(), value_slot.above(1));
    let plan = move |lua: &Atomic| {
        let value =
            read::lookup(lua, map, !side, value_slot, token::storable(lua, value_slot, false));
        let bimap = map.bimap(lua);
        let next = Token::integer(bimap.border(side).wrapping_add(1));
        let key = if value.is_present() { Lookup::absent(next) } else { bimap.lookup(side, next) };
        Change { key, value, key_slot, value_slot }
    };
    let mut is_new = false;
    lua.intern(value_slot);
    write::one(lua, map, plan, |lua, Change { value, .. }| {
        is_new = !value.is_present();
        match value.position() {
            Some(position) => _ = read::leave(lua, map, side, position, Spelling::AsWritten),
            None => push_new_key(lua, map, value.token, value_slot)?,
        }
        Ok(is_new)
    })?;
    if is_new {
        lua.set_top(key_slot);
    }
    Ok(Returns(1))
}

/// Puts it just above `slot`, in place of any from an earlier try.
fn push_new_key(lua: &Atomic, map: Proxy, value: Token, slot: Slot) -> Result<()> {
    if token::is_nan(value) {
        return Err(Error::Nan);
    }
    map.state(lua).check_writable()?;
    let key = map.bimap(lua).border(map.side()).checked_add(1).ok_or(Error::NoNextIndex)?;
    lua.set_top(slot);
    lua.push_integer(key);
    Ok(())
}
