//! Errors that quote the keys and values at fault.

use crate::sys::{Lua, Type, Value};

#[derive(Clone, Copy)]
pub enum ValueError<'a> {
    /// A write would take `value` away from `key`.
    Taken {
        value: Value<'a>,
        key: Value<'a>,
    },
    /// An update of a strict map would take `value` away from `key`.
    TakenInStrictUpdate {
        value: Value<'a>,
        key: Value<'a>,
    },
    /// An update of an ordinary map would take `value` away from its key.
    TakenInUpdate {
        value: Value<'a>,
    },
    /// A source gives `value` a second time.
    ValueTwice {
        value: Value<'a>,
        first_key: Value<'a>,
        second_key: Value<'a>,
    },
    /// The source of an enum gives `key` a second time.
    KeyTwice {
        key: Value<'a>,
        first_value: Value<'a>,
        second_value: Value<'a>,
    },
    UnknownMember(Value<'a>),
    AbsentKey(Value<'a>),
    Incomparable(Value<'a>, Value<'a>),
}

impl ValueError<'_> {
    #[cold]
    pub fn raise(self, lua: &mut Lua) -> ! {
        let message = match self {
            Self::Taken { value, key } => {
                quote_into(lua, "value {} already has the key {}", [value, key])
            }
            Self::TakenInStrictUpdate { value, key } => quote_into(
                lua,
                "update is not one-to-one: value {} already has the key {}",
                [value, key],
            ),
            Self::TakenInUpdate { value } => {
                // Programs may match this text, so the value stays without quotes, and whole.
                let value = lua.tostring(value);
                fill_in(lua, "update is not one-to-one: another key holds the value {}", [value])
            }
            Self::ValueTwice { value, first_key, second_key } => quote_into(
                lua,
                "source is not one-to-one: value {} has the keys {} and {}",
                [value, first_key, second_key],
            ),
            Self::KeyTwice { key, first_value, second_value } => quote_into(
                lua,
                "source is not one-to-one: key {} has the values {} and {}",
                [key, first_value, second_value],
            ),
            Self::UnknownMember(name) => quote_into(lua, "enum has no member {}", [name]),
            Self::AbsentKey(key) => quote_into(lua, "key {} is not in the map", [key]),
            Self::Incomparable(one, other) => describe_comparison(lua, one, other),
        };
        lua.raise_at_script(message)
    }
}

/// The message that Lua's own `<` gives for two values that it cannot compare.
fn describe_comparison<'s>(lua: &mut Lua<'s>, one: Value, other: Value) -> Value<'s> {
    let one_type = lua.type_name(one);
    let other_type = lua.type_name(other);
    if lua.is_same(one_type, other_type) {
        fill_in(lua, "attempt to compare two {} values", [one_type])
    } else {
        fill_in(lua, "attempt to compare {} with {}", [one_type, other_type])
    }
}

/// The template, with the next of the `values`, [quoted](quote), in place of each `{}`.
fn quote_into<'s, const COUNT: usize>(
    lua: &mut Lua<'s>,
    template: &str,
    values: [Value; COUNT],
) -> Value<'s> {
    let quoted = values.map(|value| quote(lua, value));
    fill_in(lua, template, quoted)
}

/// The value as `tostring` gives it, but cut short if it is long, and in quotes if it is a string.
fn quote<'s>(lua: &mut Lua<'s>, value: Value) -> Value<'s> {
    let mut text = lua.tostring(value);
    if let Some(len) = shortened_len(lua.bytes(text)) {
        let start = lua.prefix(text, len);
        text = fill_in(lua, "{}...", [start]);
    }
    if lua.type_of(value) == Type::STRING { fill_in(lua, "'{}'", [text]) } else { text }
}

/// Where to cut a text that is too long for a message, so that no UTF-8 character is split.
fn shortened_len(text: &[u8]) -> Option<usize> {
    const LONGEST: usize = 40;
    if text.len() <= LONGEST {
        return None;
    }
    // After its first byte, a character goes on for up to three bytes that begin with the bits 10.
    let starts_character = |&index: &usize| text.get(index).is_some_and(|byte| byte >> 6 != 0b10);
    let cut = (LONGEST - 3..=LONGEST).rev().find(starts_character);
    Some(cut.unwrap_or(LONGEST))
}

/// The template, with the next of the `strings` in place of each `{}`.
fn fill_in<'s, const COUNT: usize>(
    lua: &mut Lua<'s>,
    template: &str,
    strings: [Value; COUNT],
) -> Value<'s> {
    let mut pieces = template.split("{}");
    let mut message = lua.string(pieces.next().unwrap_or_default());
    for (string, piece) in strings.into_iter().zip(pieces) {
        let piece = lua.string(piece);
        message = lua.concat(message, string);
        message = lua.concat(message, piece);
    }
    message
}
