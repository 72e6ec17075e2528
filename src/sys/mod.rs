//! The Lua C API, made safe. It knows nothing of maps, and holds all of the crate's `unsafe`.
//!
//! The rest of the crate sees no stack. It holds *handles*, such as a [`Value`] or a [`Table`], and
//! each belongs to the [`Scope`] that made it. The compiler lets no handle outlive its scope.
//!
//! The `SAFETY:` comments rest on three rules.
//!
//! 1. **Borrows.** Only a method that takes `&mut Lua` can run Lua code, which any allocation may
//!    do, through a finalizer. The state of a [`SharedUserdata`] is lent out only by an [`Atomic`],
//!    which offers no such method.
//! 2. **Frames.** Lua raises with `longjmp`, which skips Rust's clean-up. So code that holds a
//!    scope owns nothing with a destructor, and panics only in an atomic section, which catches
//!    that. It reaches Lua through that scope alone, and never through mlua. The compiler cannot
//!    check this rule, so lints in `lib.rs` and `scripts/check-misuse.sh` refuse the likely ways
//!    to break it.
//! 3. **Slots.** Between calls of this module, a scope's `top` is Lua's, and `MARGIN` slots above
//!    it are free. A handle names a slot that stays on the stack for the handle's lifetime, and
//!    whose value stays the same. This rule binds only this module: `src/misuse` tries to break it
//!    from outside.
//!
//! A method that takes `&Scope` never raises, unless its caller breaks a promise that it names.
//! Then Lua raises, and never comes back, so memory is safe all the same. If that happens in an
//! atomic section of a Lua that was built as C++, the process aborts.

mod block;
mod call;
mod closure;
mod function;
mod metamethods;
pub mod nodes;
mod operand;
mod pin;
mod raise;
mod scope;
mod shared_userdata;
mod strings;
mod table;
mod value;
mod version;

pub use block::Block;
pub use closure::{Captures, Closure};
pub use function::{Argument, Arguments, Continuation, Entry, Exit, Function, Native, Results};
pub(crate) use function::{continuation, export, native};
pub use operand::{Operand, Variable};
pub use pin::pin_library;
pub use raise::Raise;
pub use scope::{Atomic, Lua, Scope};
pub use shared_userdata::{Shared, SharedUserdata};
pub use table::{Key, Table, Visit};
pub use value::{Type, Value};
pub use version::PAIRS_HAS_FOURTH_RESULT;
