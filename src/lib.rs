//! A one-to-one map for Lua 5.3, 5.4 and 5.5.
//!
//! Scripts load it with `require("otom")`. A Rust host calls [`register`] first, and shares maps
//! with its scripts as [`Map`]. A C host opens it with [`luaopen_otom`].

// Code that holds a scope may neither panic nor own what needs dropping. See rule 2 in `sys`, and
// the lists in `.clippy.toml`. That binds every module but the four that opt out below.
#![deny(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

// The modules are listed from the top down. Each uses only those after it, and `bimap` uses none.
#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::restriction, reason = "it holds no scope")]
mod host;

#[deny(clippy::integer_division_remainder_used, reason = "an argument may be zero")]
mod api;

mod map;

mod error;

mod text;

#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::restriction, reason = "the host owns a snapshot, and an atomic section fills it")]
mod snapshot;

#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::restriction, reason = "only an atomic section can reach a bimap")]
mod bimap;

#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used)]
#[allow(unsafe_code, reason = "it answers for the rules itself")]
mod sys;

// This holds only tests, which try to get past `sys` and `map`.
mod misuse;

pub use host::{Map, Pairs, register};

sys::export! {
    /// Opens the module and returns its table. `require("otom")` calls this, and a C host can pass
    /// it to `luaL_requiref`.
    luaopen_otom = api::OPEN
}
