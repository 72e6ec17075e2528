//! How a Lua value becomes a token, so that two tokens are the same key exactly when a table would
//! take the two values for the same key.
//!
//! | Value | Class | Bits |
//! | --- | --- | --- |
//! | an integer, or a float with an integer value | `Token::INTEGER` | the integer |
//! | any other float | `FLOAT` | those of the float |
//! | a boolean | `BOOLEAN` | 0 or 1 |
//! | a long string | `LONG_STRING` | a *digest*, which is a hash of its bytes |
//! | anything else, such as an interned string | one for each type | its address |
//!
//! A value of the last two rows is an *object*, and its token cannot give it back. Any other value
//! is *plain*.
//!
//! No token can stand for NaN, or for a value that has no address, such as the vector of a patched
//! Lua. Each gets an *unfit* token, whose bits are zero. A write refuses it, so no lookup finds it.

use std::hash::{BuildHasher, Hasher};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use crate::bimap::Token;
use crate::error::Error;
use crate::sys::nodes::NodeKey;
use crate::sys::{Operand, Scope, Type, Typed, Value};

// The order of the classes matters. Those of plain values are below `LONG_STRING`, and those of the
// types that the collector manages run from `STRING` to `THREAD`.
const BOOLEAN: u8 = 1;
const FLOAT: u8 = 2;
const LONG_STRING: u8 = 3;
const STRING: u8 = LONG_STRING + Type::STRING.code();
const THREAD: u8 = LONG_STRING + Type::THREAD.code();
/// The objects of all types that a patched Lua has added, such as its matrices.
const ADDED_TYPE: u8 = THREAD + 1;
const NAN: u8 = 14;

// The label of an integer token records how the number was written: as `0`, `0.0` or `-0.0`.
const AS_INTEGER: u8 = 0;
const AS_FLOAT: u8 = 1;
const AS_NEGATIVE_ZERO: u8 = 2;

/// How to give back a float that has an integer value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// As the float that it was, the way a table gives back its values.
    AsWritten,
    /// As an integer, the way a table gives back its keys.
    AsKey,
}

/// The token to look a value up by. It has no label, and it is [`Token::NONE`] for nil.
///
/// It takes every string for an interned one, so that it need not touch the string's memory. If a
/// lookup then fails, `storage/finding.rs` checks whether the string is long.
#[inline]
pub fn identity(lua: &Scope, typed: Typed) -> Token {
    let value = typed.value;
    if typed.its_type.is_collectable() {
        return by_address(lua, typed);
    }
    match typed.its_type {
        Type::NUMBER => of_number(lua, value),
        Type::LIGHT_USERDATA => by_address(lua, typed),
        Type::BOOLEAN => Token::new(BOOLEAN, lua.is_truthy(value).into()),
        _ => Token::NONE,
    }
}

#[inline]
fn by_address(lua: &Scope, typed: Typed) -> Token {
    let class = (LONG_STRING + typed.its_type.code()).min(ADDED_TYPE);
    Token::new(class, lua.address(typed.value) as u64)
}

#[inline]
fn of_number(lua: &Scope, number: Value) -> Token {
    if let Some(integer) = lua.to_integer(number) {
        return Token::integer(integer);
    }
    let float = lua.to_float(number);
    if float.is_nan() { Token::new(NAN, 0) } else { Token::new(FLOAT, float.to_bits()) }
}

/// The [`identity`] of a value that is known to be a string.
pub fn identity_of_string(lua: &Scope, string: Value) -> Token {
    Token::new(STRING, lua.address(string) as u64)
}

/// The token to store a value as. It is the value's [`identity`], with a label for a number.
#[inline(always)]
pub fn storable(lua: &Scope, value: Value) -> Token {
    if let Some(integer) = lua.as_integer(value) {
        return Token::integer(integer);
    }
    let token = identity(lua, lua.typed(value));
    if token.class() != Token::INTEGER {
        return token;
    }
    let is_negative_zero = lua.to_float(value).to_bits() == (-0.0_f64).to_bits();
    token.with_label(if is_negative_zero { AS_NEGATIVE_ZERO } else { AS_FLOAT })
}

