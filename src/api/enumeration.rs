//! `otom.enum`, which reads its source into a draft and then makes that an enum.

use super::source::{self, Source};
use super::{Reply, arguments, both_sides};
use crate::bimap::Side;
use crate::error::ArgumentError;
use crate::map::Kind;
use crate::map::bulk::{self, Draft, Members, NilValue, RepeatMode};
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
    let draft = Draft::new(lua, Kind::Enum { names: Side::Left });
    source.read_into(lua, &draft, AfterYield { continuation: continuation!(resume), arguments })?;
    make_enum(lua, draft, given)
}

fn resume<'s>(lua: &mut Lua<'s>, [source, first, factory, result]: Arguments<'s, 4>) -> Reply<'s> {
    let draft = source::finish_loop(lua, source, result.value)?;
    make_enum(lua, draft, [source, first, factory])
}

fn make_enum<'s>(
    lua: &mut Lua<'s>,
    draft: Draft<'s>,
    [source, first, factory]: Arguments<3>,
) -> Reply<'s> {
    let Some(members) = Members::of(lua, &draft) else {
        ArgumentError::NotMembers.raise(lua, source)
    };
    let first_number = arguments::optional_integer(lua, first);
    if first_number.is_some() && members != Members::Listed {
        ArgumentError::NothingToNumber.raise(lua, first);
    }
    // A factory gives its members in an order that the script has chosen, and a table does not.
    // But a list of names is always put in the order of its indexes.
    let keeps_order = lua.is_truthy(factory.value) && members != Members::Listed;
    let names = if keeps_order {
        Side::Left
    } else {
        bulk::order_members(lua, &draft, members, first_number.unwrap_or(1))?
    };
    let by_name = bulk::finish_enum(lua, draft, names)?;
    both_sides(lua, by_name)
}
