//! Work on all the pairs of a source or a map at once.
//!
//! Invariant: the work is done on a map that no script has, or is planned in full before the first
//! change. So after an error, each map that a script can reach is as it was.

mod fill;
mod sort;
mod update;

pub use fill::{RepeatMode, fill_from_table, finish_load, put, reserve_for, trim};
pub use sort::sort;
pub use update::{fill_from_map, forget_spare, take_spare, update};

use super::storage::Proxy;
use super::writing::growth::{self, Need};
use crate::bimap::{Layout, Side};
use crate::sys::Lua;

/// `[-0, +2]` Both proxies of an unfrozen copy. The first faces as `map` does.
pub fn push_copy(lua: &mut Lua, map: Proxy) {
    let copy = Proxy::new(lua);
    while let len @ 1.. = map.len(lua)
        && !growth::try_move(lua, copy, map, Layout::rounded(len), Need::default())
    {}
    if map.side() == Side::Right {
        lua.swap_with_top(copy.slot());
    }
}
