//! Plain tables made from a map.
//!
//! Making the table may run a finalizer that changes the map, and then the table has the wrong size
//! and simply grows. No Lua code runs once the table has begun to fill.

use crate::bimap::Cursor;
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

#[derive(Clone, Copy)]
enum Listed {
    Keys,
    Values,
}

#[inline]
fn list_of<'s>(lua: &mut Lua<'s>, map: Proxy<'s>, listed: Listed) -> Table<'s> {
    let size = TableSize::array(map.size(lua));
    let list = Table::for_script(lua, size);
    let reader = lua.atomically(|lua| PairReader::new(lua, map));
    let mut cursor = Cursor::default();
    let mut index: i64 = 1;
    while let Some(position) = map.peek(lua, |state| cursor.next(state.bimap())) {
        let item = lua.peek(|lua| match listed {
            Listed::Keys => reader.key(lua, position),
            Listed::Values => reader.value(lua, position),
        });
        list.set(lua, index, item);
        index += 1;
    }
    list
}
