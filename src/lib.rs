//! A one-to-one map for Lua 5.4.
//!
//! Scripts load it with `require("otom")`. A Rust host calls [`register`] first, and a C host
//! [`luaopen_otom`].
//!
//! Each layer uses only those below it, except that the entry point in `sys` calls `api::open`:
//!
//! - `api`: the functions and metamethods that scripts call.
//! - `map`: Lua values as pairs of a bimap; reserve, then commit.
//! - `sys`: the Lua C API. All `unsafe` code is here.
//! - `bimap`: the data structure, which knows nothing of Lua.

mod api;
mod bimap;
mod error;
mod map;
#[allow(unsafe_code)]
mod sys;

pub use sys::{luaopen_otom, register};
