//! The Lua C API, wrapped thinly. All of the crate's `unsafe` code is here.
//!
//! The `SAFETY:` comments rest on three rules.
//!
//! 1. **Borrows.** A method that takes `&Lua` neither raises nor runs Lua code. One that takes
//!    `&mut Lua` may do both, for an allocation can run any finalizer. A map's state is lent out
//!    only by an [`Atomic`], which offers just the first kind.
//! 2. **Frames.** Lua raises with `longjmp`, so no frame that holds `&mut Lua` owns a destructor
//!    or catches panics. Code that could panic runs in an atomic section, which catches them.
//! 3. **Slots.** Callers use a [`Slot`], [`Table`] or [`Proxy`] only while its value is on the
//!    stack, and stay within the 20 free slots that Lua gives each C function. The compiler cannot
//!    check this rule, so the Rust tests run on a Lua built with `LUA_USE_APICHECK`.
//!
//! Methods note their effect on the stack as `[-popped, +pushed]`.

mod atomic;
mod entry;
mod function;
mod iterator;
mod list;
mod proxy;
mod raise;
mod stack;
mod storage;
mod table;
#[cfg(all(test, feature = "vendored"))]
mod tests;

pub use atomic::Atomic;
pub use entry::{luaopen_otom, register};
pub(crate) use function::native;
pub use function::{Function, Native, Returns};
pub use iterator::{Step, Traversal};
pub use list::List;
pub use proxy::{Proxy, State};
pub use stack::{Lua, Slot, Type};
pub use storage::Storage;
pub use table::Table;
