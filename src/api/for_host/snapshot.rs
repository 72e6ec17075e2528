//! The contents of a plain table at one moment, for a host that saves it. Through mlua that would
//! take several steps, between which another thread or a finalizer could write to the table.

use crate::api::{Reply, arguments};
use crate::sys::{Arguments, Lua, Operand, Results, Table, TableSize, Type, Visit};

/// Returns a new list, its length, and whether the table is a sequence. The list has the items of a
/// sequence, and for any other table each key followed by its value.
///
/// A table is a sequence if its keys are 1 to n, or up to its length if `is_array` says so.
pub fn of_table<'s>(lua: &mut Lua<'s>, [table, is_array]: Arguments<2>) -> Reply<'s> {
    let Some(table) = Table::of(lua, table.value) else {
        arguments::raise_wrong_type(lua, table, "table")
    };
    // No Lua code runs after this.
    let list = Table::new(lua, TableSize::EMPTY);
    let items = if lua.is_truthy(is_array.value) {
        Some(lua.raw_len(table.value()) as i64)
    } else {
        length_of_sequence(lua, table)
    };
    if let Some(items) = items {
        for index in 1..=items {
            list.set(lua, index, table.item(index));
        }
        return Ok(Results::Three(list.into(), items.into(), true.into()));
    }
    let mut len = 0;
    table.scan(lua, Operand::Nil, |lua, entry| {
        list.set(lua, len + 1, entry.key);
        list.set(lua, len + 2, entry.value);
        len += 2;
        Visit::Next
    });
    Ok(Results::Three(list.into(), len.into(), false.into()))
}

/// The n of a table whose keys are 1 to n. An empty table has none.
fn length_of_sequence(lua: &mut Lua, table: Table) -> Option<i64> {
    let mut size = 0;
    table.scan(lua, Operand::Nil, |_, _| {
        size += 1;
        Visit::Next
    });
    let has_item = |index: i64| lua.nested(|lua| table.get(lua, index).its_type != Type::NIL);
    (size > 0 && (1..=size).all(has_item)).then_some(size)
}
