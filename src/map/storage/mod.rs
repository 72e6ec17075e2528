//! Where a map lives in Lua's heap, and how Lua values are found in it and read back.
//!
//! Invariant: a side's anchors hold exactly its live objects, each at its pair's position.

pub mod anchors;
mod change;
pub mod finding;
mod parts;
mod proxy;
pub mod values;

pub use anchors::Anchors;
pub use change::{Change, Moment, Place};
pub use parts::Part;
pub use proxy::{Otom, Proxy};
pub use values::{Pair, PairReader};
