//! Plain tables made from a map.
//!
//! Making the table may run a finalizer that changes the map, and then the table has the wrong size
//! and simply grows. No Lua code runs once the table has begun to fill.

use crate::bimap::{Cursor, Side};
use crate::map::state::{Growth, table_size};
use crate::map::storage::{PairReader, Proxy};
use crate::sys::{Lua, Table, TableSize};

pub fn table<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    let size = map.peek(lua, |state| table_size(state.bimap(), map.side(), Growth::NotExpected));
    let table = Table::for_script(lua, size);
    let reader = lua.atomically(|lua| PairReader::new(lua, map));
    let mut cursor = Cursor::default();
    while let Some(position) = map.peek(lua, |state| cursor.next(state.bimap())) {
        let pair = lua.peek(|lua| reader.pair(lua, position));
        table.set(lua, pair.key, pair.value);
    }
    table
}

pub fn keys<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    list_of(lua, map, Listed::Keys)
}

pub fn values<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Table<'s> {
    list_of(lua, map, Listed::Values)
}

/// Puts the values of the keys on `key_side` into an empty `list`, and gives their number. It makes
/// no object, and so runs no finalizer.
pub fn list_values_of(lua: &mut Lua, map: Proxy, key_side: Side, list: Table) -> i64 {
    lua.nested(|lua| fill_list(lua, map, key_side, Listed::Values, list))
}

#[derive(Clone, Copy)]
enum Listed {
    Keys,
    Values,
}

#[inline]
fn list_of<'s>(lua: &mut Lua<'s>, map: Proxy<'s>, listed: Listed) -> Table<'s> {
    let size = TableSize::array(map.size(lua));
    let list = Table::for_script(lua, size);
    fill_list(lua, map, map.side(), listed, list);
    list
}

#[inline(always)]
fn fill_list(lua: &mut Lua, map: Proxy, key_side: Side, listed: Listed, list: Table) -> i64 {
    let reader = lua.atomically(|lua| PairReader::with_keys_on(lua, map, key_side));
    let mut cursor = Cursor::default();
    let mut len = 0;
    while let Some(position) = map.peek(lua, |state| cursor.next(state.bimap())) {
        let item = lua.peek(|lua| match listed {
            Listed::Keys => reader.key(lua, position),
            Listed::Values => reader.value(lua, position),
        });
        len += 1;
        list.set(lua, len, item);
    }
    len
}
