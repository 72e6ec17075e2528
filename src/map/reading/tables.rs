//! Plain tables made from a map. Each function pushes one.

use crate::bimap::Position;
use crate::map::state::cache_layout::table_sizes;
use crate::map::storage::{PairReader, Proxy};
use crate::map::token::Spelling;
use crate::sys::{Atomic, Lua, Table};

pub fn push_table(lua: &mut Lua, map: Proxy) {
    let sizes = map.peek(lua, |state| table_sizes(state.bimap(), map.side(), false));
    fill(
        lua,
        map,
        sizes,
        |lua, pairs, at| pairs.push_pair(lua, at),
        |lua, table, _| table.set(lua),
    );
}

pub fn push_keys(lua: &mut Lua, map: Proxy) {
    push_list(lua, map, |lua, pairs, at| pairs.push_key(lua, at, Spelling::AsKey));
}

pub fn push_values(lua: &mut Lua, map: Proxy) {
    push_list(lua, map, |lua, pairs, at| pairs.push_value(lua, at));
}

fn push_list(lua: &mut Lua, map: Proxy, push_item: impl Fn(&Atomic, PairReader, Position)) {
    let sizes = (map.len(lua), 0);
    fill(lua, map, sizes, push_item, |lua, list, number| list.set_item(lua, number));
}

/// `store` gets each pair's number, from 1. No Lua code runs once the table has begun to fill.
fn fill(
    lua: &mut Lua,
    map: Proxy,
    (sequence, others): (usize, usize),
    push_entry: impl Fn(&Atomic, PairReader, Position),
    store: impl Fn(&mut Lua, Table, i64),
) {
    let (table, pairs) = (Table::new(lua, sequence, others), PairReader::push(lua, map));
    let (mut from, mut number) = (0, 1);
    while let Some(position) = map.peek(lua, |state| state.bimap().next_live(from)) {
        lua.atomically(|lua| push_entry(lua, pairs, position));
        store(lua, table, number);
        (from, number) = (position + 1, number + 1);
    }
    lua.set_top(table.slot());
}
