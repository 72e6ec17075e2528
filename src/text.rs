//! Putting Lua strings together, for errors and for `tostring`.

use crate::sys::{Lua, Value};

/// The string, or its start and `...` if it is too long for a message.
pub fn shortened<'s>(lua: &mut Lua<'s>, string: Value) -> Value<'s> {
    let Some(len) = shortened_len(lua.bytes(string)) else { return lua.hold(string) };
    let start = lua.prefix(string, len);
    fill_in(lua, "{}...", [start])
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

/// The template, with the next of the `strings` in place of each `{}`. A number serves too.
pub fn fill_in<'s, const COUNT: usize>(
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
