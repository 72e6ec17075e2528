//! Lets the VM serve a side that is read often, from a plain table that is its proxy's `__index`.
//! `state/cache_policy.rs` decides when.
//!
//! Invariant: a cache has exactly the pairs of its side. It never grows, so keeping it current
//! cannot fail: a write that it has no place for drops it.

mod build;
mod crowding;
mod follow;

pub use build::{count_reads, weigh_long_read};
pub use follow::{follow, follow_anchors, follow_rotation, withdraw, withdraw_broken_lists};
