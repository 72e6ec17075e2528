//! The functions and metamethods that scripts call, and the module table that lists them.

mod arguments;
mod construct;

mod inspect;
mod metamethods;
mod modify;
mod source;
mod translate;
mod traverse;
mod update;

use std::hash::BuildHasher;

use arguments::RepeatMode;

use crate::error::Result;
use crate::sys::{Function, Lua, Proxy, Returns, Slot, Table, native};

const FUNCTIONS: [(&str, Function); 14] = [
    ("new", native!(construct::new)),
    ("copy", native!(construct::copy)),
    ("size", native!(inspect::size)),
    ("inverse", native!(inspect::inverse)),
    ("type", native!(inspect::type_name)),
    ("equal", native!(inspect::equal)),
    ("set", native!(modify::set)),
    ("add", native!(modify::add)),
    ("intern", native!(modify::intern)),
    ("clear", native!(modify::clear)),
    ("freeze", native!(modify::freeze)),
    ("update", native!(update::update)),
    ("translate", native!(translate::translate)),
    ("totable", native!(construct::totable)),
];

const METAMETHODS: [(&str, Function); 5] = [
    ("__index", native!(metamethods::index)),
    ("__newindex", native!(metamethods::newindex)),
    ("__len", native!(metamethods::len)),
    ("__tostring", native!(metamethods::tostring)),
    ("__pairs", native!(traverse::pairs)),
];

/// The upvalues of every module function, in the order that `open` pushes them.
mod upvalue {
    use crate::sys::Slot;

    pub const SEED: Slot = Slot::upvalue(1);
    pub const LONGEST_INTERNED: Slot = Slot::upvalue(2);
    pub const PAIRS: Slot = Slot::upvalue(3);
    pub const IPAIRS: Slot = Slot::upvalue(4);
    pub const GENERIC_FOR: Slot = Slot::upvalue(5);
    pub const COUNT: u8 = 5;
}

/// Returns the module table.
pub fn open(lua: &mut Lua) -> Result<Returns> {
    lua.set_top(Slot::at(0));
    lua.push_integer(foldhash::quality::RandomState::default().hash_one(0).cast_signed());
    let longest_interned = crate::map::longest_interned(lua);
    lua.push_integer(longest_interned.into());
    Table::push_global(lua, "pairs");
    Table::push_global(lua, "ipairs");
    source::push_generic_for(lua);

    let metatable = push_library(lua, &METAMETHODS, 0);
    set_field(lua, metatable, "__name", |lua| lua.push_string("otom"));
    set_field(lua, metatable, "__metatable", |lua| lua.push_boolean(false));
    Proxy::offer_metatable(lua, metatable);

    let module = push_library(lua, &FUNCTIONS, upvalue::COUNT);
    for (name, mode) in RepeatMode::ALL {
        set_field(lua, module, name, |lua| lua.push_integer(mode as i64));
    }
    set_field(lua, module, "_VERSION", |lua| lua.push_string(env!("CARGO_PKG_VERSION")));
    Ok(Returns(1))
}

/// `[-0, +1]` A table of functions that close over the first `upvalues` slots.
fn push_library(lua: &mut Lua, functions: &[(&str, Function)], upvalues: u8) -> Table {
    let table = Table::new(lua, 0, functions.len());
    for &(name, function) in functions {
        set_field(lua, table, name, |lua| {
            (1..=upvalues).for_each(|index| lua.push_copy(Slot::at(index)));
            lua.push_function(function, upvalues);
        });
    }
    table
}

fn set_field(lua: &mut Lua, table: Table, name: &str, push_value: impl FnOnce(&mut Lua)) {
    lua.push_string(name);
    push_value(lua);
    table.set(lua);
}
