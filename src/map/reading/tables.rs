//! Plain tables made from a map.

use crate::bimap::{Cursor, Position};
use crate::map::state::cache_layout::table_sizes;
use crate::map::storage::{PairReader, Proxy};
use crate::map::token::Spelling::AsKey;
use crate::sys::{Atomic, Lua, Operand, Table};

pub fn table<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    let sizes = map.peek(lua, |state| table_sizes(state.bimap(), map.side(), false));
    fill(lua, map, sizes, |lua, pairs, at, _| (pairs.key(lua, at, AsKey), pairs.value(lua, at)))
}

pub fn keys<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    let sizes = (map.len(lua), 0);
    fill(lua, map, sizes, |lua, pairs, at, number| (number.into(), pairs.key(lua, at, AsKey)))
}

pub fn values<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    let sizes = (map.len(lua), 0);
    fill(lua, map, sizes, |lua, pairs, at, number| (number.into(), pairs.value(lua, at)))
}

/// `entry` gives the table's key and value for a pair, from its position and its number from 1. No
/// Lua code runs once the table has begun to fill.
fn fill<'s>(
    lua: &mut Lua<'s>,
    map: Proxy<'s>,
    (sequence, others): (usize, usize),
    entry: impl Fn(&Atomic, PairReader<'s>, Position, i64) -> (Operand<'s>, Operand<'s>),
) -> Table<'s> {
    let table = Table::new(lua, sequence, others);
    let pairs = lua.atomically(|lua| PairReader::new(lua, map));
    let (mut cursor, mut number) = (Cursor::default(), 0);
    while let Some(position) = map.peek(lua, |state| cursor.next(state.bimap())) {
        number += 1;
        let (key, value) = lua.peek(|lua| entry(lua, pairs, position, number));
        table.set(lua, key, value);
    }
    table
}
