//! `otom.intern`, which finds the key of a value, or else gives the value the next id.

use super::{Outcome, Policy, Request, write};
use crate::bimap::Position;
use crate::map::storage::{Proxy, values};
use crate::map::token::{self, Spelling};
use crate::sys::{Atomic, Lua, Operand, Typed};

/// The key that `value`, which is not nil, has afterwards.
#[inline]
pub fn intern<'s>(lua: &mut Lua<'s>, map: Proxy, value: Typed) -> Operand<'s> {
    // The write would find a known value too. But without this first look, such a call takes a
    // fifth more instructions.
    let known_key = lua.atomically(|lua| {
        let identity = token::identity(lua, value);
        let position = map.bimap(lua).lookup(!map.side(), identity).position()?;
        Some(key_at(lua, map, position))
    });
    match known_key {
        Some(key) => key,
        None => find_or_add(lua, map, value),
    }
}

/// Only this finds a string by its bytes, as a long one must be found.
#[inline(never)]
fn find_or_add<'s>(lua: &mut Lua<'s>, map: Proxy, value: Typed) -> Operand<'s> {
    match write(lua, map, Request::GiveId { value: value.value }, Policy::FindOrAdd) {
        // The write has moved the next id just past the new key.
        Outcome::Written => {
            let next_id = lua.peek(|lua| lua.assured(map.bimap(lua).next_id(map.side())));
            Operand::Integer(next_id - 1)
        }
        Outcome::Refused(conflict) => lua.atomically(|lua| {
            let position = lua.assured(conflict.pair_with_value());
            key_at(lua, map, position)
        }),
    }
}

/// The key as a read of the inverse would give it.
#[inline]
fn key_at<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Operand<'s> {
    values::hold(lua, map, map.side(), position, Spelling::AsWritten).into()
}
