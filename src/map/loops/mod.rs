//! Loops over a map that may be written meanwhile.
//!
//! Invariant: for each position that an open loop has yet to visit, the key that stood there when
//! the loop began is still there, or is deleted, or is in the loop's journal. If no key stood
//! there, none does now, or the journal says so.

mod for_host;
mod iterator;
pub(super) mod journal;
mod walk;

pub use for_host::iterator_for_host;
pub use iterator::iterator;
pub use journal::register_metatable;
