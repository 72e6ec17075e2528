//! The Lua C API, wrapped thinly. All of the crate's `unsafe` code is here.
//!
//! The `SAFETY:` comments rest on three rules.
//!
//! 1. **Borrows.** A method that takes `&Lua` neither raises nor runs Lua code. One that takes
//!    `&mut Lua` may do both, for an allocation can run any finalizer. A map's state is lent out
//!    only under a borrow of `Lua`, so no reference to it lives across such a call.
//! 2. **Frames.** Lua raises with `longjmp`, so no frame that holds `&mut Lua` owns a destructor,
//!    and panics are caught only around code that cannot raise.
//! 3. **Slots.** Callers use a [`Slot`], [`Table`] or [`Proxy`] only while its value is on the
//!    stack, and stay within the 20 free slots that Lua gives each C function. The compiler cannot
//!    check this rule, so the tests run on a Lua built with `LUA_USE_APICHECK`.
//!
//! Methods note their effect on the stack as `[-popped, +pushed]`.

mod anchors;
mod entry;
mod function;
mod iterator;
mod proxy;
mod raise;
mod stack;
mod table;
#[cfg(all(test, feature = "vendored"))]
mod tests;

pub use anchors::Storage;
pub use entry::{luaopen_otom, register};
pub(crate) use function::native;
pub use function::{Function, Native, Returns};
pub use iterator::{Step, Traversal};
pub use proxy::{Proxy, State};
pub use stack::{Lua, Slot, Type};
pub use table::Table;
