//! Turns a map that has just been filled, and that no script has yet, into an enum.
//!
//! While it is filled, the map already has the kind of an enum with its names on the left, so that
//! it refuses a repeated key. [`finish_enum`] sets the side that really has the names.

use super::{Order, RepeatMode, put, renumber, settle_borders, sort};
use crate::bimap::{Bimap, Side, Token};
use crate::error::{Error, Result};
use crate::map::state::Kind;
use crate::map::storage::Proxy;
use crate::map::token::{is_number, is_string};
use crate::sys::{Lua, Type, Value};

/// The ways in which a source can give the members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    /// The names are the values of the keys 1 to n.
    Listed,
    /// The names are the keys, and each value is a number.
    WithNumbers,
    /// The names are the keys, and some value is no number.
    WithOtherValues,
}

impl Members {
    /// How the map has the members, or `None` if its pairs are not members at all.
    pub fn of(lua: &mut Lua, map: Proxy) -> Option<Self> {
        let key_side = map.side();
        map.peek(lua, |state| {
            let bimap = state.bimap();
            let indexes = 1..=bimap.len() as i64;
            let is_index = |key: Token| key.as_integer().is_some_and(|it| indexes.contains(&it));
            if has_only(bimap, key_side, is_index) && has_only(bimap, !key_side, is_string) {
                Some(Self::Listed)
            } else if !has_only(bimap, key_side, is_string) {
                None
            } else if has_only(bimap, !key_side, is_number) {
                Some(Self::WithNumbers)
            } else {
                Some(Self::WithOtherValues)
            }
        })
    }
}

fn has_only(bimap: &Bimap, side: Side, is_wanted: impl Fn(Token) -> bool) -> bool {
    bimap.positions().all(|position| is_wanted(bimap.token(side, position)))
}

/// Puts the members in an order that is the same in every run, and numbers those of a list from
/// `first`. Gives the proxy whose keys are the names.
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
            renumber(lua, map, first)?;
            Ok(inverse)
        }
        Members::WithNumbers => {
            sort(lua, inverse, Order::LessThan)?;
            Ok(map)
        }
        Members::WithOtherValues => {
            sort(lua, map, Order::OfBytes)?;
            Ok(map)
        }
    }
}

/// Takes one member from a Rust host.
pub fn put_member(lua: &mut Lua, map: Proxy, name: Value, value: Value) -> Result<()> {
    if lua.type_of(name) != Type::STRING || lua.is_nil(value) {
        return Err(Error::MalformedMember);
    }
    put(lua, map, RepeatMode::Err, name, value)?;
    Ok(())
}

/// Makes the map an enum for good. The keys of `by_name` are the names.
pub fn finish_enum(lua: &mut Lua, by_name: Proxy) -> Result<()> {
    // A cache that was built before now would not refuse an unknown name.
    if !by_name.peek(lua, |state| state.is_bare()) {
        return Err(Error::Misuse("only a new map becomes an enum"));
    }
    settle_borders(lua, by_name)?;
    by_name.change_state(lua, |state| {
        state.set_kind(Kind::Enum { names: by_name.side() });
        state.freeze();
    });
    Ok(())
}
