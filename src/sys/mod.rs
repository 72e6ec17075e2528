//! The Lua C API, made safe. It knows nothing of maps, and holds all of the crate's `unsafe`.
//!
//! The rest of the crate sees no stack. It holds *handles*, such as a [`Value`] or a [`Table`], and
//! each belongs to the [`Scope`] that made it. The compiler lets no handle outlive its scope.
//!
//! A [`SharedUserdata`] is a pair of userdata that share one Rust state.
//!
//! The `SAFETY:` comments rest on four rules. None of them holds against Lua's debug library.
//!
//! 1. **Borrows.** Only a method that takes `&mut Lua` can run Lua code and then return. Making any
//!    object may run Lua code, in a finalizer. Growing a table or the stack can raise, but runs no
//!    finalizer. The shared state is lent out only by an [`Atomic`], which offers no such method.
//!    Code that holds one is an *atomic section*.
//! 2. **Frames.** Lua raises with `longjmp`, which skips Rust's clean-up. So code that holds a
//!    scope owns nothing with a destructor, and panics only in an atomic section, which catches
//!    the panic. It reaches Lua through that scope alone, and never through mlua. The compiler
//!    cannot check this rule, so the lints in `lib.rs` refuse the likely ways to break it.
//! 3. **Slots.** Between calls of this module, a scope's `top` is the top of Lua's stack, and the
//!    `MARGIN` slots above it are free. A handle names a slot that stays on the stack for the
//!    handle's lifetime. Its value stays the same, except that [`Lua::intern`] may put an equal
//!    string there. Only a [`Variable`] names a slot that can be written.
//! 4. **Metatables.** No script, and no code that holds a scope outside this module, gets hold of a
//!    metatable, of a [`Metamethod`] as a Lua value, or of the [`Mark`] in our metatables. So a
//!    userdata that has such a metatable, or is passed to such a metamethod, is one of ours. A Rust
//!    host can read a view's metatable through mlua, and is trusted not to forge a userdata with
//!    it.
//!
//! Rules 3 and 4 bind only this module, and `src/misuse` tries to break them from outside.
//!
//! A method that takes `&mut Scope` may raise if the stack cannot grow. One that takes `&Scope`
//! never raises, unless its caller breaks a promise that it names. Then Lua may allocate, and may
//! raise. It never comes back from that, so memory is safe all the same. If it happens in an atomic
//! section of a Lua that was built as C++, the process aborts.
//!
//! This module assumes little about how Lua was built or patched. It uses neither `lua_Debug` nor
//! `luaL_Buffer`, whose sizes are options, and reads no `lua_KContext`. `build_check.rs` refuses
//! the builds that it cannot serve, and `interning.rs` finds out which strings are interned. All
//! that is taken on trust is listed in `docs/patched.md`.

mod block;
mod build_check;
mod call;
mod closure;
mod entry;
mod function;
mod interning;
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
pub use build_check::CHECK_BUILD;
pub use call::AfterYield;
pub use closure::{Captures, Closure};
pub use entry::{Argument, Arguments, Entry, Exit, Results, ShortCut};
pub use function::{Continuation, Function, Native, run_in_host};
pub(crate) use function::{continuation, export, native};
pub(crate) use metamethod::metamethod;
pub use metamethod::{Metamethod, MetamethodEntry, NativeMetamethod, Receiver};
pub use metatable::{Mark, MetatableFields, OwnMetatable, ViewFields};
pub use operand::{Operand, Variable};
pub use pin::pin_library;
pub use raise::Raise;
pub use registry::RegistryKey;
pub use scope::{Atomic, Lua, Scope};
pub use shared_userdata::{Half, Shared, SharedUserdata};
pub use table::{Table, TableEntry, TableSize, Visit};
pub use value::{Type, Typed, Value};
pub use version::PAIRS_HAS_FOURTH_RESULT;
