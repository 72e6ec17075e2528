//! Finding Lua values in a map, and reading them back.

use super::{Anchors, Proxy};
use crate::bimap::{Lookup, Position, Side, Token};
use crate::map::token::{self, Spelling, is_object};
use crate::sys::{Atomic, Operand, Type, Value};

pub fn lookup_any(lua: &mut Atomic, map: Proxy, side: Side, value: Value) -> Lookup {
    lookup(lua, map, side, value, token::identity(lua, value, lua.type_of(value)))
}

/// Looks up `value`, given its [`identity`](token::identity).
#[inline(always)]
pub fn lookup(lua: &mut Atomic, map: Proxy, side: Side, value: Value, token: Token) -> Lookup {
    let by_identity = map.bimap(lua).lookup(side, token);
    or_by_content(lua, map, side, value, by_identity)
}

/// Goes on from a lookup by identity, which misses a string that is not interned.
#[inline]
pub fn or_by_content(
    lua: &mut Atomic,
    map: Proxy,
    side: Side,
    value: Value,
    lookup: Lookup,
) -> Lookup {
    // The length is checked last, so that a hit never touches the string's memory.
    if !lookup.is_present() && token::is_string(lookup.token) {
        if lua.is_long(value) {
            return lookup_long_string(lua, map, side, value);
        } else if lua.is_stray(value) {
            return lookup_stray_string(lua, map, side, value).unwrap_or(lookup);
        }
    }
    lookup
}

/// Callers intern a stray string first, so this O(n) search is only for when memory has run out.
#[cold]
fn lookup_stray_string(lua: &mut Atomic, map: Proxy, side: Side, string: Value) -> Option<Lookup> {
    lua.nested(|lua| {
        let (anchors, bimap) = (Anchors::of(lua, map, side)?, map.bimap(lua));
        let position = bimap.positions().find(|&at| lua.is_same(string, anchors.at(at)))?;
        Some(bimap.lookup(side, bimap.token(side, position)))
    })
}

#[inline]
fn lookup_long_string(lua: &mut Atomic, map: Proxy, side: Side, string: Value) -> Lookup {
    let digest = token::digest(lua, string, map.bimap(lua).seed());
    lua.nested(|lua| {
        let anchors = Anchors::of(lua, map, side);
        let is_at = |at| anchors.is_some_and(|anchors| lua.is_same(string, anchors.at(at)));
        map.bimap(lua).lookup_digest(side, digest, is_at)
    })
}

/// Looks up, on a side of one map, what a side of another holds at `position`.
#[inline(always)]
pub fn lookup_stored(
    lua: &mut Atomic,
    (map, side): (Proxy, Side),
    (holder, held_on): (Proxy, Side),
    position: Position,
) -> Lookup {
    let token = holder.bimap(lua).token(held_on, position);
    if !token::is_digest(token) {
        return map.bimap(lua).lookup(side, token);
    }
    lua.nested(|lua| {
        let string = get(lua, holder, held_on, position, Spelling::AsKey);
        lookup_long_string(lua, map, side, string)
    })
}

/// Looks up the key and the value of a pair that another map holds.
#[inline(always)]
pub fn lookup_pair(lua: &mut Atomic, map: Proxy, holder: Proxy, position: Position) -> [Lookup; 2] {
    [
        lookup_stored(lua, (map, map.side()), (holder, holder.side()), position),
        lookup_stored(lua, (map, !map.side()), (holder, !holder.side()), position),
    ]
}

/// One side of a pair.
#[inline]
pub fn get<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    position: Position,
    spelling: Spelling,
) -> Value<'s> {
    let stored = stored(lua, map, side, position, spelling);
    lua.hold(stored)
}

/// As [`get`], but good only until the map next changes.
#[inline]
pub fn stored<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    position: Position,
    spelling: Spelling,
) -> Operand<'s> {
    let token = map.bimap(lua).token(side, position);
    let anchors = is_object(token).then(|| Anchors::of_objects(lua, map, side));
    operand(token, anchors, position, spelling)
}

