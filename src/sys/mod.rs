//! The Lua C API, wrapped thinly. It knows nothing of maps, and holds all of the crate's `unsafe`.
//!
//! The `SAFETY:` comments rest on four rules.
//!
//! 1. **Borrows.** A method that takes `&Lua` neither raises nor runs Lua code. One that takes
//!    `&mut Lua` may do both, for an allocation can run any finalizer. The state of a
//!    [`SharedUserdata`] is lent out only by an [`Atomic`], which offers just the first kind.
//! 2. **Frames.** Lua raises with `longjmp`, so no frame that holds `&mut Lua` owns a destructor
//!    or catches panics. Code outside an atomic section, which catches them, must not panic.
//! 3. **Slots.** Callers use a [`Slot`], [`Table`], [`Block`] or [`SharedUserdata`] only while
//!    its value is on the stack, and stay within the 20 free slots that Lua gives each C function.
//! 4. **Overwrites.** Callers overwrite only what has a place in a table: a key that it has, an
//!    item of the sequence that it was created for, or a new key while it has taken fewer than it
//!    was created for. Lua resizes a table only when it finds no unused node (`getfreepos`).
//!
//! The compiler cannot check the last two, so the Rust tests run on a Lua built with
//! `LUA_USE_APICHECK`, and fail each allocation in turn.
//!
//! Methods note their effect on the stack as `[-popped, +pushed]`.

mod atomic;
mod block;
mod closure;
mod function;
mod host;
pub mod nodes;
mod pin;
mod raise;
mod shared_userdata;
mod stack;
mod strings;
mod table;
#[cfg(all(test, feature = "vendored"))]
mod tests;
mod version;

pub use atomic::Atomic;
pub use block::Block;
pub use closure::{Captures, Closure};
pub use function::{Function, Native, Returns};
pub(crate) use function::{export, native};
pub use host::HostStack;
pub use pin::pin_library;
pub use raise::Raise;
pub use shared_userdata::{Shared, SharedUserdata};
pub use stack::{Lua, Slot, Type};
pub use table::{Key, Table};
pub use version::PAIRS_HAS_FOURTH_RESULT;
