//! Mistakes that compile, and so must end in a Lua error or do no harm. In a debug build,
//! mlua's Lua checks each call of its API.

mod aftermath;
mod drafts;
mod maps;
mod memory;

use crate::sys::Function;

/// Calls the function from a script, and gives its result or its error as text. `argument` is a Lua
/// expression. It also checks that the Lua state still works afterwards.
fn outcome(function: Function, argument: Option<&str>) -> String {
    let lua = mlua::Lua::new();
    lua.globals().set("otom", crate::register(&lua).unwrap()).unwrap();
    let call = match argument {
        Some(argument) => format!("pcall(tested, ({argument}))"),
        None => "pcall(tested)".into(),
    };
    let script = format!("local tested = ...; local _, result = {call}; return tostring(result)");
    let text = lua.load(script).call(function.in_host(&lua).unwrap()).unwrap();
    lua.load("collectgarbage(); assert(otom.new({ 'a' })[1] == 'a')").exec().unwrap();
    text
}

#[track_caller]
fn assert_ends_with(text: String, end: &str) {
    assert!(text.ends_with(end), "{text}");
}
