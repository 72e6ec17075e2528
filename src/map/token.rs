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
use crate::sys::nodes::NodeKey;
use crate::sys::{Operand, Scope, Type, Value};

const BOOLEAN: u8 = 1;
const FLOAT: u8 = 2;
const LONG_STRING: u8 = 3;
/// Is never stored.
const NAN: u8 = 14;
const STRING: u8 = object_class(Type::STRING);
const THREAD: u8 = object_class(Type::THREAD);

const fn object_class(its_type: Type) -> u8 {
    LONG_STRING + its_type.code()
}

// Labels on an integer token, which record how the number was written.
const AS_FLOAT: u8 = 1;
const AS_NEGATIVE_ZERO: u8 = 2;

/// How to give back a float with an integer value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    AsWritten,
    /// As an integer, the way a table gives back its keys.
    AsKey,
}

/// The token that takes the fewest calls to get: it has no label, and treats every string as
/// interned. [`Token::NONE`] for nil.
#[inline]
pub fn identity(lua: &Scope, value: Value, its_type: Type) -> Token {
    if its_type.is_collectable() {
        Token::new(object_class(its_type), lua.address(value) as u64)
    } else if its_type == Type::NUMBER {
        match lua.to_integer(value) {
            Some(integer) => Token::integer(integer),
            None => match lua.to_float(value) {
                float if float.is_nan() => Token::new(NAN, 0),
                float => Token::new(FLOAT, float.to_bits()),
            },
        }
    } else if its_type == Type::LIGHT_USERDATA {
        Token::new(object_class(its_type), lua.address(value) as u64)
    } else if its_type == Type::BOOLEAN {
        Token::new(BOOLEAN, lua.is_truthy(value).into())
    } else {
        Token::NONE
    }
}

/// The [`identity`] of a value that is to be stored, with a label of how a number was written.
/// A right guess that it is an integer spares a call.
#[inline(always)]
pub fn storable(lua: &Scope, value: Value, is_likely_integer: bool) -> Token {
    if is_likely_integer && let Some(integer) = lua.as_integer(value) {
        return Token::integer(integer);
    }
    let token = identity(lua, value, lua.type_of(value));
    if token.class() == Token::INTEGER && !lua.is_integer(value) {
        let is_negative_zero = lua.to_float(value).to_bits() == (-0.0_f64).to_bits();
        return token.with_label(if is_negative_zero { AS_NEGATIVE_ZERO } else { AS_FLOAT });
    }
    token
}

pub fn is_nil(token: Token) -> bool {
    token.class() == Token::NONE.class()
}

pub fn is_nan(token: Token) -> bool {
    token.class() == NAN
}

/// Whether it is the [`identity`] of a string.
pub fn is_string(token: Token) -> bool {
    token.class() == STRING
}

/// Whether a stored token is that of a string, long or short.
pub fn is_text(token: Token) -> bool {
    is_string(token) || is_digest(token)
}

pub fn is_number(token: Token) -> bool {
    matches!(token.class(), Token::INTEGER | FLOAT)
}

/// Whether it is a long string's, which means nothing to another map.
pub fn is_digest(token: Token) -> bool {
    token.class() == LONG_STRING
}

/// A quick test that `value` is `token`. It misses long strings and rare classes.
#[inline]
pub fn is_surely(lua: &Scope, value: Value, token: Token) -> bool {
    match token.as_integer() {
        Some(integer) => lua.as_integer(value) == Some(integer),
        None => {
            (STRING..=THREAD).contains(&token.class()) && lua.address(value) as u64 == token.bits()
        }
    }
}

/// The token of a long string.
#[cold]
pub fn digest(lua: &Scope, value: Value, seed: u64) -> Token {
    let mut hasher =
        SeedableRandomState::with_seed(seed, SharedSeed::global_random()).build_hasher();
    hasher.write(lua.bytes(value));
    Token::new(LONG_STRING, hasher.finish())
}

/// Whether a value that can be stored needs an anchor.
pub fn is_object(token: Token) -> bool {
    token.class() >= LONG_STRING
}

/// What a table hashes of a key that is no string.
pub fn node_key(token: Token) -> Option<NodeKey> {
    match token.class() {
        Token::INTEGER => Some(NodeKey::Integer(token.bits())),
        FLOAT => Some(NodeKey::Float(token.bits())),
        BOOLEAN => None,
        _ => Some(NodeKey::Address(token.bits())),
    }
}

/// The value of a token that is no object.
#[inline]
pub fn plain(token: Token, spelling: Spelling) -> Operand<'static> {
    match token.as_integer() {
        Some(integer) if token.label() == 0 || spelling == Spelling::AsKey => integer.into(),
        Some(integer) if token.label() == AS_FLOAT => Operand::Float(integer as f64),
        Some(_) => Operand::Float(-0.0),
        None if token.class() == FLOAT => Operand::Float(f64::from_bits(token.bits())),
        None => (token.bits() != 0).into(),
    }
}
