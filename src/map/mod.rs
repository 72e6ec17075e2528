//! Lua values as pairs of a bimap. Safe Rust, as methods of [`Proxy`](crate::sys::Proxy).
//!
//! A write looks up its key and value and commits in one atomic section, where nothing can fail.
//! If it lacks room it changes nothing, makes room, and starts again.

mod read;
mod reserve;
mod token;
mod write;

pub use read::Located;
pub use reserve::{Attempt, Need};
pub use token::{Spelling, identity, longest_interned};
