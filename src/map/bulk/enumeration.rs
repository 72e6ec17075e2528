//! Turns a draft that has just been filled into an enum.
//!
//! While it is filled, the map already has the kind of an enum with its names on the left, so that
//! it refuses even a pair that comes twice. [`finish_enum`] sets the side that really has the names.

use super::sort::move_into_order;
use super::{Draft, Order, RepeatMode, renumber};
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
    /// How the draft has the members, or `None` if its pairs are not members at all.
    pub fn of(lua: &mut Lua, draft: &Draft) -> Option<Self> {
        let map = draft.0;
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

pub(super) fn has_only(bimap: &Bimap, side: Side, is_wanted: impl Fn(Token) -> bool) -> bool {
    bimap.positions().all(|position| is_wanted(bimap.token(side, position)))
}

/// Puts the members in an order that is the same in every run, and numbers those of a list from
/// `first`. Gives the side that has the names.
pub fn order_members(lua: &mut Lua, draft: &Draft, members: Members, first: i64) -> Result<Side> {
    let map = draft.0;
    match members {
        Members::Listed => {
            move_into_order(lua, map, Order::LessThan)?;
            renumber(lua, map, first)?;
            Ok(!map.side())
        }
        Members::WithNumbers => {
            let inverse = map.inverse(lua);
            move_into_order(lua, inverse, Order::LessThan)?;
            Ok(map.side())
        }
        Members::WithOtherValues => {
            move_into_order(lua, map, Order::OfBytes)?;
            Ok(map.side())
        }
    }
}

/// Takes one member from a Rust host.
pub fn put_member(lua: &mut Lua, draft: &Draft, name: Value, value: Value) -> Result<()> {
    if lua.type_of(name) != Type::STRING || lua.is_nil(value) {
        return Err(Error::MalformedMember);
    }
    draft.put(lua, RepeatMode::Err, name, value)
}

/// Makes the draft an enum for good, and gives the proxy whose keys are the `names`.
pub fn finish_enum<'s>(lua: &mut Lua<'s>, draft: Draft<'s>, names: Side) -> Result<Proxy<'s>> {
    let map = draft.finish(lua)?;
    map.change_state(lua, |state| {
        state.set_kind(Kind::Enum { names });
        state.freeze();
    });
    Ok(map.facing(lua, names))
}
