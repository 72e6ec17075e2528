//! The Lua C API, made safe. It knows nothing of maps, and holds all of the crate's `unsafe`.
//!
//! The rest of the crate sees no stack. It holds *handles*, such as a [`Value`] or a [`Table`], and
//! each belongs to the [`Scope`] that made it. The compiler lets no handle outlive its scope.
//!
//! The `SAFETY:` comments rest on four rules.
//!
//! 1. **Borrows.** Only a method that takes `&mut Lua` can run Lua code, which any allocation may
//!    do, through a finalizer. The state of a [`SharedUserdata`] is lent out only by an [`Atomic`],
//!    which offers no such method. Code that holds one is an *atomic section*.
//! 2. **Frames.** Lua raises with `longjmp`, which skips Rust's clean-up. So code that holds a
//!    scope owns nothing with a destructor, and panics only in an atomic section, which catches
//!    the panic. It reaches Lua through that scope alone, and never through mlua. The compiler
//!    cannot check this rule, so lints in `lib.rs` and `scripts/check-misuse.sh` refuse the likely
//!    ways to break it.
//! 3. **Slots.** Between calls of this module, a scope's `top` is the top of Lua's stack, and the
//!    `MARGIN` slots above it are free. A handle names a slot that stays on the stack for the
//!    handle's lifetime, and whose value stays the same.
//! 4. **Metatables.** No code outside this module gets hold of a metatable, of a [`Metamethod`] as
//!    a Lua value, or of the key that marks the metatables of a shared userdata. So a userdata
//!    that has such a metatable, or is passed to such a metamethod, is one of ours.
//!
//! Rules 3 and 4 bind only this module, and `src/misuse` tries to break them from outside.
//!
//! A method that takes `&Scope` never raises, unless its caller breaks a promise that it names.
//! Then Lua raises, and never comes back, so memory is safe all the same. If that happens in an
//! atomic section of a Lua that was built as C++, the process aborts.

mod block;
mod call;
mod closure;
mod entry;
mod function;
mod metamethod;
mod metatable;
pub mod nodes;
mod operand;
mod operators;
mod pin;
mod raise;
mod registry;
mod scope;
mod shared_userdata;
mod strings;
mod table;
mod value;
mod version;

pub use block::Block;
pub use call::AfterYield;
pub use closure::{Captures, Closure};
pub use entry::{Argument, Arguments, Entry, Exit, Results, ShortCut};
pub use function::{Continuation, Function, Native};
pub(crate) use function::{continuation, export, native};
pub(crate) use metamethod::metamethod;
pub use metamethod::{Metamethod, MetamethodEntry, NativeMetamethod, Receiver};
pub use metatable::{Mark, MetatableFields, OwnMetatable};
pub use operand::{Operand, Variable};
pub use pin::pin_library;
pub use raise::Raise;
pub use registry::RegistryKey;
pub use scope::{Atomic, Lua, Scope};
pub use shared_userdata::{Half, Shared, SharedUserdata};
pub use table::{Table, TableEntry, TableSize, Visit};
pub use value::{Type, Typed, Value};
pub use version::PAIRS_HAS_FOURTH_RESULT;
