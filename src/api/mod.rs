//! The functions and metamethods that scripts call, and the module table that lists them.
//!
//! A *proxy* is the userdata for one side of a map, and a *view* is a table that stands in for one.
//! Each function here checks its arguments, and leaves the work to `map`.

mod arguments;
mod construct;
mod description;
mod enumeration;
pub mod for_host;
mod inspect;
mod lists;
mod metamethods;
mod modify;
mod source;

use crate::error::Result;
use crate::map::Proxy;
use crate::sys::{Arguments, Function, Lua, Operand, Results, Table, TableSize, native};

/// What each function here returns.
type Reply<'s> = Result<Results<'s>>;

/// The function that `require` calls.
pub const OPEN: Function = native!(open);

// A Rust host calls these functions too.
pub const ADD: Function = native!(modify::add);
pub const AT: Function = native!(inspect::at);
pub const CLEAR: Function = native!(modify::clear);
pub const COPY: Function = native!(construct::copy);
pub const FREEZE: Function = native!(modify::freeze);
pub const INSERT: Function = native!(lists::insert);
pub const INTERN: Function = native!(modify::intern);
pub const INVERSE: Function = native!(inspect::inverse);
pub const MOVE: Function = native!(lists::move_item);
pub const POSITION: Function = native!(inspect::position);
pub const RENUMBER: Function = native!(lists::renumber);
pub const SAVE: Function = native!(construct::save);
pub const SIZE: Function = native!(inspect::size);
pub const SORT: Function = native!(modify::sort);
pub const SWAP: Function = native!(lists::swap);
pub const TOTABLE: Function = native!(construct::totable);

const FUNCTIONS: &[(&str, Function)] = &[
    ("copy", COPY),
    ("save", SAVE),
    ("load", native!(construct::load)),
    ("totable", TOTABLE),
    ("keys", native!(construct::keys)),
    ("values", native!(construct::values)),
    ("view", Function::of::<construct::View>()),
    ("translate", native!(construct::translate)),
    ("size", SIZE),
    ("inverse", INVERSE),
    ("next", native!(inspect::next)),
    ("prev", native!(inspect::prev)),
    ("at", AT),
    ("position", POSITION),
    ("type", native!(inspect::type_name)),
    ("equal", native!(inspect::equal)),
    ("set", native!(modify::set)),
    ("add", ADD),
    ("intern", INTERN),
    ("sort", SORT),
    ("swap", SWAP),
    ("move", MOVE),
    ("insert", INSERT),
    ("remove", native!(lists::remove)),
    ("renumber", RENUMBER),
    ("clear", CLEAR),
    ("freeze", FREEZE),
];

/// The functions that read a source, and so need the upvalues of `source.rs`.
const SOURCE_READERS: &[(&str, Function)] = &[
    ("new", native!(construct::new)),
    ("strict", native!(construct::strict)),
    ("enum", native!(enumeration::new_enum)),
    ("update", native!(modify::update)),
];

/// Returns a new module table.
fn open<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
    lua.nested(metamethods::install);
    let upvalues = source::upvalues(lua).map(Operand::Value);
    let module = Table::for_script(lua, TableSize::EMPTY);
    for &(name, function) in FUNCTIONS {
        module.set_function(lua, name, function);
    }
    for &(name, function) in SOURCE_READERS {
        let function = lua.with_upvalues(function, upvalues);
        module.set_field(lua, name, function);
    }
    for (name, mode) in arguments::REPEAT_MODES {
        module.set_field(lua, name, mode as i64);
    }
    let version = lua.string(env!("CARGO_PKG_VERSION"));
    module.set_field(lua, "_VERSION", version);
    Ok(Results::one(module))
}

/// Returns the proxy and its inverse.
fn both_sides<'s>(lua: &mut Lua<'s>, map: Proxy<'s>) -> Reply<'s> {
    Ok(Results::two(map, map.inverse(lua)))
}
