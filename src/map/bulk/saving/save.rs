//! `otom.save`.

use super::{
    FIELDS, FORMAT, FROZEN, KEYS, KIND, NEXT_KEY, NEXT_VALUE, SIZE, THIS_FORMAT, VALUES, item,
    name_of,
};
use crate::map::reading::list_values_of;
use crate::map::storage::Proxy;
use crate::sys::{Lua, Table, TableSize};

pub fn save<'s>(lua: &mut Lua<'s>, map: Proxy) -> Table<'s> {
    let side = map.side();
    let expected_size = TableSize::array(map.size(lua));
    let saved = Table::new(lua, TableSize::hashed(FIELDS));
    let keys = Table::new(lua, expected_size);
    let values = Table::new(lua, expected_size);

    // These steps make no object. So no finalizer runs, and they see the map at one moment. The keys
    // are listed as the values of the other side, since only that shows whether `1` or `1.0` was
    // written.
    let size = list_values_of(lua, map, !side, keys);
    list_values_of(lua, map, side, values);
    let kind = map.kind(lua);
    let is_frozen = map.is_frozen(lua);
    let next_key = map.peek(lua, |state| state.bimap().next_id(side));
    let next_value = map.peek(lua, |state| state.bimap().next_id(!side));

    turn_into_items(lua, keys, size);
    turn_into_items(lua, values, size);
    let kind = lua.string(name_of(kind, side));
    saved.set_field(lua, FORMAT, THIS_FORMAT);
    saved.set_field(lua, KIND, kind);
    saved.set_field(lua, FROZEN, is_frozen);
    saved.set_field(lua, SIZE, size);
    saved.set_field(lua, KEYS, keys);
    saved.set_field(lua, VALUES, values);
    set_next_id(lua, saved, NEXT_KEY, next_key);
    set_next_id(lua, saved, NEXT_VALUE, next_value);
    saved
}

/// Puts its text in place of each value that needs one.
fn turn_into_items(lua: &mut Lua, list: Table, len: i64) {
    for index in 1..=len {
        lua.nested(|lua| {
            let value = list.get(lua, index);
            if let Some(text) = item::text_for(lua, value) {
                list.set(lua, index, text);
            }
        });
    }
}

fn set_next_id(lua: &mut Lua, saved: Table, field: &str, id: Option<i64>) {
    let Some(id) = id else { return saved.set_field(lua, field, false) };
    let id = lua.hold(id);
    let id = lua.typed(id);
    let item = item::text_for(lua, id).unwrap_or(id.value);
    saved.set_field(lua, field, item);
}
