//! Builds the cache that reads have earned.
//!
//! Each allocation here may run a finalizer that writes to this very map. So the pairs go into the
//! cache only in the last step, which is atomic, and which checks that they still fit.

use super::crowding::{self, Spread};
use crate::bimap::Position;
use crate::error::{Result, ValueError};
use crate::map::state::{CacheLayout, TableLayout};
use crate::map::storage::{Anchors, Otom, PairReader, Part, Proxy, values};
use crate::sys::nodes::SAMPLES_STRINGS;
use crate::sys::{
    Arguments, Atomic, Block, Lua, OwnMetatable, Results, Table, TableSize, Value, native,
};

/// Counts a read of the proxy's side. If that earns the side a cache, it builds one if memory
/// allows, which may run finalizers.
#[inline]
pub fn count_read(lua: &mut Lua, map: Proxy) {
    map.change_state(lua, |state| state.count_read(map.side()));
    if map.peek(lua, |state| state.can_afford_cache(map.side())) {
        lua.nested(|lua| build_if_possible(lua, map));
    }
}

/// Takes back the count of a read of a long `string`, if a cache would have made that read slower.
///
/// A table hashes a string byte by byte, and keeps the hash in the string. So a table is quicker
/// than otom for the very string that the map has `found`, but slower for each new copy. For
/// new copies of 200 bytes this saves 60% of the time, and for longer ones more.
#[inline(never)]
pub fn weigh_long_read(lua: &mut Atomic, map: Proxy, string: Value, found: Option<Position>) {
    const LONGEST_QUICK_TO_HASH: usize = 128;
    if SAMPLES_STRINGS || lua.raw_len(string) <= LONGEST_QUICK_TO_HASH {
        return;
    }
    if let Some(position) = found {
        let stored = values::hold_key(lua, map, position);
        if lua.address(stored) == lua.address(string) {
            return;
        }
    }
    map.with_state(lua, |state| state.uncount_read(map.side()));
}

/// A read must not fail for lack of memory, so the cache is built in a protected call.
#[cold]
fn build_if_possible(lua: &mut Lua, map: Proxy) {
    if lua.call_if_possible(native!(build), map.value()).is_none() {
        map.change_state(lua, |state| state.forfeit_credit(map.side()));
    }
}

fn build<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Result<Results<'s>> {
    let map = Proxy::argument(lua, map);
    match map.change_state(lua, |state| state.plan_cache(map.side())) {
        Some(CacheLayout::List) => serve_from_anchors(lua, map),
        Some(CacheLayout::Table(layout)) => build_table(lua, map, layout),
        None => {}
    }
    Ok(Results::None)
}

fn serve_from_anchors(lua: &mut Lua, map: Proxy) {
    let writes_when_planned = map.peek(lua, |state| state.writes());
    let metatable = OwnMetatable::new(lua);
    lua.atomically(|lua| {
        // After a finalizer's write, the side may be a list no longer.
        if map.state(lua).writes() != writes_when_planned {
            return;
        }
        let anchors = Anchors::existing(lua, map, !map.side());
        install(lua, map, metatable, anchors.0, CacheLayout::List);
    });
}

fn build_table(lua: &mut Lua, map: Proxy, layout: TableLayout) {
    let side = map.side();
    let metatable = OwnMetatable::new(lua);
    let mut chains = Block::new(lua, crowding::bytes_for(layout));
    let spread = lua.atomically(|lua| crowding::count_all_keys(lua, map, layout, chains.bytes()));
    if spread == Spread::Crowded {
        map.change_state(lua, |state| state.refuse_keys(side));
        return;
    }
    let table = Table::new(lua, layout.size_when_new());
    if map.peek(lua, |state| state.has_names_on(side)) {
        let guard = Table::new(lua, TableSize::hashed(1));
        guard.set_function(lua, "__index", native!(refuse_unknown_member));
        table.set_metatable(lua, guard);
    }
    lua.atomically(|lua| match fill(lua, map, table, layout) {
        Some(filled) => {
            map.set_chains(lua, Some(chains));
            install(lua, map, metatable, table, CacheLayout::Table(filled));
        }
        None => map.with_state(lua, |state| state.forfeit_credit(side)),
    });
}

/// The `__index` of an enum's cache, which Lua calls only for a name that is not there.
fn refuse_unknown_member<'s>(lua: &mut Lua<'s>, [_, name]: Arguments<2>) -> Result<Results<'s>> {
    ValueError::UnknownMember(name.value).raise(lua)
}

/// Copies the pairs into `table`, and gives its layout with the nodes that are still free. It gives
/// `None` if a finalizer has added more keys than the table has nodes for.
fn fill(
    lua: &mut Atomic,
    map: Proxy,
    table: Table,
    mut layout: TableLayout,
) -> Option<TableLayout> {
    let reader = PairReader::new(lua, map);
    let bimap = map.bimap(lua);
    for position in bimap.positions() {
        if layout.needs_node(bimap.token(map.side(), position)) {
            layout = layout.with_node_used()?;
        }
        let pair = reader.pair(lua, position);
        table.overwrite(lua, pair.key, pair.value);
    }
    Some(layout)
}

/// Makes Lua serve the reads of the proxy from `cache`.
fn install(
    lua: &mut Atomic,
    map: Proxy,
    metatable: OwnMetatable<Otom>,
    cache: Table,
    layout: CacheLayout,
) {
    map.0.use_own_metatable(lua, metatable, cache);
    map.set_part(lua, Part::Cache(map.side()), Some(cache));
    map.with_state(lua, |state| state.begin_cache(map.side(), layout));
}
