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
    let kept = &[source.value, first.value, factory.value];
    let factory = arguments::optional_function(lua, factory);
    if factory.is_none() && !lua.is_truthy(source.value) {
        arguments::raise_wrong_type(lua, source, "table");
    }
    // A `__pairs` that gives a nil value leaves that name out, and programs may count on that.
    let nil_value = if factory.is_some() { NilValue::IsNoMember } else { NilValue::DeletesKey };
    let source = Source { argument: source, mode: RepeatMode::Err, factory, nil_value };
    let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
    source.read_into(lua, map, AfterYield { continuation: continuation!(resume), kept })?;
    finish(lua, map, given)
}

fn resume<'s>(lua: &mut Lua<'s>, [source, first, factory, result]: Arguments<'s, 4>) -> Reply<'s> {
    let map = source::finish(lua, source, result.value);
    finish(lua, map, [source, first, factory])
}

fn finish<'s>(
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
    let keeps_order = lua.is_truthy(factory.value) && members != Members::Listed;
    let value_of = if keeps_order {
        map
    } else {
        bulk::order_members(lua, map, members, first_number.unwrap_or(1))?
    };
    bulk::finish_enum(lua, value_of);
    both_sides(lua, value_of)
}
