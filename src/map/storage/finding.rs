//! Finding Lua values in a map.

use super::{Anchors, Proxy};
use crate::bimap::{Lookup, Position, Side, Token};
use crate::map::token;
use crate::sys::{Atomic, Value};

/// Looks `value` up among the keys of `side`.
#[inline]
pub fn lookup(lua: &mut Atomic, map: Proxy, side: Side, value: Value) -> Lookup {
    let identity = token::identity(lua, lua.typed(value));
    lookup_with_token(lua, map, side, value, identity)
}

/// As [`lookup`], for a caller that has the value's [`identity`](token::identity).
#[inline(always)]
pub fn lookup_with_token(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    value: Value,
    identity: Token,
) -> Lookup {
    let by_identity = map.bimap(lua).lookup(side, identity);
    retry_by_content(lua, map, side, value, by_identity)
}

/// Completes a lookup by identity, which misses any string that is not interned.
#[inline(always)]
pub fn retry_by_content(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    value: Value,
    by_identity: Lookup,
) -> Lookup {
    if by_identity.is_present() || !token::is_string_by_address(by_identity.token) {
        return by_identity;
    }
    if lua.is_long(value) {
        let digest = token::digest(lua, value);
        return lookup_long_string(lua, map, side, value, digest);
    }
    if lua.is_uninterned_short_string(value) {
        return search_all_anchors(lua, map, side, value).unwrap_or(by_identity);
    }
    by_identity
}

/// Callers intern a short string first, so this O(n) search runs only when memory has run out.
#[cold]
fn search_all_anchors(lua: &mut Atomic, map: Proxy, side: Side, string: Value) -> Option<Lookup> {
    lua.nested(|lua| {
        let anchors = Anchors::of(lua, map, side)?;
        let bimap = map.bimap(lua);
        let position = bimap.positions().find(|&it| lua.is_same(string, anchors.at(it)))?;
        Some(bimap.lookup(side, bimap.token(side, position)))
    })
}

/// Looks up a long string whose `digest` is known.
#[inline]
pub fn lookup_long_string(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    string: Value,
    digest: Token,
) -> Lookup {
    lua.nested(|lua| {
        let anchors = Anchors::of(lua, map, side);
        let holds_string =
            |position| anchors.is_some_and(|it| lua.is_same(string, it.at(position)));
        map.bimap(lua).lookup_digest(side, digest, holds_string)
    })
}

/// A key or a value in a map.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    pub map: Proxy<'a>,
    pub side: Side,
    pub position: Position,
}

impl<'a> Stored<'a> {
    pub fn key(map: Proxy<'a>, position: Position) -> Self {
        Self { map, side: map.side(), position }
    }

    pub fn value(map: Proxy<'a>, position: Position) -> Self {
        Self { map, side: !map.side(), position }
    }

    /// Looks this up among the keys of another map.
    #[inline]
    pub fn as_key_of(self, lua: &mut Atomic, other: Proxy) -> Lookup {
        self.lookup_in(lua, other, other.side())
    }

    /// Looks this up among the values of another map.
    #[inline(always)]
    pub fn as_value_of(self, lua: &mut Atomic, other: Proxy) -> Lookup {
        self.lookup_in(lua, other, !other.side())
    }

    #[inline(always)]
    fn lookup_in(self, lua: &mut Atomic, other: Proxy, side: Side) -> Lookup {
        let token = self.map.bimap(lua).token(self.side, self.position);
        if !token::is_digest(token) {
            return other.bimap(lua).lookup(side, token);
        }
        lua.nested(|lua| {
            let anchors = Anchors::existing(lua, self.map, self.side);
            let string = lua.hold(anchors.at(self.position));
            lookup_long_string(lua, other, side, string, token)
        })
    }
}
