//! What keeps a map's objects alive, and gives them back, since a token can do neither.
//!
//! A side that holds objects has a sequence as long as the bimap's capacity, with each object at
//! its pair's position and nil elsewhere. It never grows, so writing to it cannot fail.

use super::{Part, Proxy};
use crate::bimap::{Position, Side};
use crate::sys::{Atomic, Operand, Scope, Table};

#[derive(Clone, Copy)]
pub struct Anchors<'s>(pub Table<'s>);

impl<'s> Anchors<'s> {
    #[inline(always)]
    pub fn of(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Option<Self> {
        map.state(lua).has_anchors(side).then(|| Self::of_objects(lua, map, side))
    }

    /// For a side that is known to hold an object.
    #[inline]
    pub fn of_objects(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Self {
        let table = map.part(lua, Part::Anchors(side));
        Self(lua.assured(table))
    }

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

/// Lets go of the object at `position`, if there is one.
#[inline]
pub fn release(lua: &mut Atomic, map: Proxy, side: Side, position: Position) {
    if let Some(anchors) = Anchors::of(lua, map, side) {
        anchors.set(lua, position, Operand::Nil);
    }
}

/// Moves the anchors of `side` to where the bimap's compaction is about to move the pairs.
pub fn compact(lua: &mut Atomic, map: Proxy, side: Side) {
    let Some(anchors) = Anchors::of(lua, map, side) else { return };
    let bimap = map.bimap(lua);
    for (old, new) in bimap.positions().zip(0..).skip_while(|(old, new)| old == new) {
        anchors.set(lua, new, anchors.at(old));
        if old as usize >= bimap.len() {
            anchors.set(lua, old, Operand::Nil);
        }
    }
}
