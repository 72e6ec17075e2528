//! The metatables of proxies and of views.

use super::arguments::{first_of, receiver};
use crate::error::Result;
use crate::map::{Proxy, loops, reading, writing};
use crate::sys::{Function, Lua, Returns, Slot, Table, native};

const KEY: Slot = Slot::at(2);
const VALUE: Slot = Slot::at(3);

const PAIRS: Function = native!(pairs);

const OF_PROXIES: [(&str, Function); 5] = [
    ("__index", native!(index)),
    ("__newindex", native!(newindex)),
    ("__len", native!(len)),
    ("__tostring", native!(tostring)),
    ("__pairs", PAIRS),
];

const OF_VIEWS: [(&str, Function); 2] = [("__len", native!(len_of_view)), ("__pairs", PAIRS)];

pub fn install(lua: &mut Lua) {
    lua.check_build();
    crate::sys::pin_library();
    crate::map::install(lua, |lua| {
        let metatable = push_metatable(lua, &OF_PROXIES);
        metatable.set_field(lua, "__name", |lua| lua.push_string("otom"));
        metatable
    });
}

/// `[-0, +1]`
pub fn push_view(lua: &mut Lua, map: Proxy) {
    let metatable = push_metatable(lua, &OF_VIEWS);
    for name in ["__index", "__newindex"] {
        metatable.set_field(lua, name, |lua| lua.push_copy(map.slot()));
    }
    map.push_view(lua, metatable);
    lua.drop_under_top(1);
}

/// `[-0, +1]`
fn push_metatable(lua: &mut Lua, methods: &[(&str, Function)]) -> Table {
    let metatable = Table::new(lua, 0, 8);
    for &(name, method) in methods {
        metatable.set_field(lua, name, |lua| lua.push_function(method, 0));
    }
    metatable.set_field(lua, "__metatable", |lua| lua.push_boolean(false));
    metatable
}

fn index(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    Ok(reading::get(lua, map, KEY))
}

fn newindex(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    writing::assign(lua, map, KEY, VALUE)
}

fn len(lua: &mut Lua) -> Result<Returns> {
    let border = receiver(lua)?.border(lua);
    lua.push_integer(border);
    Ok(Returns(1))
}

pub fn len_of_view(lua: &mut Lua) -> Result<Returns> {
    first_of(lua, 1)?;
    len(lua)
}

fn pairs(lua: &mut Lua) -> Result<Returns> {
    let map = first_of(lua, 1)?;
    loops::push_iterator(lua, map);
    lua.push_copy(map.slot());
    lua.push_nil();
    Ok(Returns(3))
}

fn tostring(lua: &mut Lua) -> Result<Returns> {
    let map = receiver(lua)?;
    let len = map.len(lua);
    lua.push_formatted(format_args!("otom ({len} pairs): "));
    lua.push_address(map.slot());
    lua.concat(2);
    Ok(Returns(1))
}
