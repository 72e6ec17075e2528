//! A *cache* is a plain table with the pairs of one side. It is the `__index` of that side's proxy,
//! so Lua reads it with no call into Rust. Without caches, lookups take half as much time again.
//! `state/cache_policy.rs` decides when a side has one.
//!
//! Invariant: a cache has exactly the pairs of its side. It never grows, so keeping it current
//! cannot fail. A write for which it has no place withdraws it.

mod build;
mod crowding;
mod follow;
mod withdraw;

pub use build::{count_read, weigh_long_read};
pub use follow::{follow_anchors, follow_assignment, follow_delete, follow_rotation};
pub use withdraw::{withdraw_all, withdraw_broken_lists, withdraw_tables};
