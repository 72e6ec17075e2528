//! The two ways in which a host opens the module.

use std::ffi::c_int;

use mlua::ffi;

use super::function::run;

/// Opens the module and pushes its table. `require("otom")` calls this, and a C host can pass it to
/// `luaL_requiref`.
///
/// # Safety
/// Only Lua 5.4 may call it, as a `lua_CFunction`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_otom(state: *mut ffi::lua_State) -> c_int {
    /// What `luaL_checkversion` passes, to refuse a Lua built with other number types.
    const NUMBER_SIZES: usize = size_of::<i64>() * 16 + size_of::<f64>();
    // SAFETY: Lua is the caller, so it catches what either call raises.
    unsafe {
        ffi::luaL_checkversion_(state, 504.0, NUMBER_SIZES);
        run(state, crate::api::open)
    }
}

/// Opens the module in `lua`, so that `require("otom")` finds it, and returns its table.
///
/// # Errors
/// Fails when Lua is out of memory.
pub fn register(lua: &mlua::Lua) -> mlua::Result<mlua::Table> {
    // SAFETY: `luaopen_otom` is a `lua_CFunction` that keeps to its own stack frame.
    let module: mlua::Table = unsafe { lua.create_c_function(luaopen_otom) }?.call(())?;
    lua.register_module("otom", &module)?;
    Ok(module)
}
