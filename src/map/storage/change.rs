//! A write that has been looked up, and not yet made.

use super::{Proxy, finding};
use crate::bimap::{Lookup, Position, Side, Token};
use crate::map::token::{self, Spelling, is_object};
use crate::sys::{Atomic, Operand, Value};

/// `map[key] = value`, where either may be nil. It is right only until the map next changes.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub key: Lookup,
    pub value: Lookup,
    /// The key itself, if it is an object. A plain key is made from its token.
    pub key_object: Operand<'a>,
    pub value_object: Operand<'a>,
    pub looked_up_at: Moment,
}

/// Where in the order the pair of an assignment is to stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// It stands where its key or its value is, or in the vacancy that is kept for its key.
    Existing,
    /// It is a new pair, and comes after all others.
    Last,
    /// It takes the last item of a list, and stands after the key that it evicts. That key can then
    /// come back to its own place.
    AboveLastItem,
}

impl Place {
    /// Whether the pair needs a position that is not in use yet.
    pub fn is_new(self) -> bool {
        self != Self::Existing
    }
}

/// A map's count of writes, by which a debug build spots a change that is out of date. In a release
/// build it is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Moment {
    #[cfg(debug_assertions)]
    writes: u64,
}

impl Moment {
    pub fn now(_lua: &Atomic, _map: Proxy) -> Self {
        Self {
            #[cfg(debug_assertions)]
            writes: _map.state(_lua).writes(),
        }
    }
}

impl<'a> Change<'a> {
    /// Looks up `map[key] = value`.
    #[inline]
    pub fn assigning(lua: &mut Atomic, map: Proxy, key: Value<'a>, value: Value<'a>) -> Self {
        let side = map.side();
        let key_token = storable_on(lua, map, side, key);
        let value_token = storable_on(lua, map, !side, value);
        // With no call into Lua between them, the two lookups wait for memory at the same time.
        let key_by_identity = map.bimap(lua).lookup(side, key_token);
        let value_by_identity = if value_token.is_none() {
            Lookup::NONE
        } else {
            map.bimap(lua).lookup(!side, value_token)
        };
        let found_key = finding::retry_by_content(lua, map, side, key, key_by_identity);
        Self {
            key: map.bimap(lua).with_vacancy(side, found_key),
            value: finding::retry_by_content(lua, map, !side, value, value_by_identity),
            key_object: key.into(),
            value_object: value.into(),
            looked_up_at: Moment::now(lua, map),
        }
    }

    /// Looks up `map[key] = value` for an integer key. Without one, the key is nil.
    #[inline(always)]
    pub fn numbering(lua: &mut Atomic, map: Proxy, key: Option<i64>, value: Value<'a>) -> Self {
        let side = map.side();
        let value_token = token::storable(lua, value);
        let key = match key {
            Some(key) => map.bimap(lua).lookup(side, Token::integer(key)),
            None => Lookup::NONE,
        };
        Self {
            key: map.bimap(lua).with_vacancy(side, key),
            value: finding::lookup_with_token(lua, map, !side, value, value_token),
            key_object: Operand::Nil,
            value_object: value.into(),
            looked_up_at: Moment::now(lua, map),
        }
    }

    /// The same change, as made through the other proxy.
    pub fn inverse(self) -> Self {
        Self {
            key: self.value,
            value: self.key,
            key_object: self.value_object,
            value_object: self.key_object,
            looked_up_at: self.looked_up_at,
        }
    }

    /// Whether the key or the value is nil, so that the change deletes the pair of the other.
    pub fn is_delete(self) -> bool {
        self.key.token.is_none() || self.value.token.is_none()
    }

    /// The place for a change that is no delete.
    #[inline(always)]
    pub fn place(self, lua: &Atomic, map: Proxy) -> Place {
        if self.key.is_present() || self.key.vacancy().is_some() {
            Place::Existing
        } else if !self.value.is_present() {
            Place::Last
        } else if map.bimap(lua).moves_last_item_up(map.side(), self.key.token, self.value) {
            Place::AboveLastItem
        } else {
            Place::Existing
        }
    }

    /// The position that the pair will have, once a change that is prepared has been made.
    #[inline]
    pub fn destination(self, lua: &Atomic, map: Proxy) -> Position {
        self.key.vacancy().or(self.target()).unwrap_or(map.bimap(lua).end())
    }

    /// The pair that the change edits or deletes: the one with its key, or else with its value.
    pub fn target(self) -> Option<Position> {
        self.key.position().or(self.value.position())
    }

    /// The pair that has the value under another key. An assignment takes that key out of the map.
    pub fn pair_losing_key(self) -> Option<Position> {
        let position = self.value.position()?;
        if self.key.position() == Some(position) { None } else { Some(position) }
    }

    /// The pair that has the key with another value. An assignment takes that value out of the map.
    pub fn pair_losing_value(self) -> Option<Position> {
        self.inverse().pair_losing_key()
    }

    /// The key, as a table would have it.
    #[inline]
    pub fn key_operand(self) -> Operand<'a> {
        let key = self.key.token;
        if is_object(key) { self.key_object } else { token::plain(key, Spelling::AsKey) }
    }

    #[inline]
    pub fn value_operand(self) -> Operand<'a> {
        let value = self.value.token;
        if is_object(value) { self.value_object } else { token::plain(value, Spelling::AsWritten) }
    }
}

/// The token to store `value` as. A side that has anchors most likely gets another object.
#[inline(always)]
fn storable_on(lua: &Atomic, map: Proxy, side: Side, value: Value) -> Token {
    if map.state(lua).has_anchors(side) {
        token::storable_object(lua, value)
    } else {
        token::storable(lua, value)
    }
}
