//! Replaces the keys of a side with consecutive integers, in place.

use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Part, Proxy, anchors};
use crate::sys::Lua;

pub fn renumber(lua: &mut Lua, map: Proxy, first: i64) -> Result<()> {
    check_can_renumber(lua, map, first)?;
    journal::close_both(lua, map);
    let side = map.side();
    lua.atomically(|lua| {
        anchors::compact(lua, map, !side);
        map.set_part(lua, Part::Anchors(side), None);
        map.with_state(lua, |state| {
            state.write().renumber(side, first);
            state.lose_anchors(side);
            state.forget_cache_price(side);
        });
        cache::withdraw_broken_lists(lua, map);
        cache::withdraw_tables(lua, map);
    });
    Ok(())
}

fn check_can_renumber(lua: &mut Lua, map: Proxy, first: i64) -> Result<()> {
    map.check_writable(lua)?;
    let keys_after_first = map.size(lua).saturating_sub(1) as i64;
    match first.checked_add(keys_after_first) {
        Some(_) => Ok(()),
        None => Err(Error::NoNextIndex),
    }
}
