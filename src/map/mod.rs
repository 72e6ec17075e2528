//! Lua values as pairs of a bimap. Safe Rust, as methods of [`Proxy`](crate::sys::Proxy).
//!
//! A write first does everything that can allocate or raise, then looks at the map again, since a
//! finalizer may have changed it, and only then commits, which cannot fail.

mod read;
mod reserve;
mod token;
mod write;

pub use reserve::Need;
pub use token::{Operand, Spelling, identity, is_object, longest_interned};
