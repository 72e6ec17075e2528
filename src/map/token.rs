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
use crate::sys::{Lua, Slot, Type};

const BOOLEAN: u8 = 1;
const FLOAT: u8 = 2;
const LONG_STRING: u8 = 3;
const STRING: u8 = object_class(Type::STRING);
const THREAD: u8 = object_class(Type::THREAD);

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
pub fn storable(lua: &Lua, slot: Slot) -> Result<Option<Token>> {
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

/// Whether `identity` is that of a string that Lua does not intern.
pub fn is_long_string(lua: &Lua, slot: Slot, identity: Token) -> bool {
    identity.class() == STRING && lua.is_long(slot)
}

/// A quick test that the value in `slot` is `token`. It misses long strings and rare classes.
#[inline]
pub fn is_surely(lua: &Lua, slot: Slot, token: Token) -> bool {
    match token.as_integer() {
        Some(integer) => lua.is_integer(slot) && lua.to_integer(slot) == Some(integer),
        None => {
            (STRING..=THREAD).contains(&token.class()) && lua.address(slot) as u64 == token.bits()
        }
    }
}

pub fn digest(seed: u64, bytes: &[u8]) -> u64 {
    let mut hasher =
        SeedableRandomState::with_seed(seed, SharedSeed::global_random()).build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

pub fn long_string(digest: u64) -> Token {
    Token::new(LONG_STRING, digest)
}

/// Whether the value needs an anchor.
pub fn is_object(token: Token) -> bool {
    token.class() >= LONG_STRING
}

/// `[-0, +1]` Pushes the value of a token that is no object.
#[inline(always)]
pub fn push_plain(lua: &Lua, token: Token, spelling: Spelling) {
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
