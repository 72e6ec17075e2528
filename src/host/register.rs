//! Opening the module in a Rust host.

use crate::api;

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
