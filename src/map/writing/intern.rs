//! `otom.intern`, which finds the key of a value, or else appends the value.

use super::{Outcome, Policy, Request, write};
use crate::bimap::Position;
use crate::error::{Error, Result};
use crate::map::storage::{Proxy, values};
use crate::map::token::{self, Spelling};
use crate::sys::{Atomic, Lua, Operand, Typed};

/// The key that `value`, which is not nil, has afterwards.
#[inline]
pub fn intern<'s>(lua: &mut Lua<'s>, map: Proxy, value: Typed) -> Result<Operand<'s>> {
    // The write would find a known value too. But without this first look, such a call takes a
    // fifth more instructions.
    let known_key = lua.atomically(|lua| {
        let identity = token::identity(lua, value);
        let position = map.bimap(lua).lookup(!map.side(), identity).position()?;
        Some(key_at(lua, map, position))
    });
    match known_key {
        Some(key) => Ok(key),
        None => find_or_append(lua, map, value),
    }
}

/// Only this finds a string by its bytes, as a long one must be found.
#[inline(never)]
fn find_or_append<'s>(lua: &mut Lua<'s>, map: Proxy, value: Typed) -> Result<Operand<'s>> {
    // Unlike other writes, this one reports NaN even if the map is frozen.
    if token::is_nan_value(lua, value) {
        return Err(Error::Nan);
    }
    match write(lua, map, Request::Append { value: value.value }, Policy::FindOrAdd)? {
        Outcome::Written => {
            let newest_key = map.peek(lua, |state| {
                let bimap = state.bimap();
                bimap.token(map.side(), bimap.end() - 1)
            });
            Ok(token::plain(newest_key, Spelling::AsKey))
        }
        Outcome::Refused(conflict) => Ok(lua.atomically(|lua| {
            let position = lua.assured(conflict.pair_with_value());
            key_at(lua, map, position)
        })),
    }
}

/// The key as a read of the inverse would give it.
#[inline]
fn key_at<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Operand<'s> {
    values::hold(lua, map, map.side(), position, Spelling::AsWritten).into()
}
