//! A one-to-one map for Lua 5.3, 5.4 and 5.5.
//!
//! Scripts load it with `require("otom")`. A Rust host calls [`register`] first, and shares maps
//! with its scripts as [`Map`]. A C host opens it with [`luaopen_otom`].

// The modules are listed from the top down. Each uses only those after it, and `bimap` uses none.
mod host;

// These three may not panic just anywhere, as that would unwind through Lua. See rule 2 in `sys`.
#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod api;

#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod map;

#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod error;

mod bimap;
#[allow(unsafe_code)]
mod sys;

// This holds only tests, which try to get past `sys`.
mod misuse;

pub use host::{Map, Pairs};

sys::export! {
    /// Opens the module and returns its table. `require("otom")` calls this, and a C host can pass
    /// it to `luaL_requiref`.
    luaopen_otom = api::OPEN
}

/// Opens the module in `lua`, so that `require("otom")` finds it, and returns its table. If a
/// script clears `package.loaded.otom`, the next `require` opens the module anew.
///
/// # Errors
/// Fails when Lua is out of memory.
pub fn register(lua: &mlua::Lua) -> mlua::Result<mlua::Table> {
    let open = api::OPEN.in_host(lua)?;
    let module: mlua::Table = open.call(())?;
    lua.register_module("otom", &module)?;
    let loaders = preload_table(lua)?;
    // A host may have a loader of its own there, which wraps the module.
    if loaders.raw_get::<mlua::Value>("otom")?.is_nil() {
        loaders.raw_set("otom", open)?;
    }
    Ok(module)
}

/// `package.preload`. If the package library is opened later, it takes the table that is made here.
fn preload_table(lua: &mlua::Lua) -> mlua::Result<mlua::Table> {
    /// Lua's manual calls this key `LUA_PRELOAD_TABLE`.
    const KEY_IN_REGISTRY: &str = "_PRELOAD";
    if let Some(table) = lua.named_registry_value(KEY_IN_REGISTRY)? {
        return Ok(table);
    }
    let table = lua.create_table()?;
    lua.set_named_registry_value(KEY_IN_REGISTRY, &table)?;
    Ok(table)
}
