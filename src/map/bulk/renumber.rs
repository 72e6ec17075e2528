//! Replaces the keys of a side with consecutive integers, in place.

use crate::bimap::Layout;
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Part, Proxy, anchors};
use crate::map::writing::moving;
use crate::map::writing::room::Need;
use crate::sys::{Arguments, Lua, Results, native};

#[expect(clippy::disallowed_methods, reason = "it minds the loops, the anchors and the caches")]
pub fn renumber(lua: &mut Lua, map: Proxy, first: i64) -> Result<()> {
    check_can_renumber(lua, map, first)?;
    // Renumbering clears both indexes, which takes time for all the room in the block.
    if Layout::is_far_too_large(map.capacity(lua), map.size(lua)) {
        // Without the memory for a smaller block, the renumbering is only slower.
        lua.call_if_possible(native!(shrink), map.value());
        // A finalizer may have frozen the map, or added to it.
        check_can_renumber(lua, map, first)?;
    }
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

fn shrink<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Result<Results<'s>> {
    let map = Proxy::argument(lua, map);
    let layout = Layout::rounded(map.size(lua));
    moving::resize(lua, map, layout, Need::default());
    Ok(Results::None)
}

fn check_can_renumber(lua: &mut Lua, map: Proxy, first: i64) -> Result<()> {
    map.check_writable(lua)?;
    let keys_after_first = map.size(lua).saturating_sub(1) as i64;
    if first.checked_add(keys_after_first).is_none() {
        return Err(Error::NoNextIndex);
    }
    let is_order_intended = map.peek(lua, |state| {
        let bimap = state.bimap();
        bimap.is_sorted() || bimap.integer_keys(map.side()).is_sorted()
    });
    if is_order_intended { Ok(()) } else { Err(Error::RenumberWouldReorder) }
}
