//! Moving the pairs of a map into a new block and new anchors, without its tombstones.

use super::room::Need;
use crate::bimap::{BySide, Layout, Position, Side};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::State;
use crate::map::storage::{Anchors, Part, Proxy};
use crate::sys::{Atomic, Block, Lua, Table, TableSize};

/// Moves the map into storage of this `layout`, with room for `need`. It does nothing if a
/// finalizer makes the map outgrow that storage meanwhile.
pub fn resize(lua: &mut Lua, map: Proxy, layout: Layout, need: Need) {
    lua.nested(|lua| {
        let storage = NewStorage::new(lua, map, layout, need);
        _ = storage.give_to(lua, map, Contents::PairsOf(map));
    });
}

/// The pairs that a map is to have in its new storage.
#[derive(Clone, Copy)]
pub enum Contents<'a> {
    /// The pairs of this map, which is the same one or one that is being copied.
    PairsOf(Proxy<'a>),
    /// The map's own pairs, in the order of these positions.
    Reordered(&'a [Position]),
}

/// The error for a finalizer that has made a map outgrow the storage that was being made for it.
pub struct Outgrown;

/// A zeroed block and empty anchors, which no map uses yet.
pub struct NewStorage<'s> {
    layout: Layout,
    block: Block<'s>,
    anchors: BySide<Option<Anchors<'s>>>,
}

impl<'s> NewStorage<'s> {
    /// Storage for the pairs of `source`, and for `need`. Making it may run finalizers.
    pub fn new(lua: &mut Lua<'s>, source: Proxy, layout: Layout, need: Need) -> Self {
        let had_anchors = source.peek(lua, |state| BySide::from_fn(|side| state.has_anchors(side)));
        let block = Block::new(lua, layout.bytes());
        let mut anchors = BySide::default();
        for side in Side::BOTH {
            if had_anchors[side] || need.wants_anchors_on(side, source.side()) {
                let table = Table::new(lua, TableSize::array(layout.capacity()));
                anchors[side] = Some(Anchors(table));
            }
        }
        Self { layout, block, anchors }
    }

    fn can_hold(&self, source: &State) -> bool {
        let has_positions = source.bimap().len() <= self.layout.capacity();
        let lacks_anchors = |side| source.has_anchors(side) && self.anchors[side].is_none();
        has_positions && !lacks_anchors(Side::Left) && !lacks_anchors(Side::Right)
    }

    /// Makes this the storage of `map`. May raise, but runs no Lua code.
    pub fn give_to(self, lua: &mut Lua, map: Proxy, contents: Contents) -> Result<(), Outgrown> {
        let source = match contents {
            Contents::PairsOf(source) => source,
            Contents::Reordered(_) => map,
        };
        if !source.peek(lua, |state| self.can_hold(state)) {
            return Err(Outgrown);
        }
        // Only the loops over `map` matter here, and a new copy has none.
        let pairs_change_positions = match contents {
            Contents::PairsOf(_) => map.peek(lua, |state| state.bimap().has_tombstones()),
            Contents::Reordered(_) => true,
        };
        if pairs_change_positions {
            journal::close_both(lua, map);
        }
        lua.atomically(|lua| self.install(lua, map, contents));
        Ok(())
    }

    #[expect(clippy::disallowed_methods, reason = "the pairs stay the same, or fill a new copy")]
    fn install(self, lua: &mut Atomic, map: Proxy, contents: Contents) {
        let Self { layout, block, anchors } = self;
        for side in Side::BOTH {
            if let Some(new_anchors) = anchors[side] {
                copy_anchors(lua, map, contents, side, new_anchors);
            }
        }
        map.0.replace_state(lua, Some(block), |lua, bytes| {
            let bimap = match contents {
                Contents::PairsOf(source) => {
                    let old = source.bimap(lua);
                    old.moved_to(layout, bytes, old.positions())
                }
                Contents::Reordered(order) => {
                    map.bimap(lua).moved_to(layout, bytes, order.iter().copied())
                }
            };
            let has_anchors = anchors.map(|anchors| anchors.is_some());
            map.state(lua).moved_to(bimap, has_anchors)
        });
        for side in Side::BOTH {
            if let Some(new_anchors) = anchors[side] {
                map.set_part(lua, Part::Anchors(side), Some(new_anchors.0));
            }
        }
        cache::withdraw_broken_lists(lua, map);
        cache::follow_anchors(lua, map);
    }
}

/// Fills the `new` anchors of one side of `map` with the objects of `contents`.
fn copy_anchors(lua: &mut Atomic, map: Proxy, contents: Contents, side: Side, new: Anchors) {
    match contents {
        Contents::PairsOf(source) => {
            let Some(old) = Anchors::of(lua, source, side) else { return };
            for (from, to) in source.bimap(lua).positions().zip(0..) {
                new.set(lua, to, old.at(from));
            }
        }
        Contents::Reordered(order) => {
            let Some(old) = Anchors::of(lua, map, side) else { return };
            for (&from, to) in order.iter().zip(0..) {
                new.set(lua, to, old.at(from));
            }
        }
    }
}
