//! Finding Lua values in a map, and pushing them back.
//!
//! A slot that is looked up must not be relative to the top. A function named `leave` pushes its
//! results over scratch values, which saves calls where the C function ends anyway.

use super::{Anchors, Proxy};
use crate::bimap::{Lookup, Position, Side, Token};
use crate::map::token::{self, Spelling, is_object};
use crate::sys::{Atomic, Lua, Returns, Slot, Type};

/// Looks up the value in `slot`, given its [`identity`](token::identity).
#[inline(always)]
pub fn lookup(lua: &Atomic, map: Proxy, side: Side, slot: Slot, token: Token) -> Lookup {
    or_by_content(lua, map, side, slot, map.bimap(lua).lookup(side, token))
}

/// Goes on from a lookup by identity, which misses a string that is not interned.
#[inline]
pub fn or_by_content(lua: &Atomic, map: Proxy, side: Side, slot: Slot, lookup: Lookup) -> Lookup {
    // The length is checked last, so that a hit never touches the string's memory.
    if !lookup.is_present() && token::is_string(lookup.token) {
        if lua.is_long(slot) {
            return lookup_long_string(lua, map, side, slot);
        } else if lua.is_stray(slot) {
            return lookup_stray_string(lua, map, side, slot).unwrap_or(lookup);
        }
    }
    lookup
}

/// Callers intern a stray string first, so this O(n) search is only for when memory has run out.
#[cold]
fn lookup_stray_string(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Option<Lookup> {
    let bimap = map.bimap(lua);
    let mut strings = bimap.positions().filter(|&at| token::is_string(bimap.token(side, at)));
    let position = strings.find(|&at| holds_object(lua, map, side, at, slot))?;
    Some(bimap.lookup(side, bimap.token(side, position)))
}

fn holds_object(lua: &Atomic, map: Proxy, side: Side, position: Position, slot: Slot) -> bool {
    Anchors::under(lua, map, side, 0).push(lua, position);
    let is_equal = lua.raw_equal(Slot::TOP, slot);
    lua.pop(2);
    is_equal
}

#[inline(always)]
fn lookup_long_string(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Lookup {
    let digest = token::digest(lua, slot, map.bimap(lua).seed());
    map.bimap(lua).lookup_digest(side, digest, move |at| holds_object(lua, map, side, at, slot))
}

pub fn lookup_any(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Lookup {
    lookup(lua, map, side, slot, token::identity(lua, slot, lua.type_of(slot)))
}

/// Looks up, on a side of one map, what a side of another holds at `position`.
#[inline(always)]
pub fn lookup_stored(
    lua: &Atomic,
    (map, side): (Proxy, Side),
    (holder, held_on): (Proxy, Side),
    position: Position,
) -> Lookup {
    let token = holder.bimap(lua).token(held_on, position);
    if !token::is_digest(token) {
        return map.bimap(lua).lookup(side, token);
    }
    push(lua, holder, held_on, position, Spelling::AsKey);
    let found = lookup_long_string(lua, map, side, lua.top());
    lua.pop(1);
    found
}

/// Looks up the key and the value of a pair that another map holds.
#[inline(always)]
pub fn lookup_pair(lua: &Atomic, map: Proxy, holder: Proxy, position: Position) -> [Lookup; 2] {
    [
        lookup_stored(lua, (map, map.side()), (holder, holder.side()), position),
        lookup_stored(lua, (map, !map.side()), (holder, !holder.side()), position),
    ]
}

/// `[-0, +(1..3)]` Leaves `map[key]`.
#[inline]
pub fn leave_partner(lua: &Atomic, map: Proxy, key: Slot) {
    let token = token::identity(lua, key, lua.type_of(key));
    let Some(position) = lookup(lua, map, map.side(), key, token).position() else {
        return lua.push_nil();
    };
    let side = !map.side();
    // Trying the anchor first spares a cache miss on the pair.
    if !map.state(lua).has_anchors(side)
        || Anchors::under(lua, map, side, 0).push(lua, position) == Type::NIL
    {
        token::push_plain(lua, map.bimap(lua).token(side, position), Spelling::AsWritten);
    }
}

/// `[-0, +(1|2)]` Leaves one side of a pair, and tells whether a scratch value lies under it.
#[inline(always)]
pub fn leave(lua: &Atomic, map: Proxy, side: Side, position: Position, spelling: Spelling) -> bool {
    let token = map.bimap(lua).token(side, position);
    if is_object(token) {
        Anchors::under(lua, map, side, 0).push(lua, position);
    } else {
        token::push_plain(lua, token, spelling);
    }
    is_object(token)
}

/// `[-0, +(2..4)]` Leaves the key and the value of a pair.
#[inline(always)]
pub fn leave_pair(lua: &Atomic, map: Proxy, position: Position) {
    let side = map.side();
    let [key, value] = [side, !side].map(|side| map.bimap(lua).token(side, position));
    let values =
        is_object(value).then(|| Anchors::under(lua, map, !side, 1 + u8::from(is_object(key))));
    if is_object(key) {
        Anchors::under(lua, map, side, 0).push(lua, position);
    } else {
        token::push_plain(lua, key, Spelling::AsKey);
    }
    match values {
        Some(values) => _ = values.push(lua, position),
        None => token::push_plain(lua, value, Spelling::AsWritten),
    }
}

/// Leaves the pair at `position`, or one nil.
pub fn leave_results(lua: &Atomic, map: Proxy, position: Option<Position>) -> Returns {
    let Some(position) = position else {
        lua.push_nil();
        return Returns(1);
    };
    leave_pair(lua, map, position);
    Returns(2)
}

/// `[-0, +1]` Pushes one side of a pair.
pub fn push(lua: &Atomic, map: Proxy, side: Side, position: Position, spelling: Spelling) {
    lua.drop_under_top(leave(lua, map, side, position, spelling).into());
}

/// A map with its anchors on the stack, for reading many pairs. It holds until the pairs move.
#[derive(Clone, Copy)]
pub struct PairReader {
    map: Proxy,
    keys: Option<Anchors>,
    values: Option<Anchors>,
}

impl PairReader {
    /// `[-0, +2]`
    pub fn push(lua: &Lua, map: Proxy) -> Self {
        let [keys, values] = [map.side(), !map.side()].map(|side| Anchors::of(lua, map, side));
        Self { map, keys, values }
    }

    /// `[-0, +1]`
    #[inline]
    pub fn push_key(self, lua: &Atomic, position: Position, spelling: Spelling) {
        let token = self.map.bimap(lua).token(self.map.side(), position);
        Self::push_token(lua, token, self.keys, position, spelling);
    }

    /// `[-0, +1]`
    #[inline]
    pub fn push_value(self, lua: &Atomic, position: Position) {
        let token = self.map.bimap(lua).token(!self.map.side(), position);
        Self::push_token(lua, token, self.values, position, Spelling::AsWritten);
    }

    /// `[-0, +2]`
    pub fn push_pair(self, lua: &Atomic, position: Position) {
        self.push_key(lua, position, Spelling::AsKey);
        self.push_value(lua, position);
    }

    #[inline]
    fn push_token(lua: &Lua, token: Token, anchors: Option<Anchors>, at: Position, how: Spelling) {
        match anchors.filter(|_| is_object(token)) {
            Some(anchors) => _ = anchors.push(lua, at),
            None => token::push_plain(lua, token, how),
        }
    }
}
