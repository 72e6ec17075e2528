//! How a key, a value or a next id stands in a save, where it is called an *item*.
//!
//! Most stand as they are. One that some serializer would change is written as *text*, which is a
//! string that begins with `otom:`.
//!
//! | Value | What would become of it | Text |
//! | --- | --- | --- |
//! | an integer of over 14 digits | cjson rounds it | `otom:integer:123456789012345` |
//! | a float | JSON rounds it, or takes it for an integer | `otom:float:2.0` |
//! | a string that is not UTF-8 | JSON has no such string | `otom:string:Jos%E9` |
//! | a string that begins with `otom:` | it would pass for text | `otom:string:otom:x` |
//! | the null light userdata | it would pass for a hole, as JSON has it | `otom:null` |

use std::io::Write;
use std::str::FromStr;

use crate::sys::{Block, Lua, Operand, Scope, Type, Typed, Value};

const PREFIX: &[u8] = b"otom:";
const INTEGER: &str = "otom:integer:";
const FLOAT: &str = "otom:float:";
const STRING: &str = "otom:string:";
const NULL: &str = "otom:null";

const LEAST_OF_15_DIGITS: u64 = 10_u64.pow(14);

/// The text for a value, or `None` if the value stands as it is.
#[inline]
pub fn text_for<'s>(lua: &mut Lua<'s>, typed: Typed) -> Option<Value<'s>> {
    let value = typed.value;
    match typed.its_type {
        Type::NUMBER => match lua.as_integer(value) {
            Some(integer) if integer.unsigned_abs() < LEAST_OF_15_DIGITS => None,
            Some(integer) => Some(lua.format(format_args!("{INTEGER}{integer}"))),
            None => {
                // This form has the fewest digits that give the same float, in any locale.
                let float = lua.to_float(value);
                Some(lua.format(format_args!("{FLOAT}{float:?}")))
            }
        },
        Type::STRING => {
            let bytes = lua.bytes(value);
            let is_utf8 = bytes.is_ascii() || str::from_utf8(bytes).is_ok();
            if is_utf8 && !bytes.starts_with(PREFIX) { None } else { Some(escape(lua, value)) }
        }
        _ if is_null(lua, typed) => Some(lua.string(NULL)),
        _ => None,
    }
}

/// Why an item stands for no value.
pub enum NoValue {
    Hole,
    Malformed,
}

/// The value that an item stands for.
#[inline]
pub fn value_of<'s>(lua: &mut Lua<'s>, item: Typed<'s>) -> Result<Value<'s>, NoValue> {
    match item.its_type {
        Type::NIL => Err(NoValue::Hole),
        // Some serializers turn each integer into a float.
        Type::NUMBER => match lua.to_integer(item.value) {
            Some(integer) if integer.unsigned_abs() < LEAST_OF_15_DIGITS => Ok(lua.hold(integer)),
            _ => Err(NoValue::Malformed),
        },
        Type::STRING if lua.bytes(item.value).starts_with(PREFIX) => {
            parse(lua, item.value).ok_or(NoValue::Malformed)
        }
        _ if is_null(lua, item) => Err(NoValue::Hole),
        _ => Ok(item.value),
    }
}

fn is_null(lua: &Scope, typed: Typed) -> bool {
    typed.its_type == Type::LIGHT_USERDATA && lua.address(typed.value) == 0
}

fn parse<'s>(lua: &mut Lua<'s>, text: Value) -> Option<Value<'s>> {
    let bytes = lua.bytes(text);
    if let Some(integer) = number_after::<i64>(INTEGER, bytes) {
        Some(lua.hold(integer))
    } else if let Some(float) = number_after::<f64>(FLOAT, bytes) {
        (!float.is_nan()).then(|| lua.hold(Operand::Float(float)))
    } else if bytes.starts_with(STRING.as_bytes()) {
        unescape(lua, text)
    } else if bytes == NULL.as_bytes() {
        Some(lua.null())
    } else {
        None
    }
}

fn number_after<Number: FromStr>(prefix: &str, text: &[u8]) -> Option<Number> {
    str::from_utf8(text).ok()?.strip_prefix(prefix)?.parse().ok()
}

/// Whether a byte of an escaped string stands for itself. Any other is `%` and two hex digits.
fn is_literal(byte: u8) -> bool {
    (b' '..=b'~').contains(&byte) && byte != b'%'
}

fn escape<'s>(lua: &mut Lua<'s>, string: Value) -> Value<'s> {
    let bytes = lua.bytes(string);
    let escaped_bytes = bytes.iter().filter(|&&byte| !is_literal(byte)).count();
    let len = (STRING.len() + bytes.len()).saturating_add(2 * escaped_bytes);
    let mut text = Block::new(lua, len);
    // The block has just the room for the text, so no write fails.
    let mut unwritten = text.bytes();
    _ = unwritten.write_all(STRING.as_bytes());
    for &byte in lua.bytes(string) {
        _ = if is_literal(byte) {
            unwritten.write_all(&[byte])
        } else {
            write!(unwritten, "%{byte:02X}")
        };
    }
    lua.string(&*text.bytes())
}

fn unescape<'s>(lua: &mut Lua<'s>, text: Value) -> Option<Value<'s>> {
    let text_len = lua.raw_len(text);
    let mut string = Block::new(lua, text_len);
    let mut unread = lua.bytes(text).strip_prefix(STRING.as_bytes())?.iter().copied();
    let mut len = 0;
    while let Some(mut byte) = unread.next() {
        if byte == b'%' {
            let mut next_digit = || char::from(unread.next()?).to_digit(16);
            byte = (16 * next_digit()? + next_digit()?) as u8;
        }
        *string.bytes().get_mut(len)? = byte;
        len += 1;
    }
    Some(lua.string(string.bytes().get(..len)?))
}
