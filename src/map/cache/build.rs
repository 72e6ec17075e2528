//! Makes the cache that reads have earned.

use super::crowding;
use crate::bimap::Position;
use crate::error::{Mistake, Result};
use crate::map::state::cache_layout::CacheLayout;
use crate::map::storage::{Anchors, PairReader, Part, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::nodes::SAMPLES_STRINGS;
use crate::sys::{Arguments, Atomic, Block, Lua, Results, Table, Value, native};

/// Counts reads of the proxy's side, and makes the cache that they earn, if memory allows. That
/// may run finalizers.
#[inline]
pub fn count_reads(lua: &mut Lua, map: Proxy, reads: u64) {
    if lua.atomically(|lua| map.change(lua, |state| state.count_reads(map.side(), reads))) {
        lua.nested(|lua| try_build(lua, map));
    }
}

/// Takes back the count of a read that a cache would have made slower. A table hashes a string
/// byte by byte, and only once. So it wins for the stored string itself, but not for a new copy.
#[inline(never)]
pub fn weigh_long_read(lua: &mut Atomic, map: Proxy, string: Value, found: Option<Position>) {
    const LONGEST_WORTH_IT: usize = 128;
    if SAMPLES_STRINGS || lua.raw_len(string) <= LONGEST_WORTH_IT {
        return;
    }
    let stored = found.map(|position| values::get(lua, map, map.side(), position, Spelling::AsKey));
    if stored.is_none_or(|stored| lua.address(stored) != lua.address(string)) {
        map.change(lua, |state| state.uncount_read(map.side()));
    }
}

#[cold]
fn try_build(lua: &mut Lua, map: Proxy) {
    if lua.call_if_possible(native!(build), map.value()).is_none() {
        lua.atomically(|lua| map.change(lua, |state| state.give_up_cache(map.side(), false)));
    }
}

fn build<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
    let map = Proxy::receiver(lua, map);
    let (side, writes) = (map.side(), map.peek(lua, |state| state.writes()));
    let plan = lua.atomically(|lua| map.change(lua, |state| state.plan_cache(side)));
    let Some(layout) = plan else { return Ok(Results::None) };
    let index = lua.string("__index");
    let metatable = Proxy::copy_of_metatable(lua, index);
    let storage = match layout {
        CacheLayout::List => None,
        CacheLayout::Table { array, nodes } => {
            let mut chains = Block::new(lua, crowding::bytes_for(nodes));
            if lua.atomically(|lua| crowding::count_all(lua, map, layout, chains.bytes())) {
                lua.atomically(|lua| map.change(lua, |state| state.give_up_cache(side, true)));
                return Ok(Results::None);
            }
            let table = Table::new(lua, array as usize, nodes as usize);
            if map.peek(lua, |state| state.has_names_on(side)) {
                let guard = Table::new(lua, 0, 1);
                guard.set(lua, index, native!(refuse_unknown_member));
                table.set_metatable(lua, guard);
            }
            Some((table, chains))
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
        metatable.overwrite(lua, index, cache);
        map.0.set_metatable(lua, Some(metatable));
        map.set_part(lua, Part::Cache(side), Some(cache));
        map.change(lua, |state| state.begin_cache(side, layout));
    });
    Ok(Results::None)
}

/// The `__index` of an enum's cache, which Lua calls only for a name that is not there.
fn refuse_unknown_member<'s>(lua: &mut Lua<'s>, [_, name]: Arguments<2>) -> Result<Results<'s>> {
    Mistake::UnknownMember(name.value).raise(lua)
}

/// Gives the layout with the nodes that are left, or `None` if the keys no longer fit.
fn fill(
    lua: &mut Atomic,
    map: Proxy,
    table: Table,
    chains: Block,
    mut layout: CacheLayout,
) -> Option<CacheLayout> {
    let pairs = PairReader::new(lua, map);
    for position in map.bimap(lua).positions() {
        if layout.needs_node(map.bimap(lua).token(map.side(), position)) && !layout.take_node() {
            return None;
        }
        table.overwrite(lua, pairs.key(lua, position, Spelling::AsKey), pairs.value(lua, position));
    }
    map.set_chains(lua, Some(chains));
    Some(layout)
}
