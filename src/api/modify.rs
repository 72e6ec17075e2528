//! The functions that write to a map.

use super::arguments::{self, not_nil};
use super::source::{self, Source};
use super::{Reply, both_sides};
use crate::map::Proxy;
use crate::map::bulk::{self, Draft, Order};
use crate::map::writing::{self, Conflict, Outcome, Policy, Ready, Request};
use crate::sys::{AfterYield, Arguments, Lua, Results, continuation};

pub fn set<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let request = Request::Assign { key: key.value, value: value.value };
    let mut write = Ready::prepare(lua, map, request, Policy::Evict);
    let replaced = write.replaced();
    write.commit();
    Ok(Results::two(replaced.value_of_key, replaced.key_of_value))
}

pub fn add<'s>(lua: &mut Lua<'s>, [map, key, value]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let key = not_nil(lua, key).value;
    let value = not_nil(lua, value).value;
    let outcome = writing::write(lua, map, Request::Assign { key, value }, Policy::OnlyNewPair);
    let Outcome::Refused(conflict) = outcome else { return Ok(Results::one(true)) };
    let reason = match conflict {
        Conflict::SamePair(_) => return Ok(Results::one(true)),
        Conflict::KeyTaken(_) | Conflict::BothTaken { .. } => "key exists",
        Conflict::ValueTaken(_) => "value exists",
    };
    Ok(Results::two(false, lua.string(reason)))
}

pub fn intern<'s>(lua: &mut Lua<'s>, [map, value]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let value = not_nil(lua, value);
    let key = writing::intern(lua, map, value);
    Ok(Results::one(key))
}

/// Reads the whole source into a draft first, so that an error on the way changes nothing.
pub fn update<'s>(lua: &mut Lua<'s>, [map, source, mode, factory]: Arguments<4>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    map.check_writable(lua)?;
    let source = Source::new(lua, source, mode, factory);
    let staged = Draft::for_update(lua, map);
    let arguments = &[map.value(), mode.value];
    source.read_into(
        lua,
        &staged,
        AfterYield { continuation: continuation!(resume_update), arguments },
    )?;
    bulk::update(lua, map, staged, source.mode)?;
    Ok(Results::None)
}

fn resume_update<'s>(lua: &mut Lua<'s>, [map, mode, result]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let mode = arguments::repeat_mode(lua, mode);
    let staged = source::finish_loop(lua, result.value)?;
    bulk::update(lua, map, staged, mode)?;
    Ok(Results::None)
}

pub fn sort<'s>(lua: &mut Lua<'s>, [map, less]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    let order = match arguments::optional_function(lua, less) {
        Some(function) => Order::By(function),
        None => Order::LessThan,
    };
    bulk::sort(lua, map, order)?;
    Ok(Results::None)
}

pub fn clear<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    writing::clear(lua, map)?;
    Ok(Results::None)
}

pub fn freeze<'s>(lua: &mut Lua<'s>, [map]: Arguments<'s, 1>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    writing::freeze(lua, map);
    both_sides(lua, map)
}
