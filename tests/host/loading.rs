//! A Rust host loads otom into its states.

use std::thread;

use mlua::{Lua, LuaOptions, Result, StdLib, Table};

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

/// Loads the module again, as a test runner does, and checks that old and new take each other's maps.
const RELOAD: &str = r#"
    local old = require("otom")
    local ids = old.new({ ("x"):rep(100) })
    for _ = 1, 2 do
      package.loaded.otom = nil
      local new = require("otom")
      assert(rawequal(new, require("otom")))
      assert(new.intern(ids, ("x"):rep(100)) == 1)
      assert(old.equal(ids, (new.new(ids, nil, ipairs))))
    end
"#;

#[test]
fn require_gives_the_table_that_register_returned() -> Result<()> {
    let lua = Lua::new();
    let module = otom::register(&lua)?;
    assert_eq!(lua.load("(require('otom'))").eval::<Table>()?, module);
    Ok(())
}

#[test]
fn a_registered_module_can_be_loaded_again() -> Result<()> {
    let lua = Lua::new();
    otom::register(&lua)?;
    lua.load(RELOAD).exec()
}

#[test]
fn it_can_be_loaded_again_when_the_package_library_comes_later() -> Result<()> {
    let lua = Lua::new_with(StdLib::STRING, LuaOptions::new())?;
    otom::register(&lua)?;
    lua.load_std_libs(StdLib::PACKAGE)?;
    lua.load(RELOAD).exec()
}

#[test]
fn a_reload_undoes_what_a_script_did_to_the_module() -> Result<()> {
    let lua = Lua::new();
    otom::register(&lua)?;
    let script = r#"
        require("otom").size = nil
        package.loaded.otom = nil
        return require("otom").size((...))
    "#;
    let map = otom::Map::from_pairs(&lua, [(1, "red")])?;
    assert_eq!(lua.load(script).call::<i64>(map)?, 1);
    Ok(())
}
