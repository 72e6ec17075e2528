//! Reading the keys and values of a map back as Lua values.
//!
//! An [`Operand`] from here may point into the anchors, so it is right only until the map next
//! changes. No such operand leaves `map`. A [`Value`] stays right.

use super::{Anchors, Proxy};
use crate::bimap::{Position, Side, Token};
use crate::map::token::{self, Spelling, is_object};
use crate::sys::{Atomic, Operand, Results, Type, Value};

/// A key and its value, as a loop gives them. Both outlast a change of the map.
#[derive(Clone, Copy)]
pub struct Pair<'s> {
    pub key: Value<'s>,
    pub value: Value<'s>,
}

/// Says where to get a key and its value, until the map next changes.
#[derive(Clone, Copy)]
pub struct PairOperands<'s> {
    pub key: Operand<'s>,
    pub value: Operand<'s>,
}

impl<'s> Pair<'s> {
    /// What a function like `next` returns: the key and the value, or else nil.
    #[inline]
    pub fn results(pair: Option<Self>) -> Results<'s> {
        match pair {
            Some(pair) => Results::two(pair.key, pair.value),
            None => Results::One(Operand::Nil),
        }
    }
}

/// What `side` has at `position`.
#[inline(always)]
pub fn operand<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    position: Position,
    spelling: Spelling,
) -> Operand<'s> {
    let token = map.bimap(lua).token(side, position);
    operand_for(lua, map, side, position, token, spelling)
}

/// As [`operand`], given the `token` that is at `position`.
#[inline]
fn operand_for<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    position: Position,
    token: Token,
    spelling: Spelling,
) -> Operand<'s> {
    if is_object(token) {
        Anchors::existing(lua, map, side).at(position)
    } else {
        token::plain(token, spelling)
    }
}

/// The value at `position`. Where that is likely an object, it looks at the anchor before the
/// token.
///
/// A lookup by id does not touch the pair, and so this need not wait for the pair's memory at all.
/// In maps that the processor's caches do not hold, that saves a fifth of the time of a read.
#[inline]
pub fn value_by_anchor<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Value<'s> {
    let side = !map.side();
    // Most maps have only one sort of value, so the first tells whether an anchor is likely.
    // Looking for one in vain would make the read a fifth slower.
    let expects_object = is_object(map.bimap(lua).token(side, 0));
    if expects_object && let Some(anchors) = Anchors::of(lua, map, side) {
        let anchor = anchors.0.get(lua, Anchors::index(position));
        if anchor.its_type != Type::NIL {
            return anchor.value;
        }
    }
    hold_value(lua, map, position)
}

/// As [`operand`], but the result outlasts a change of the map.
#[inline]
pub fn hold<'s>(
    lua: &mut Atomic<'s>,
    map: Proxy,
    side: Side,
    position: Position,
    spelling: Spelling,
) -> Value<'s> {
    let operand = operand(lua, map, side, position, spelling);
    lua.hold(operand)
}

/// The key at `position`, as a loop gives it.
pub fn hold_key<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Value<'s> {
    hold(lua, map, map.side(), position, Spelling::AsKey)
}

#[inline]
pub fn hold_value<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Value<'s> {
    hold(lua, map, !map.side(), position, Spelling::AsWritten)
}

#[inline(always)]
pub fn pair<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> PairOperands<'s> {
    let side = map.side();
    let key_token = map.bimap(lua).token(side, position);
    let value_token = map.bimap(lua).token(!side, position);
    let key = operand_for(lua, map, side, position, key_token, Spelling::AsKey);
    let value = operand_for(lua, map, !side, position, value_token, Spelling::AsWritten);
    PairOperands { key, value }
}

/// As [`pair`], but the result outlasts a change of the map.
#[inline]
pub fn hold_pair<'s>(lua: &mut Atomic<'s>, map: Proxy, position: Position) -> Pair<'s> {
    let PairOperands { key, value } = pair(lua, map, position);
    Pair { key: lua.hold(key), value: lua.hold(value) }
}

/// Reads many pairs with no new handle for each. It is right only while the map keeps its anchors,
/// and so until Lua code next runs, or for as long as the count of writes stays the same.
#[derive(Clone, Copy)]
pub struct PairReader<'s> {
    map: Proxy<'s>,
    key_side: Side,
    key_anchors: Option<Anchors<'s>>,
    value_anchors: Option<Anchors<'s>>,
}

impl<'r> PairReader<'r> {
    pub fn new<'s: 'r>(lua: &mut Atomic<'s>, map: Proxy<'r>) -> Self {
        Self::with_keys_on(lua, map, map.side())
    }

    pub fn with_keys_on<'s: 'r>(lua: &mut Atomic<'s>, map: Proxy<'r>, key_side: Side) -> Self {
        let key_anchors = Anchors::of(lua, map, key_side);
        let value_anchors = Anchors::of(lua, map, !key_side);
        Self { map, key_side, key_anchors, value_anchors }
    }

    #[inline]
    pub fn key_token(self, lua: &Atomic, position: Position) -> Token {
        self.map.bimap(lua).token(self.key_side, position)
    }

    /// The key at `position`, as a loop gives it.
    #[inline]
    pub fn key(self, lua: &Atomic, position: Position) -> Operand<'r> {
        let token = self.key_token(lua, position);
        match self.key_anchors {
            Some(anchors) if is_object(token) => anchors.at(position),
            _ => token::plain(token, Spelling::AsKey),
        }
    }

    #[inline]
    pub fn value(self, lua: &Atomic, position: Position) -> Operand<'r> {
        let token = self.map.bimap(lua).token(!self.key_side, position);
        match self.value_anchors {
            Some(anchors) if is_object(token) => anchors.at(position),
            _ => token::plain(token, Spelling::AsWritten),
        }
    }

    #[inline]
    pub fn pair(self, lua: &Atomic, position: Position) -> PairOperands<'r> {
        PairOperands { key: self.key(lua, position), value: self.value(lua, position) }
    }

    /// What the anchors have for a pair: each half that is an object, and nil for any other.
    #[inline]
    pub fn objects(self, position: Position) -> PairOperands<'r> {
        let key = self.key_anchors.map(|anchors| anchors.at(position));
        let value = self.value_anchors.map(|anchors| anchors.at(position));
        PairOperands { key: key.into(), value: value.into() }
    }
}
