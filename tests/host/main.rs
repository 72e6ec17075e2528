//! otom inside a Rust host. A debug build of mlua's Lua has `LUA_USE_APICHECK` on.

mod every_value;
mod foreign_userdata;
mod loading;
mod map;
mod memory_limit;
mod out_of_memory;
mod pretty;
#[cfg(feature = "serde")]
mod save_and_load;
#[cfg(feature = "serde")]
mod serialize;
#[cfg(feature = "serde")]
mod serialize_meanwhile;
mod support;
