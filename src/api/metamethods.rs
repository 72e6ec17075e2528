//! The metatables of proxies and of views.

use super::Reply;
use crate::map::{Kind, Proxy, loops, reading, writing};
use crate::sys::{Arguments, Function, Lua, Operand, Results, Table, native};

pub const PAIRS: Function = native!(pairs);
pub const LEN_OF_VIEW: Function = native!(len_of_view);

const OF_PROXIES: &[(&str, Function)] = &[
    ("__index", native!(index)),
    ("__newindex", native!(newindex)),
    ("__len", native!(len)),
    ("__tostring", native!(tostring)),
    ("__pairs", PAIRS),
];

const OF_VIEWS: &[(&str, Function)] = &[("__len", LEN_OF_VIEW), ("__pairs", PAIRS)];

pub fn install(lua: &mut Lua) {
    lua.check_build();
    crate::sys::pin_library();
    crate::map::install(lua, |lua| {
        let (metatable, name) = (metatable(lua, OF_PROXIES), lua.string("otom"));
        metatable.set_field(lua, "__name", name);
        metatable
    });
}

pub fn view<'s>(lua: &mut Lua<'s>, map: Proxy) -> Table<'s> {
    let metatable = metatable(lua, OF_VIEWS);
    metatable.set_field(lua, "__index", map);
    metatable.set_field(lua, "__newindex", map);
    map.view(lua, metatable)
}

fn metatable<'s>(lua: &mut Lua<'s>, methods: &[(&str, Function)]) -> Table<'s> {
    let metatable = Table::new(lua, 0, 8);
    for &(name, method) in methods {
        metatable.set_field(lua, name, method);
    }
    metatable.set_field(lua, "__metatable", false);
    metatable
}

fn index<'s>(lua: &mut Lua<'s>, [map, key]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    Ok(Results::one(reading::get(lua, map, key.value)))
}

fn newindex<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    writing::assign(lua, map, key.value, value.value).map(|()| Results::None)
}

/// Lua passes the operand of `#` twice.
fn len<'s>(lua: &mut Lua<'s>, [map, _]: Arguments<2>) -> Reply<'s> {
    Ok(Results::one(Proxy::receiver(lua, map).border(lua)))
}

fn len_of_view<'s>(lua: &mut Lua<'s>, [map, _]: Arguments<2>) -> Reply<'s> {
    Ok(Results::one(Proxy::argument(lua, map).border(lua)))
}

fn pairs<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::Three(loops::iterator(lua, map).into(), map.into(), Operand::Nil))
}

fn tostring<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    let len = map.len(lua);
    let kind = if map.kind_of_copy(lua) == Kind::Strict { "strict " } else { "" };
    let (name, address) =
        (lua.format(format_args!("{kind}otom ({len} pairs): ")), lua.address_text(map.value()));
    Ok(Results::one(lua.concat(name, address)))
}
