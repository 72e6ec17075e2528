//! Errors that quote the keys and values at fault.

use crate::sys::{Lua, Type, Value};
use crate::text::{fill_in, shortened};

#[derive(Clone, Copy)]
pub enum ValueError<'a> {
    /// A write would take `value` away from `key`.
    Taken {
        value: Value<'a>,
        key: Value<'a>,
    },
    /// An update would take `value` away from `key`.
    TakenInUpdate {
        value: Value<'a>,
        key: Value<'a>,
    },
    /// A source gives `value` a second time.
    ValueTwice {
        value: Value<'a>,
        first_key: Value<'a>,
        second_key: Value<'a>,
    },
    /// The source of a strict map gives `key` a second time.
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
            Self::TakenInUpdate { value, key } => quote_into(
                lua,
                "update is not one-to-one: value {} already has the key {}",
                [value, key],
            ),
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
    let text = lua.tostring(value);
    let text = shortened(lua, text);
    if lua.type_of(value) == Type::STRING { fill_in(lua, "'{}'", [text]) } else { text }
}
