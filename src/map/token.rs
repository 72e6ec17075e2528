//! How a Lua value becomes a token, so that tokens agree exactly when table keys do.
//!
//! | Value | Class | Bits |
//! | --- | --- | --- |
//! | integer, or float with an integer value | integer | the integer |
//! | other float, boolean | its own | the value |
//! | long string | its own | a hash of the bytes |
//! | any other object, interned strings too | its type | the address |

use std::hash::{BuildHasher, Hasher};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use crate::bimap::Token;
use crate::error::{Error, Result};
use crate::sys::{Lua, Slot, State, Type};

const BOOLEAN: u8 = 1;
const FLOAT: u8 = 2;
const LONG_STRING: u8 = 3;
const STRING: u8 = object_class(Type::STRING);

const fn object_class(its_type: Type) -> u8 {
    LONG_STRING + its_type.code()
}

// Notes on an integer token, which record how the number was written.
const AS_FLOAT: u8 = 1;
const AS_NEGATIVE_ZERO: u8 = 2;

/// How to give back a float with an integer value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    AsWritten,
    /// As an integer, the way a table gives back its keys.
    AsKey,
}

/// The token that takes the fewest calls to get: it has no note, and treats every string as
/// interned. `None` for nil.
#[inline(always)]
pub fn identity(lua: &Lua, slot: Slot, its_type: Type) -> Option<Token> {
    Some(if its_type.is_collectable() || its_type == Type::LIGHT_USERDATA {
        Token::new(object_class(its_type), lua.address(slot) as u64)
    } else if its_type == Type::NUMBER {
        match lua.to_integer(slot) {
            Some(integer) => Token::integer(integer),
            None => Token::new(FLOAT, lua.to_float(slot).to_bits()),
        }
    } else if its_type == Type::BOOLEAN {
        Token::new(BOOLEAN, lua.is_truthy(slot).into())
    } else {
        return None;
    })
}

/// The [`identity`] of a value that is to be stored, with a note of how a number was written.
#[inline(always)]
pub(super) fn storable(lua: &Lua, slot: Slot) -> Result<Option<Token>> {
    let Some(token) = identity(lua, slot, lua.type_of(slot)) else { return Ok(None) };
    Ok(Some(match token.class() {
        Token::INTEGER if !lua.is_integer(slot) => {
            let is_negative_zero = lua.to_float(slot).to_bits() == (-0.0_f64).to_bits();
            token.with_note(if is_negative_zero { AS_NEGATIVE_ZERO } else { AS_FLOAT })
        }
        FLOAT if f64::from_bits(token.bits()).is_nan() => return Err(Error::Nan),
        _ => token,
    }))
}

/// Whether `identity` is that of a string that Lua has not interned.
#[inline(always)]
pub(super) fn is_long_string(lua: &Lua, state: &State, slot: Slot, identity: Token) -> bool {
    identity.class() == STRING && lua.raw_len(slot) > state.longest_interned.into()
}

pub(super) fn digest(seed: u64, bytes: &[u8]) -> u64 {
    let mut hasher =
        SeedableRandomState::with_seed(seed, SharedSeed::global_random()).build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

pub(super) fn long_string(digest: u64) -> Token {
    Token::new(LONG_STRING, digest)
}

/// Whether the value needs an anchor.
pub(super) fn is_object(token: Token) -> bool {
    token.class() >= LONG_STRING
}

/// `[-0, +1]` Pushes the value of a token that is no object.
#[inline(always)]
pub(super) fn push_plain(lua: &Lua, token: Token, spelling: Spelling) {
    match token.as_integer() {
        Some(integer) if token.note() == 0 || spelling == Spelling::AsKey => {
            lua.push_integer(integer)
        }
        Some(integer) => {
            lua.push_float(if token.note() == AS_FLOAT { integer as f64 } else { -0.0 })
        }
        None if token.class() == FLOAT => lua.push_float(f64::from_bits(token.bits())),
        None => lua.push_boolean(token.bits() != 0),
    }
}

/// Finds the length up to which this Lua interns strings, which is a build option.
pub fn longest_interned(lua: &mut Lua) -> u8 {
    let filler = [0; u8::MAX as usize];
    let is_interned = |len: &u8| {
        let text = filler.get(..usize::from(*len)).unwrap_or_default();
        lua.push_string(text);
        let first = lua.address(Slot::TOP);
        lua.push_string(text);
        let same = first == lua.address(Slot::TOP);
        lua.pop(2);
        same
    };
    (1..=u8::MAX).take_while(is_interned).last().unwrap_or(0)
}
