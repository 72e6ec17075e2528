//! Stops a build that is for another Lua than the one that make or LuaRocks has asked for.
//!
//! A `cfg` flag chooses the Lua. Cargo takes its flags from one of several places, and no script
//! can see them all. So the scripts name their Lua in a variable, and this checks the result.

const _: () = if let Some(requested) = option_env!("OTOM_LUA_VERSION") {
    const MINOR_VERSION: u8 = if cfg!(otom_lua53) {
        b'3'
    } else if cfg!(otom_lua55) {
        b'5'
    } else {
        b'4'
    };
    assert!(
        matches!(requested.as_bytes(), [b'5', b'.', MINOR_VERSION]),
        "cargo's flags choose another Lua than the one that was asked for: remove otom_lua53 or \
         otom_lua55 from them, or set RUSTFLAGS, which hides those in .cargo/config.toml"
    );
};
