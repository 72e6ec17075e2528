//! Makes the cache that reads have earned.

use crate::error::{Error, Result};
use crate::map::state::cache_layout::CacheLayout;
use crate::map::storage::{Anchors, PairReader, Part, Proxy};
use crate::sys::{Atomic, Block, Lua, Returns, Slot, Table, native};

/// Counts reads of the proxy's side, and makes the cache that they earn, if memory allows. That
/// may run finalizers.
#[inline]
pub fn count_reads(lua: &mut Lua, map: Proxy, reads: u64) {
    if lua.atomically(|lua| map.change(lua, |state| state.count_reads(map.side(), reads))) {
        try_build(lua, map);
    }
}

#[cold]
fn try_build(lua: &mut Lua, map: Proxy) {
    lua.push_function(native!(build), 0);
    if !lua.call_if_possible(map.slot()) {
        lua.atomically(|lua| map.change(lua, |state| state.give_up_cache(map.side(), false)));
    }
    lua.pop(1);
}

fn build(lua: &mut Lua) -> Result<Returns> {
    let map = Proxy::sealed(lua, Slot::at(1)).ok_or(Error::wrong_type(Slot::at(1), "otom"))?;
    let (side, writes) = (map.side(), map.peek(lua, |state| state.writes()));
    let plan = lua.atomically(|lua| map.change(lua, |state| state.plan_cache(side)));
    let Some(layout) = plan else { return Ok(Returns(0)) };
    lua.push_string("__index");
    let index = lua.top();
    let metatable = Proxy::push_metatable_copy(lua, index);
    let storage = match layout {
        CacheLayout::List => None,
        CacheLayout::Table { array, nodes } => {
            let mut chains = Block::new(lua, 2 * nodes as usize);
            if map.peek(lua, |state| layout.is_crowded_by(state.bimap(), side, chains.bytes())) {
                lua.atomically(|lua| map.change(lua, |state| state.give_up_cache(side, true)));
                return Ok(Returns(0));
            }
            Some((Table::new(lua, array as usize, nodes as usize), chains))
        }
    };
    lua.atomically(|lua| {
        // A finalizer may have written since the plan was made.
        let is_stale = map.state(lua).writes() != writes;
        let made = match storage {
            Some((table, chains)) => fill(lua, map, table, chains, layout).map(|it| (table, it)),
            None => Anchors::of(lua, map, !side).filter(|_| !is_stale).map(|it| (it.0, layout)),
        };
        let Some((cache, layout)) = made else {
            return map.change(lua, |state| state.give_up_cache(side, false));
        };
        lua.push_copy(index);
        lua.push_copy(cache.slot());
        metatable.overwrite(lua);
        map.set_metatable(lua, Some(metatable));
        map.set_part(lua, Part::Cache(side), Some(cache));
        map.change(lua, |state| state.begin_cache(side, layout));
    });
    Ok(Returns(0))
}

/// Gives the layout with the nodes that are left, or `None` if the keys no longer fit.
fn fill(
    lua: &Atomic,
    map: Proxy,
    table: Table,
    chains: Block,
    mut layout: CacheLayout,
) -> Option<CacheLayout> {
    let pairs = PairReader::push(lua, map);
    for position in map.bimap(lua).positions() {
        let key = map.bimap(lua).token(map.side(), position);
        if layout.needs_node(key) && !layout.take_node() {
            return None;
        } else if let Some(index) = key.as_integer() {
            pairs.push_value(lua, position);
            table.overwrite_item(lua, index);
        } else {
            pairs.push_pair(lua, position);
            table.overwrite(lua);
        }
    }
    map.set_chains(lua, Some(chains));
    Some(layout)
}
