//! The *anchors* of a side keep its objects alive, and give them back. A token can do neither.
//!
//! They are a Lua table whose array is as long as the bimap's capacity. It has each object at its
//! pair's position plus one, and nil elsewhere. It never grows, so writing to it cannot fail. A
//! side gets its anchors when it first needs them.

use super::{Part, Proxy};
use crate::bimap::{Position, Side};
use crate::sys::{Atomic, Operand, Scope, Table};

#[derive(Clone, Copy)]
pub struct Anchors<'s>(pub Table<'s>);

impl<'s> Anchors<'s> {
    /// The anchors of `side`, if it has any.
    #[inline]
    pub fn of(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Option<Self> {
        if map.state(lua).has_anchors(side) { Some(Self::existing(lua, map, side)) } else { None }
    }

    /// The anchors of a side that is known to have them.
    #[inline]
    pub fn existing(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Self {
        let table = map.part(lua, Part::Anchors(side));
        Self(lua.assured(table))
    }

    /// The index in the table for the pair at `position`.
    pub fn index(position: Position) -> i64 {
        i64::from(position) + 1
    }

    pub fn at(self, position: Position) -> Operand<'s> {
        self.0.item(Self::index(position))
    }

    #[inline]
    pub fn set<'a>(self, lua: &Scope, position: Position, object: impl Into<Operand<'a>>) {
        self.0.overwrite(lua, Self::index(position), object);
    }
}

/// Lets go of the object that `side` has at `position`, if there is one.
#[inline]
pub fn release(lua: &mut Atomic, map: Proxy, side: Side, position: Position) {
    if let Some(anchors) = Anchors::of(lua, map, side) {
        anchors.set(lua, position, Operand::Nil);
    }
}

/// Moves the anchors of `side` to where the bimap is about to move the pairs, when it drops its
/// tombstones.
pub fn compact(lua: &mut Atomic, map: Proxy, side: Side) {
    let Some(anchors) = Anchors::of(lua, map, side) else { return };
    let bimap = map.bimap(lua);
    for (old_position, new_position) in bimap.positions().zip(0..) {
        if old_position == new_position {
            continue;
        }
        anchors.set(lua, new_position, anchors.at(old_position));
        // Any lower position is about to get another pair's anchor.
        if old_position as usize >= bimap.len() {
            anchors.set(lua, old_position, Operand::Nil);
        }
    }
}
