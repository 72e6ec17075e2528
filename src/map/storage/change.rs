//! A write that has been looked up, and not yet made.

use super::{Proxy, values};
use crate::bimap::{Bimap, Lookup, Position, Token};
use crate::error::{Error, Result};
use crate::map::state::State;
use crate::map::token::{self, is_nan, is_nil};
use crate::sys::{Atomic, Lua, Operand, Value};

/// `map[key] = value`, where either may be nil. It holds until the map next changes.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub key: Lookup,
    pub value: Lookup,
    /// What to store for a key that is an object. Any other is made from its token.
    pub key_object: Operand<'a>,
    pub value_object: Operand<'a>,
}

impl<'a> Change<'a> {
    /// Readies the operands for [`Change::of`]. A delete stores neither, so it never lacks memory.
    #[inline]
    pub fn intern(lua: &mut Lua, key: Value, value: Value) {
        let is_done = lua.try_intern(key) & lua.try_intern(value);
        if !is_done && !lua.is_nil(key) && !lua.is_nil(value) {
            lua.intern(key);
            lua.intern(value);
        }
    }

    #[inline(always)]
    pub fn of(lua: &mut Atomic, map: Proxy, given_key: Value<'a>, given_value: Value<'a>) -> Self {
        let (side, bimap) = (map.side(), map.bimap(lua));
        let key = token::storable(lua, given_key, !map.state(lua).has_anchors(side));
        let value = token::storable(lua, given_value, !map.state(lua).has_anchors(!side));
        // With no call between them, the two lookups wait for memory at the same time.
        let key = bimap.lookup(side, key);
        let value = if is_nil(value) { Lookup::absent(value) } else { bimap.lookup(!side, value) };
        let key = values::or_by_content(lua, map, side, given_key, key);
        let value = values::or_by_content(lua, map, !side, given_value, value);
        Self { key, value, key_object: given_key.into(), value_object: given_value.into() }
    }

    /// `map[#map + 1] = given`. If the map has that value, the key is not looked up.
    pub fn appending(lua: &mut Atomic, map: Proxy, given: Value<'a>) -> Self {
        let value =
            values::lookup(lua, map, !map.side(), given, token::storable(lua, given, false));
        let bimap = map.bimap(lua);
        let next = Token::integer(bimap.border(map.side()).wrapping_add(1));
        let key =
            if value.is_present() { Lookup::absent(next) } else { bimap.lookup(map.side(), next) };
        Self { key, value, key_object: Operand::Nil, value_object: given.into() }
    }

    /// Deletes the live pair at `position`.
    pub fn removal(lua: &mut Atomic, map: Proxy, position: Position) -> Self {
        let key = values::lookup_stored(lua, (map, map.side()), (map, map.side()), position);
        let (value, nil) = (Lookup::absent(Token::NONE), Operand::Nil);
        Self { key, value, key_object: nil, value_object: nil }
    }

    #[inline]
    pub fn check(self, state: &State) -> Result<()> {
        state.check_writable()?;
        if is_nan(self.key.token) || is_nan(self.value.token) { Err(Error::Nan) } else { Ok(()) }
    }

    /// As [`check`](Self::check), for an assignment in a strict map.
    #[inline]
    pub fn check_strictly(self, state: &State) -> Result<()> {
        if is_nil(self.key.token) {
            return state.check_writable().and(Err(Error::NilKey));
        }
        self.check(state)?;
        self.evicted_key().map_or(Ok(()), |_| Err(Error::ValueTaken))
    }

    /// The same change, as made through the other proxy.
    pub fn inverse(self) -> Self {
        let Self { key, value, key_object, value_object } = self;
        Self { key: value, value: key, key_object: value_object, value_object: key_object }
    }

    pub fn is_removal(self) -> bool {
        is_nil(self.key.token) || is_nil(self.value.token)
    }

    /// The pair that has the key, or else the value: the one that is removed or edited.
    pub fn matched(self) -> Option<Position> {
        self.key.position().or(self.value.position())
    }

    /// Whether neither key nor value is in the map.
    pub fn is_new(self) -> bool {
        !self.key.is_present() && !self.value.is_present()
    }

    /// The position that a new pair could take back, if its key was the last of a list.
    #[inline(always)]
    pub fn vacated(self, bimap: &Bimap) -> Option<Position> {
        if !bimap.has_tombstones() || !self.is_new() || self.is_removal() {
            return None;
        }
        let by_key = bimap.vacated(self.key);
        if by_key.is_some() { by_key } else { bimap.vacated(self.value) }
    }

    /// The pair whose key an assignment takes out of the map, since it holds the value.
    pub fn evicted_key(self) -> Option<Position> {
        self.value.position().filter(|_| !self.key.agrees_with(self.value))
    }
}