/// As [`storable`], for a value that is most likely an object. An object then takes two calls into
/// Lua in place of three, and an integer one more.
#[inline(always)]
pub fn storable_object(lua: &Scope, value: Value) -> Token {
    let typed = lua.typed(value);
    if typed.its_type.is_collectable() { by_address(lua, typed) } else { storable(lua, value) }
}

/// The token with the label that this spelling gives it.
pub fn spelled(token: Token, spelling: Spelling) -> Token {
    match spelling {
        Spelling::AsWritten => token,
        Spelling::AsKey => token.with_label(AS_INTEGER),
    }
}

/// The token of a long string. It is the same in every map of this process, so a string that goes
/// from one map to another need not be hashed again.
#[cold]
pub fn digest(lua: &Scope, string: Value) -> Token {
    let mut hasher = SeedableRandomState::with_seed(0, SharedSeed::global_random()).build_hasher();
    hasher.write(lua.bytes(string));
    digest_from_bits(hasher.finish())
}

pub fn digest_from_bits(bits: u64) -> Token {
    Token::new(LONG_STRING, bits)
}

/// The value of a token that is no object.
#[inline]
pub fn plain(token: Token, spelling: Spelling) -> Operand<'static> {
    let token = spelled(token, spelling);
    let integer = token.bits().cast_signed();
    match (token.class(), token.label()) {
        (Token::INTEGER, AS_INTEGER) => Operand::Integer(integer),
        (Token::INTEGER, AS_FLOAT) => Operand::Float(integer as f64),
        (Token::INTEGER, _) => Operand::Float(-0.0),
        (FLOAT, _) => Operand::Float(f64::from_bits(token.bits())),
        _ => Operand::Boolean(token.bits() != 0),
    }
}

/// Whether a token that a map can hold stands for an object, which then needs an anchor.
pub fn is_object(token: Token) -> bool {
    token.class() >= LONG_STRING
}

/// A light userdata is nothing but an address, so even a null one is fit. Its class is below
/// `STRING`.
#[inline]
pub fn is_unfit(token: Token) -> bool {
    token.bits() == 0 && (STRING..=NAN).contains(&token.class())
}

/// The reason why a map cannot hold a pair, of which one token or both are unfit.
#[cold]
pub fn why_unfit(key: Token, value: Token) -> Error {
    if key.class() == NAN || value.class() == NAN { Error::Nan } else { Error::NoAddress }
}

pub fn is_number(token: Token) -> bool {
    matches!(token.class(), Token::INTEGER | FLOAT)
}

pub fn is_string_by_address(token: Token) -> bool {
    token.class() == STRING
}

pub fn is_digest(token: Token) -> bool {
    token.class() == LONG_STRING
}

pub fn is_string(token: Token) -> bool {
    is_string_by_address(token) || is_digest(token)
}

/// A quick test that `value` has this `identity`. It knows only integers and the values that the
/// collector manages, and says no for all others.
#[inline]
pub fn is_surely(lua: &Scope, value: Value, identity: Token) -> bool {
    if let Some(integer) = identity.as_integer() {
        return lua.as_integer(value) == Some(integer);
    }
    let is_collectable = (STRING..=THREAD).contains(&identity.class());
    is_collectable && lua.address(value) as u64 == identity.bits()
}

/// What a Lua table hashes of a key that is no string.
pub fn node_key(token: Token) -> Option<NodeKey> {
    match token.class() {
        Token::INTEGER => Some(NodeKey::Integer(token.bits())),
        FLOAT => Some(NodeKey::Float(token.bits())),
        BOOLEAN => None,
        _ => Some(NodeKey::Address(token.bits())),
    }
}
