//! The functions that move the items of a list.

use super::Reply;
use super::arguments::{integer, not_nil, optional_integer};
use crate::error::{Error, Expected};
use crate::map::{Proxy, bulk, lists};
use crate::sys::{Argument, Arguments, Lua, Results};

pub fn swap<'s>(lua: &mut Lua<'s>, [map, one, other]: Arguments<3>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    lists::swap(lua, map, one.value, other.value).map(|()| Results::None)
}

pub fn insert<'s>(lua: &mut Lua<'s>, [map, second, third, fourth]: Arguments<4>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    if fourth.is_given {
        return Err(Error::TooManyToInsert);
    }
    let place = third.is_given.then(|| integer(lua, second));
    let (value, _) = not_nil(lua, if third.is_given { third } else { second });
    let outcome = lists::insert(lua, map, place, value);
    outcome.map(|()| Results::None).map_err(|error| blame_place(lua, error, second))
}

pub fn remove<'s>(lua: &mut Lua<'s>, [map, place]: Arguments<2>) -> Reply<'s> {
    let map = Proxy::argument(lua, map);
    // A nil that is given is refused, as it most often comes from a lookup that has failed.
    let number = place.is_given.then(|| integer(lua, place));
    lists::remove(lua, map, number)
        .map(Results::one)
        .map_err(|error| blame_place(lua, error, place))
}

pub fn renumber<'s>(lua: &mut Lua<'s>, [map, first]: Arguments<2>) -> Reply<'s> {
    let (map, first) = (Proxy::argument(lua, map), optional_integer(lua, first));
    bulk::renumber(lua, map, first.unwrap_or(1)).map(|()| Results::None)
}

/// The bounds are checked only in `map/`, since a finalizer can move them in mid-call.
pub fn blame_place(lua: &mut Lua, error: Error, place: Argument) -> Error {
    if matches!(error, Error::OutOfBounds) { Expected::InBounds.raise(lua, place) } else { error }
}
