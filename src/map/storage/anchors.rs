//! What keeps a map's objects alive, and gives them back, since a token can do neither.
//!
//! A side that holds objects has a sequence as long as the bimap's capacity, with each object at
//! its pair's position and nil elsewhere. It never grows, so writing to it cannot fail.

use super::{Part, Proxy};
use crate::bimap::{Position, Side};
use crate::sys::{Atomic, Lua, Slot, Table, Type};

#[derive(Clone, Copy)]
pub struct Anchors(pub Table);

impl Anchors {
    /// `[-0, +1]`
    pub fn of(lua: &Lua, map: Proxy, side: Side) -> Option<Self> {
        map.push_part(lua, Part::Anchors(side)).map(Self)
    }

    /// `[-0, +1]` For a side that has anchors. Good while exactly `under` more values lie on them.
    #[inline]
    pub fn under(lua: &Atomic, map: Proxy, side: Side, under: u8) -> Self {
        Self(map.push_part_under(lua, Part::Anchors(side), under).expect("the side has anchors"))
    }

    /// `[-0, +1]`
    pub fn push(self, lua: &Lua, position: Position) -> Type {
        self.0.push_item(lua, i64::from(position) + 1)
    }

    /// `[-1, +0]`
    pub fn set(self, lua: &Lua, position: Position) {
        self.0.overwrite_item(lua, i64::from(position) + 1);
    }
}

/// `[-0, +(0|1)]` Anchors the object in `slot`, or nothing, and may leave a scratch value.
#[inline(always)]
pub fn set(lua: &Atomic, map: Proxy, side: Side, position: Position, slot: Option<Slot>) {
    if slot.is_some() || map.state(lua).has_anchors(side) {
        let anchors = Anchors::under(lua, map, side, 1);
        lua.push_copy_or_nil(slot);
        anchors.set(lua, position);
    }
}

/// Packs the anchors of `side` into `target`, in `order`.
pub fn copy(
    lua: &Lua,
    map: Proxy,
    side: Side,
    target: Anchors,
    order: impl Iterator<Item = Position>,
) {
    if let Some(anchors) = Anchors::of(lua, map, side) {
        for (old, new) in order.zip(0..) {
            anchors.push(lua, old);
            target.set(lua, new);
        }
    }
    lua.pop(1);
}

/// Moves the anchors of `side` to where the bimap's compaction is about to move the pairs.
pub fn compact(lua: &Atomic, map: Proxy, side: Side) {
    if let Some(anchors) = Anchors::of(lua, map, side) {
        let bimap = map.bimap(lua);
        for (old, new) in bimap.positions().zip(0..).skip_while(|(old, new)| old == new) {
            anchors.push(lua, old);
            anchors.set(lua, new);
            if old as usize >= bimap.len() {
                lua.push_nil();
                anchors.set(lua, old);
            }
        }
    }
    lua.pop(1);
}
