//! How a Lua value becomes a token, so that tokens agree exactly when table keys do.
//!
//! | Value | Class | Bits |
//! | --- | --- | --- |
//! | integer, or float with an integer value | integer | the integer |
//! | other float, boolean | its type | the value |
//! | long string | its own | a hash of the bytes |
//! | any other object, interned strings too | its type | the address |

use std::hash::{BuildHasher, Hasher};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use crate::bimap::Token;
use crate::error::{Error, Result};
use crate::sys::{Lua, Proxy, Slot, State, Type};

const BOOLEAN: u8 = Type::BOOLEAN.code();
const FLOAT: u8 = Type::NUMBER.code();
pub(super) const STRING: u8 = Type::STRING.code();
pub(super) const LONG_STRING: u8 = 15;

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

/// A value on the stack, neither nil nor NaN, with its token.
#[derive(Clone, Copy)]
pub struct Operand {
    pub slot: Slot,
    pub token: Token,
}

/// The token that takes the fewest calls to get: it has no note, and treats every string as
/// interned. `None` for nil.
#[inline(always)]
pub fn identity(lua: &Lua, slot: Slot, its_type: Type) -> Option<Token> {
    Some(match its_type {
        Type::NUMBER => match lua.to_integer(slot) {
            Some(integer) => Token::integer(integer),
            None => Token::new(FLOAT, lua.to_float(slot).to_bits()),
        },
        Type::NIL | Type::NONE => return None,
        Type::BOOLEAN => Token::new(BOOLEAN, lua.is_truthy(slot).into()),
        _ => Token::new(its_type.code(), lua.address(slot) as u64),
    })
}

/// Corrects the `identity` of a string that Lua has not interned.
#[inline(always)]
pub(super) fn long_string(lua: &Lua, state: &State, slot: Slot) -> Option<Token> {
    (lua.raw_len(slot) > state.longest_interned.into())
        .then(|| digest(state.bimap.seed(), lua.bytes(slot)))
}

#[inline(never)]
fn digest(seed: u64, bytes: &[u8]) -> Token {
    let mut hasher =
        SeedableRandomState::with_seed(seed, SharedSeed::global_random()).build_hasher();
    hasher.write(bytes);
    Token::new(LONG_STRING, hasher.finish())
}

/// Whether the value needs an anchor.
pub fn is_object(token: Token) -> bool {
    !matches!(token.class(), Token::INTEGER | FLOAT | BOOLEAN)
}

/// `[-0, +(0|1)]` Pushes the value of `token`, unless it is an object.
#[inline(always)]
pub(super) fn push_unless_object(lua: &Lua, token: Token, spelling: Spelling) -> bool {
    match (token.as_integer(), token.class()) {
        (Some(integer), _) if token.note() == 0 || spelling == Spelling::AsKey => {
            lua.push_integer(integer)
        }
        (Some(integer), _) => {
            lua.push_float(if token.note() == AS_FLOAT { integer as f64 } else { -0.0 })
        }
        (_, FLOAT) => lua.push_float(f64::from_bits(token.bits())),
        (_, BOOLEAN) => lua.push_boolean(token.bits() != 0),
        _ => return false,
    }
    true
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

impl Proxy {
    /// The value in `slot`, ready to be stored in this map. `None` for nil.
    #[inline(always)]
    pub fn operand(self, lua: &Lua, slot: Slot) -> Result<Option<Operand>> {
        let Some(token) = identity(lua, slot, lua.type_of(slot)) else { return Ok(None) };
        let token = match token.class() {
            Token::INTEGER if !lua.is_integer(slot) => {
                let is_negative_zero = lua.to_float(slot).to_bits() == (-0.0_f64).to_bits();
                token.with_note(if is_negative_zero { AS_NEGATIVE_ZERO } else { AS_FLOAT })
            }
            FLOAT if f64::from_bits(token.bits()).is_nan() => return Err(Error::Nan),
            STRING => self.read(lua, |state| long_string(lua, state, slot))?.unwrap_or(token),
            _ => token,
        };
        Ok(Some(Operand { slot, token }))
    }
}
