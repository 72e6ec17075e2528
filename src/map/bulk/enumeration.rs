//! Turns a map that has just been filled, and that no script has, into an enum.

use super::{Order, RepeatMode, finish_load, put, renumber, sort};
use crate::bimap::{Side, Token};
use crate::error::{Error, Result};
use crate::map::state::Kind;
use crate::map::storage::Proxy;
use crate::map::token::{is_number, is_text};
use crate::sys::{Lua, Type, Value};

/// The ways in which a source can give the members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    /// The names are the values of the keys 1 to n.
    Listed,
    /// The names are the keys.
    WithNumbers,
    WithOtherValues,
}

impl Members {
    pub fn of(lua: &mut Lua, map: Proxy) -> Option<Self> {
        map.peek(lua, |state| {
            let (bimap, side) = (state.bimap(), map.side());
            let all = |side: Side, test: &dyn Fn(Token) -> bool| {
                bimap.positions().all(|position| test(bimap.token(side, position)))
            };
            let is_index = |key: Token| {
                key.as_integer().is_some_and(|it| (1..=bimap.len() as i64).contains(&it))
            };
            if all(side, &is_index) && all(!side, &is_text) {
                Some(Self::Listed)
            } else if all(side, &is_text) {
                Some(if all(!side, &is_number) { Self::WithNumbers } else { Self::WithOtherValues })
            } else {
                None
            }
        })
    }
}

/// Puts the members in an order that is the same in every run, and gives the side with the names.
/// Those of a list are numbered from `first`.
pub fn order_members<'s>(
    lua: &mut Lua<'s>,
    map: Proxy<'s>,
    members: Members,
    first: i64,
) -> Result<Proxy<'s>> {
    let inverse = map.inverse(lua);
    match members {
        Members::Listed => {
            sort(lua, map, Order::LessThan)?;
            renumber(lua, map, first).map(|()| inverse)
        }
        Members::WithNumbers => sort(lua, inverse, Order::LessThan).map(|()| map),
        Members::WithOtherValues => sort(lua, map, Order::OfBytes).map(|()| map),
    }
}

/// Takes a member from a host, whose order stays.
pub fn put_member(lua: &mut Lua, map: Proxy, name: Value, value: Value) -> Result<()> {
    if lua.type_of(name) != Type::STRING || lua.is_nil(value) {
        return Err(Error::NotAMember);
    }
    put(lua, map, RepeatMode::Err, name, value)
}

pub fn finish_enum(lua: &mut Lua, value_of: Proxy) {
    finish_load(lua, value_of);
    lua.atomically(|lua| {
        value_of.change(lua, |state| {
            state.set_kind(Kind::Enum { names: value_of.side() });
            state.freeze();
        });
    });
}
