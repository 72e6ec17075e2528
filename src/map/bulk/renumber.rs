//! Replaces the keys of a side with consecutive integers, in place.

use crate::bimap::Side;
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::cache_layout::CacheLayout;
use crate::map::storage::{Part, Proxy, anchors};
use crate::sys::Lua;

pub fn renumber(lua: &mut Lua, map: Proxy, first: i64) -> Result<()> {
    map.check_writable(lua)?;
    first.checked_add(map.len(lua).saturating_sub(1) as i64).ok_or(Error::NoNextIndex)?;
    journal::close_both(lua, map);
    lua.atomically(|lua| {
        let side = map.side();
        anchors::compact(lua, map, !side);
        map.set_part(lua, Part::Anchors(side), None);
        map.change(lua, |state| {
            state.write().renumber(side, first);
            state.lose_anchors(side);
            state.expect_list(side);
        });
        cache::withdraw_broken_lists(lua, map);
        for side in Side::BOTH {
            if let Some(CacheLayout::Table { .. }) = map.state(lua).cache(side) {
                cache::withdraw(lua, map, side, true);
            }
        }
    });
    Ok(())
}
