//! The writes that give a Rust host what they take out of a map.
//!
//! The host must convert that to a Rust type before the write, so that a failure loses nothing. So
//! it first *peeks*, and then asks for the write *if the same* values are still there. If another
//! thread or a finalizer has written in between, it starts again.
//!
//! To say which values it saw, the host passes them back. That does not work for every userdata:
//! mlua turns an error into a Rust value, and that into a new userdata. So where a peek finds a
//! userdata, it also returns a *receipt*, a table that holds the very values, to be passed back
//! too.

use crate::api::{Reply, arguments};
use crate::map::writing::{Policy, Ready, Request};
use crate::map::{Proxy, lists, reading};
use crate::sys::{Argument, Arguments, Lua, Results, Table, TableSize, Type, Value};

/// Returns the value of `key`, the key of `value`, and a receipt or nil. It refuses a frozen map.
pub fn peek<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    map.check_writable(lua)?;
    let inverse = map.inverse(lua);
    let value_of_key = reading::get(lua, map, key.value);
    let key_of_value = reading::get(lua, inverse, value.value);
    let mut receipt = None;
    if is_userdata(lua, value_of_key) || is_userdata(lua, key_of_value) {
        let table = Table::new(lua, TableSize::array(2));
        table.set(lua, OLD_VALUE, value_of_key);
        table.set(lua, OLD_KEY, key_of_value);
        receipt = Some(table);
    }
    Ok(Results::Three(value_of_key.into(), key_of_value.into(), receipt.into()))
}

// These are the indexes in a receipt.
const OLD_VALUE: i64 = 1;
const OLD_KEY: i64 = 2;

fn is_userdata(lua: &Lua, value: Option<Value>) -> bool {
    value.is_some_and(|value| lua.type_of(value) == Type::USERDATA)
}

/// One of the two values that a peek has found: from the `receipt` if there is one, and otherwise
/// as the host has passed it back.
fn as_peeked<'s>(lua: &mut Lua<'s>, receipt: Argument, index: i64, passed: Argument) -> Value<'s> {
    match Table::of(lua, receipt.value) {
        Some(receipt) => lua.hold(receipt.item(index)),
        None => lua.hold(passed.value),
    }
}

/// `otom.set`, if it replaces what a peek has found. Returns whether it does.
pub fn replace_if_same<'s>(
    lua: &mut Lua<'s>,
    [map, key, value, old_value, old_key, receipt]: Arguments<6>,
) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let old_value = as_peeked(lua, receipt, OLD_VALUE, old_value);
    let old_key = as_peeked(lua, receipt, OLD_KEY, old_key);
    let request = Request::Assign { key: key.value, value: value.value };
    let mut write = Ready::prepare(lua, map, request, Policy::Evict);
    let replaced = write.replaced();
    let is_same = write.scope().is_same(old_value, replaced.value_of_key)
        && write.scope().is_same(old_key, replaced.key_of_value);
    if is_same {
        write.commit();
    }
    Ok(Results::one(is_same))
}

/// `otom.remove`, if it takes the item that a peek has found. Returns whether it does.
pub fn remove_if_same<'s>(
    lua: &mut Lua<'s>,
    [map, index, item, receipt]: Arguments<4>,
) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let index = arguments::list_index(lua, index);
    let item = as_peeked(lua, receipt, OLD_VALUE, item);
    let item_now = reading::get(lua, map, index.argument.value);
    let is_same = lua.is_same(item, item_now);
    if is_same {
        lists::remove(lua, map, Some(index))?;
    }
    Ok(Results::one(is_same))
}
