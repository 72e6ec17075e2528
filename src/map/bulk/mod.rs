//! Work on all the pairs of a source or a map at once.
//!
//! Invariant: the work is done on a map that no script has, or is planned in full before the first
//! change. So after an error, each map that a script can reach is as it was.

mod enumeration;
mod fill;
mod from_table;
mod renumber;
mod sort;
mod spare;
mod update;

pub use enumeration::{Members, finish_enum, order_members, put_member};
pub use fill::{RepeatMode, finish_load, put, reserve_for, trim};
pub use from_table::fill_from_table;
pub use renumber::renumber;
pub use sort::{Order, sort};
pub use spare::{forget_spare, take_spare};
pub use update::{fill_from_map, update};

use super::storage::Proxy;
use super::writing::growth::{self, Need};
use crate::bimap::Layout;
use crate::sys::Lua;

/// An unfrozen copy, which faces as `map` does.
pub fn copy<'s>(lua: &mut Lua<'s>, map: Proxy) -> Proxy<'s> {
    let kind = map.kind_of_copy(lua);
    let copy = Proxy::new(lua, kind);
    while let len @ 1.. = map.len(lua)
        && !growth::try_move(lua, copy, map, Layout::rounded(len), Need::default())
    {}
    copy.facing(lua, map.side())
}