/// The value of a pair, given the anchors of the values. In a large map this is faster than
/// [`get`], since an object is found without waiting for the pair's memory.
#[inline(always)]
pub fn partner<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    anchors: Option<Anchors>,
    position: Position,
) -> Value<'s> {
    match anchors.map(|anchors| anchors.0.get(lua, Anchors::index(position))) {
        Some((object, its_type)) if its_type != Type::NIL => object,
        _ => {
            let token = map.bimap(lua).token(!map.side(), position);
            hold_plain(lua, token, Spelling::AsWritten)
        }
    }
}

/// The key and the value of a pair.
#[inline]
pub fn pair<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> (Value<'s>, Value<'s>) {
    let tokens = map.bimap(lua).pair(map.side(), position);
    pair_of(lua, map, position, tokens)
}

/// The pair that has `value` on `side`.
pub fn pair_with<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    value: Value,
) -> Option<(Value<'s>, Value<'s>)> {
    let position = lookup_any(lua, map, side, value).position()?;
    Some(pair(lua, map, position))
}

/// As [`pair`], for a caller that has its tokens.
#[inline(always)]
pub fn pair_of<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    position: Position,
    [key, value]: [Token; 2],
) -> (Value<'s>, Value<'s>) {
    let values = is_object(value).then(|| Anchors::of_objects(lua, map, !map.side()));
    let key = if is_object(key) {
        let keys = Anchors::of_objects(lua, map, map.side());
        lua.hold(keys.at(position))
    } else {
        hold_plain(lua, key, Spelling::AsKey)
    };
    match values {
        Some(values) => (key, lua.hold(values.at(position))),
        None => (key, hold_plain(lua, value, Spelling::AsWritten)),
    }
}

/// Tests first for the usual case, an integer that was written as one.
#[inline(always)]
fn hold_plain<'s>(lua: &mut Atomic<'s>, token: Token, spelling: Spelling) -> Value<'s> {
    match token.bits().cast_signed() {
        integer if token == Token::integer(integer) => lua.hold(integer),
        _ => lua.hold(token::plain(token, spelling)),
    }
}

#[inline]
fn operand(token: Token, anchors: Option<Anchors>, at: Position, spelling: Spelling) -> Operand {
    match anchors {
        Some(anchors) if is_object(token) => anchors.at(at),
        _ => token::plain(token, spelling),
    }
}

/// A map and its anchors, for reading many pairs. It holds until the map next changes.
#[derive(Clone, Copy)]
pub struct PairReader<'s> {
    map: Proxy<'s>,
    side: Side,
    keys: Option<Anchors<'s>>,
    values: Option<Anchors<'s>>,
}

impl<'r> PairReader<'r> {
    pub fn new<'s: 'r>(lua: &mut Atomic<'s>, map: Proxy<'r>) -> Self {
        Self::on_side(lua, map, map.side())
    }

    /// With the keys on `side`, whichever way the proxy faces.
    pub fn on_side<'s: 'r>(lua: &mut Atomic<'s>, map: Proxy<'r>, side: Side) -> Self {
        let [keys, values] = [side, !side].map(|side| Anchors::of(lua, map, side));
        Self { map, side, keys, values }
    }

    /// What the anchors have for a key and its value: each object, and nil for anything else.
    #[inline]
    pub fn objects(self, position: Position) -> [Operand<'r>; 2] {
        [self.keys, self.values].map(|anchors| anchors.map(|anchors| anchors.at(position)).into())
    }

    #[inline]
    pub fn key(self, lua: &Atomic, position: Position, spelling: Spelling) -> Operand<'r> {
        operand(self.map.bimap(lua).token(self.side, position), self.keys, position, spelling)
    }

    #[inline]
    pub fn value(self, lua: &Atomic, position: Position) -> Operand<'r> {
        let token = self.map.bimap(lua).token(!self.side, position);
        operand(token, self.values, position, Spelling::AsWritten)
    }
}
