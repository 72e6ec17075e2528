//! The text that `tostring` gives for a map.
//!
//! Its length and its cost are bounded, and no code of a script shapes it, since it ends up in logs
//! and error messages.

use crate::map::{Pair, Proxy, reading};
use crate::sys::{Lua, Type, Value};
use crate::text::{fill_in, shortened};

const MOST_PAIRS: usize = 10;

pub fn describe<'s>(lua: &mut Lua<'s>, map: Proxy) -> Value<'s> {
    // All is read before the first string is made, which may run a finalizer that writes.
    let size = map.size(lua);
    let kind = if map.is_strict(lua) { "strict " } else { "" };
    let pairs: [Option<Pair>; MOST_PAIRS] =
        std::array::from_fn(|rank| reading::at(lua, map, rank as i64 + 1));

    let text = lua.variable();
    lua.nested(|lua| {
        let heading = lua.format(format_args!("{kind}otom ({size} pairs): "));
        let address = lua.address_text(map.value());
        let start = fill_in(lua, "{}{} {", [heading, address]);
        text.set(lua, start);
    });
    let mut template = "{}{} = {}";
    for pair in pairs.into_iter().flatten() {
        lua.nested(|lua| {
            let parts = [lua.hold(text), show(lua, pair.key), show(lua, pair.value)];
            let longer = fill_in(lua, template, parts);
            text.set(lua, longer);
        });
        template = "{}, {} = {}";
    }
    let text = lua.hold(text);
    fill_in(lua, if size > MOST_PAIRS { "{}, ...}" } else { "{}}" }, [text])
}

/// A short string for the value, or the value itself if it is a number.
fn show<'s>(lua: &mut Lua<'s>, value: Value) -> Value<'s> {
    match lua.type_of(value) {
        Type::NUMBER => lua.hold(value),
        Type::BOOLEAN => {
            let name = if lua.is_truthy(value) { "true" } else { "false" };
            lua.string(name)
        }
        Type::STRING => {
            let start = shortened(lua, value);
            fill_in(lua, "'{}'", [start])
        }
        _ => {
            let type_name = lua.type_name(value);
            let parts = [shortened(lua, type_name), lua.address_text(value)];
            fill_in(lua, "{}: {}", parts)
        }
    }
}
