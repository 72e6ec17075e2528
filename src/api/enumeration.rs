//! `otom.enum`, which reads its source into a draft and then makes that an enum.

use super::arguments::SoleOption;
use super::source::{self, Source};
use super::{Reply, arguments, both_sides};
use crate::bimap::Side;
use crate::error::ArgumentError;
use crate::map::Kind;
use crate::map::bulk::{self, Draft, Members, RepeatMode};
use crate::sys::{AfterYield, Argument, Arguments, Lua, Type, continuation};

const FIRST: SoleOption = SoleOption { name: c"first", example: "{first = 0}" };

pub fn new_enum<'s>(lua: &mut Lua<'s>, [source, options, factory]: Arguments<'s, 3>) -> Reply<'s> {
    let first = first_number(lua, options);
    let arguments = &[source.value, lua.hold(first), factory.value];
    let factory = arguments::optional_function(lua, factory);
    if factory.is_none() && !lua.is_truthy(source.value) {
        arguments::raise_wrong_type(lua, source, "table");
    }
    let draft = Draft::new(lua, Kind::Enum { names: Side::Left });
    Source { argument: source, mode: RepeatMode::Err, factory }.read_into(
        lua,
        &draft,
        AfterYield { continuation: continuation!(resume), arguments },
    )?;
    make_enum(lua, draft, Given { source, options, first, has_factory: factory.is_some() })
}

/// The first number has taken the place of the options.
fn resume<'s>(lua: &mut Lua<'s>, [source, first, factory, result]: Arguments<'s, 4>) -> Reply<'s> {
    let draft = source::finish_loop(lua, result.value)?;
    let has_factory = lua.is_truthy(factory.value);
    let given = Given { source, options: first, first: lua.as_integer(first.value), has_factory };
    make_enum(lua, draft, given)
}

fn first_number(lua: &mut Lua, options: Argument) -> Option<i64> {
    let first = FIRST.read(lua, options)?;
    let is_number = lua.type_of(first) == Type::NUMBER;
    match lua.to_integer(first) {
        Some(integer) if is_number => Some(integer),
        _ => ArgumentError::FirstIsNoInteger.raise(lua, options),
    }
}

/// What the script has asked for. The two arguments are kept to be blamed in an error.
#[derive(Clone, Copy)]
struct Given<'a> {
    source: Argument<'a>,
    options: Argument<'a>,
    first: Option<i64>,
    has_factory: bool,
}

fn make_enum<'s>(lua: &mut Lua<'s>, draft: Draft<'s>, given: Given) -> Reply<'s> {
    let Some(members) = Members::of(lua, &draft) else {
        ArgumentError::NotMembers.raise(lua, given.source)
    };
    if given.first.is_some() && members != Members::Listed {
        ArgumentError::NothingToNumber.raise(lua, given.options);
    }
    // A factory gives its members in an order that the script has chosen, and a table does not.
    // But a list of names is always put in the order of its indexes.
    let keeps_order = given.has_factory && members != Members::Listed;
    let names = if keeps_order {
        Side::Left
    } else {
        bulk::order_members(lua, &draft, members, given.first.unwrap_or(1))?
    };
    let by_name = bulk::finish_enum(lua, draft, names)?;
    both_sides(lua, by_name)
}
