//! The metamethods of proxies and of views.

use super::{Reply, TOTABLE, description, for_host};
use crate::map::{self, Otom, Proxy, loops, reading, writing};
use crate::sys::{
    self, Arguments, Function, Lua, MetatableFields, Operand, Receiver, Results, Table, ViewFields,
    metamethod, native,
};

// These two are ordinary functions, which check their argument, and take a view as well as a proxy.
const PAIRS: Function = native!(pairs);
pub const LEN_OF_ANY: Function = native!(len_of_any);

const METATABLE_OF_PROXIES: MetatableFields<Otom> = MetatableFields {
    name: "otom",
    index: metamethod!(Otom, index),
    newindex: metamethod!(Otom, newindex),
    len: metamethod!(Otom, len),
    tostring: metamethod!(Otom, tostring),
    pairs: PAIRS,
    serialize: TOTABLE,
};

/// Readies this Lua state for maps, unless it is ready.
pub fn install(lua: &mut Lua) {
    sys::pin_library();
    for_host::make_path(lua);
    map::install(lua, METATABLE_OF_PROXIES);
}

pub fn new_view<'s>(lua: &mut Lua<'s>, map: Proxy) -> Table<'s> {
    map.new_view(lua, ViewFields { len: LEN_OF_ANY, pairs: PAIRS, serialize: TOTABLE })
}

fn index<'s>(lua: &mut Lua<'s>, map: Receiver<Otom>, [key]: Arguments<1>) -> Reply<'s> {
    Ok(Results::one(reading::serve_index(lua, map, key.value)))
}

#[inline(always)]
fn newindex<'s>(lua: &mut Lua<'s>, map: Receiver<Otom>, [key, value]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    writing::assign(lua, map, key.value, value.value);
    Ok(Results::None)
}

/// Lua passes the operand of `#` twice. Taking the second spares a call to drop it.
fn len<'s>(lua: &mut Lua<'s>, map: Receiver<Otom>, [_]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    Ok(Results::one(map.border(lua)))
}

fn len_of_any<'s>(lua: &mut Lua<'s>, [map, _]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    Ok(Results::one(map.border(lua)))
}

fn pairs<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let iterator = loops::iterator(lua, map);
    Ok(Results::Three(iterator.into(), map.into(), Operand::Nil))
}

fn tostring<'s>(lua: &mut Lua<'s>, map: Receiver<Otom>, []: Arguments<0>) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    Ok(Results::one(description::describe(lua, map)))
}
