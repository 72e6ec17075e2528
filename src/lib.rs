//! A one-to-one map for Lua 5.3, 5.4 and 5.5.
//!
//! Scripts load it with `require("otom")`. A Rust host calls [`register`] first, and shares maps
//! with its scripts as [`Map`]. A C host opens it with [`luaopen_otom`].

// From the top down. Each module uses only those after it, and the last two nothing of each other.
mod host;

// A panic outside an atomic section would unwind through Lua.
#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod api;

#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod map;

#[deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
mod error;

mod bimap;
#[allow(unsafe_code)]
mod sys;

mod misuse;

pub use host::{Map, Pairs};

sys::export! {
    /// Opens the module and returns its table. `require("otom")` calls this, and a C host can pass
    /// it to `luaL_requiref`.
    luaopen_otom = api::OPEN
}

/// Opens the module in `lua`, so that `require("otom")` finds it, and returns its table.
///
/// # Errors
/// Fails when Lua is out of memory.
pub fn register(lua: &mlua::Lua) -> mlua::Result<mlua::Table> {
    let module: mlua::Table = api::OPEN.in_host(lua)?.call(())?;
    lua.register_module("otom", &module)?;
    Ok(module)
}
