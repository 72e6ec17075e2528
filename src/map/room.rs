//! Making room, and moving a map to new storage. Any allocation here may run a finalizer that
//! changes this very map, so each step looks at the map again before it takes effect.

use super::anchors::{self, Anchors};
use super::proxy::{Part, Proxy, State};
use super::{cache, journal};
use crate::bimap::{Bimap, BySide, Layout, Position, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Block, Lua, Table};

/// What a write is about to use.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub new_pairs: usize,
    /// The sides on which it stores objects.
    pub anchors: BySide<bool>,
}

impl Need {
    pub fn is_met(self, state: &State) -> bool {
        self.new_pairs <= state.bimap.room() && self.bare_side(state).is_none()
    }

    fn bare_side(self, state: &State) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.anchors[side] && !state.anchored[side])
    }
}

/// Takes a step towards `need`.
#[cold]
pub fn make(lua: &mut Lua, map: Proxy, need: Need) -> Result<()> {
    let (room, capacity, layout, bare_side) = map.peek(lua, |state @ State { bimap, .. }| {
        (bimap.room(), bimap.capacity(), bimap.layout_for(need.new_pairs), need.bare_side(state))
    });
    if need.new_pairs > room {
        match layout.ok_or(Error::TooManyPairs)? {
            layout if layout.capacity() == capacity => compact(lua, map),
            layout => _ = try_move(lua, map, map, layout, need),
        }
    } else if let Some(side) = bare_side {
        add_anchors(lua, map, side, capacity);
    }
    Ok(())
}

fn compact(lua: &mut Lua, map: Proxy) {
    journal::close_both(lua, map);
    lua.atomically(|lua| {
        cache::withdraw_lists(lua, map);
        Side::BOTH.into_iter().for_each(|side| anchors::compact(lua, map, side));
        map.change(lua, |state| {
            state.bimap.compact();
            state.writes += 1;
        });
    });
}

fn add_anchors(lua: &mut Lua, map: Proxy, side: Side, capacity: usize) {
    let anchors = Table::new(lua, capacity, 0);
    lua.atomically(|lua| {
        if !map.state(lua).anchored[side] && map.bimap(lua).capacity() == capacity {
            map.change(lua, |state| state.anchored[side] = true);
            map.set_part(lua, Part::Anchors(side), Some(anchors));
        }
    });
    lua.pop(1);
}

/// Gives `map` the pairs of `source`, which is the same map or one that `map` is an empty copy of,
/// in a new block. Returns false, and changes nothing, if a finalizer got in the way.
pub fn try_move(lua: &mut Lua, map: Proxy, source: Proxy, layout: Layout, need: Need) -> bool {
    let top = lua.top();
    let storage = Storage::new(lua, source, layout, need);
    let fits = source.peek(lua, |state| storage.holds(state, need));
    if fits {
        storage.adopt(lua, map, source, None);
    }
    lua.set_top(top);
    fits
}

/// Empties the map and lets go of its storage.
pub fn clear(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).demands[side].cache().is_some() {
            cache::withdraw(lua, map, side);
        }
    }
    map.0.rehouse(lua, None, |lua, _| {
        let old = map.state(lua);
        let bimap = Bimap::new(old.bimap.seed());
        State {
            bimap,
            anchored: BySide::default(),
            writes: old.writes + 1,
            demands: BySide::default(),
            ..*old
        }
    });
    for side in Side::BOTH {
        map.set_part(lua, Part::Anchors(side), None);
        journal::retire(lua, map, side);
    }
}

/// A zeroed block and empty anchors, on the stack, that no map uses yet.
pub struct Storage {
    layout: Layout,
    block: Block,
    anchors: BySide<Option<Table>>,
}

impl Storage {
    /// `[-0, +(1..3)]` Has anchors where `source` has or `need` wants them.
    pub fn new(lua: &mut Lua, source: Proxy, layout: Layout, need: Need) -> Self {
        let anchored = source.peek(lua, |state| state.anchored);
        let block = Block::new(lua, layout.bytes());
        let anchors = BySide::from_fn(|side| {
            (anchored[side] || need.anchors[side]).then(|| Table::new(lua, layout.capacity(), 0))
        });
        Self { layout, block, anchors }
    }

    pub fn holds(&self, source: &State, need: Need) -> bool {
        source.bimap.len() + need.new_pairs <= self.layout.capacity()
            && Side::BOTH
                .into_iter()
                .all(|side| self.anchors[side].is_some() || !source.anchored[side])
    }

    /// Becomes the storage of `map`, with the pairs of `source`, in their order or a new one.
    /// May raise, but runs no Lua code.
    pub fn adopt(self, lua: &mut Lua, map: Proxy, source: Proxy, order: Option<&[Position]>) {
        if order.is_some() || map.peek(lua, |state| state.bimap.has_tombstones()) {
            journal::close_both(lua, map);
        }
        lua.atomically(|lua| self.install(lua, map, source, order));
    }

    fn install(self, lua: &mut Atomic, map: Proxy, source: Proxy, order: Option<&[Position]>) {
        let Self { layout, block, anchors } = self;
        cache::withdraw_lists(lua, map);
        map.0.rehouse(lua, Some(block), |lua, bytes| {
            let bimap = match order {
                Some(order) => copy(lua, source, layout, bytes, anchors, order.iter().copied()),
                None => copy(lua, source, layout, bytes, anchors, source.bimap(lua).positions()),
            };
            let (old, anchored) = (map.state(lua), anchors.map(|anchors| anchors.is_some()));
            State { bimap, anchored, writes: old.writes + 1, ..*old }
        });
        for side in Side::BOTH.into_iter().filter(|&side| anchors[side].is_some()) {
            map.set_part(lua, Part::Anchors(side), anchors[side]);
        }
    }
}

fn copy<'block>(
    lua: &Atomic,
    source: Proxy,
    layout: Layout,
    block: &'block mut [u8],
    targets: BySide<Option<Table>>,
    order: impl Iterator<Item = Position> + Clone,
) -> Bimap<'block> {
    for side in Side::BOTH {
        if let Some(target) = targets[side] {
            anchors::copy(lua, source, side, Anchors(target), order.clone());
        }
    }
    source.bimap(lua).moved_to(layout, block, order)
}
