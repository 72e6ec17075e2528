//! `otom.enum`, which reads its source into a map and then makes that map an enum.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides};
use crate::bimap::Side;
use crate::error::ArgumentError;
use crate::map::bulk::{self, Members, NilValue, RepeatMode};
use crate::map::{Kind, Proxy};
use crate::sys::{AfterYield, Arguments, Lua, continuation};

pub fn new_enum<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 3>) -> Reply<'s> {
    let [source, first, factory] = given;
    let arguments = &[source.value, first.value, factory.value];
    let factory = arguments::optional_function(lua, factory);
    if factory.is_none() && !lua.is_truthy(source.value) {
        arguments::raise_wrong_type(lua, source, "table");
    }
    // If a factory gives a name with a nil value, that is an error, as a member would go missing. A
    // `__pairs` may do so in order to leave the name out.
    let nil_value = if factory.is_some() { NilValue::IsNoMember } else { NilValue::DeletesKey };
    let source = Source { argument: source, mode: RepeatMode::Err, factory, nil_value };
    let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
    source.read_into(lua, map, AfterYield { continuation: continuation!(resume), arguments })?;
    make_enum(lua, map, given)
}

fn resume<'s>(lua: &mut Lua<'s>, [source, first, factory, result]: Arguments<'s, 4>) -> Reply<'s> {
    let map = source::finish_loop(lua, source, result.value);
    make_enum(lua, map, [source, first, factory])
}

fn make_enum<'s>(
    lua: &mut Lua<'s>,
    map: Proxy<'s>,
    [source, first, factory]: Arguments<3>,
) -> Reply<'s> {
    let Some(members) = Members::of(lua, map) else { ArgumentError::NotMembers.raise(lua, source) };
    let first_number = arguments::optional_integer(lua, first);
    if first_number.is_some() && members != Members::Listed {
        ArgumentError::NothingToNumber.raise(lua, first);
    }
    // A factory gives its members in an order that the script has chosen, and a table does not.
    // But a list of names is always put in the order of its indexes.
    let keeps_order = lua.is_truthy(factory.value) && members != Members::Listed;
    let by_name = if keeps_order {
        map
    } else {
        bulk::order_members(lua, map, members, first_number.unwrap_or(1))?
    };
    bulk::finish_enum(lua, by_name)?;
    both_sides(lua, by_name)
}
