//! otom inside a Rust host. A debug build of mlua's Lua has `LUA_USE_APICHECK` on.

use std::thread;

use mlua::{Lua, LuaOptions, StdLib};

#[test]
fn states_on_separate_threads_each_replay_on_their_own() {
    let replay = |seed: i64| {
        // SAFETY: the replay uses the debug library only to make a light userdata.
        #[allow(unsafe_code)]
        let lua = unsafe { Lua::unsafe_new() };
        otom::register(&lua).unwrap();
        lua.load("arg = { 8000, ... }; dofile('spec/soak.lua')").call::<()>(seed).unwrap();
    };
    thread::scope(|scope| {
        for seed in 1..=4 {
            scope.spawn(move || replay(seed));
        }
    });
}

#[test]
fn needs_no_standard_library() {
    let lua = Lua::new_with(StdLib::NONE, LuaOptions::new()).unwrap();
    lua.globals().clear().unwrap();
    let otom = otom::register(&lua).unwrap();
    let script = "local _, ids = (...).new({ 'a', 'b' }); return (...).new(ids).b";
    assert_eq!(lua.load(script).call::<i64>(otom).unwrap(), 2);
}
