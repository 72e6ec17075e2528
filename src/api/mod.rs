//! The functions and metamethods that scripts call, and the module table that lists them.

mod arguments;
mod construct;
pub mod for_host;
mod inspect;
mod metamethods;
mod modify;
mod source;

use crate::error::Result;
use crate::sys::{Function, Lua, Returns, Slot, Table, native};

pub const OPEN: Function = native!(open);
pub const ADD: Function = native!(modify::add);
pub const AT: Function = native!(inspect::at);
pub const CLEAR: Function = native!(modify::clear);
pub const FREEZE: Function = native!(modify::freeze);
pub const INTERN: Function = native!(crate::map::writing::intern);
pub const INVERSE: Function = native!(inspect::inverse);
pub const POSITION: Function = native!(inspect::position);
pub const SIZE: Function = native!(inspect::size);
pub const TOTABLE: Function = native!(construct::totable);

const FUNCTIONS: [(&str, Function); 20] = [
    ("copy", native!(construct::copy)),
    ("totable", TOTABLE),
    ("keys", native!(construct::keys)),
    ("values", native!(construct::values)),
    ("view", native!(construct::view)),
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
    ("sort", native!(modify::sort)),
    ("clear", CLEAR),
    ("freeze", FREEZE),
];

const SOURCE_READERS: [(&str, Function); 2] =
    [("new", native!(construct::new)), ("update", native!(modify::update))];

/// Returns the module table.
fn open(lua: &mut Lua) -> Result<Returns> {
    metamethods::install(lua);
    lua.set_top(Slot::at(0));
    source::push_upvalues(lua);

    let module = Table::new(lua, 0, 0);
    for (functions, upvalues) in [(&FUNCTIONS[..], 0), (&SOURCE_READERS, source::UPVALUES)] {
        for &(name, function) in functions {
            module.set_field(lua, name, |lua| {
                (1..=upvalues).for_each(|index| lua.push_copy(Slot::at(index)));
                lua.push_function(function, upvalues);
            });
        }
    }
    for (name, mode) in arguments::REPEAT_MODES {
        module.set_field(lua, name, |lua| lua.push_integer(mode as i64));
    }
    module.set_field(lua, "_VERSION", |lua| lua.push_string(env!("CARGO_PKG_VERSION")));
    Ok(Returns(1))
}
