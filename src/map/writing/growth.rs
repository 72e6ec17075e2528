//! Growing and compacting a map. Any allocation here may run a finalizer that changes this very
//! map, so each step looks at the map again before it takes effect.

use crate::bimap::{Bimap, BySide, Layout, Position, Side};
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::state::State;
use crate::map::storage::{Anchors, Part, Proxy, anchors};
use crate::sys::{Atomic, Block, Lua, Table, Value};

/// What a write is about to use.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub new_pairs: usize,
    /// The sides on which it stores objects.
    pub anchors: BySide<bool>,
}

impl Need {
    pub fn is_met(self, state: &State) -> bool {
        self.new_pairs <= state.bimap().unused_capacity() && self.bare_side(state).is_none()
    }

    fn bare_side(self, state: &State) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.anchors[side] && !state.has_anchors(side))
    }
}

/// Takes a step towards `need`.
#[cold]
pub fn provide(lua: &mut Lua, map: Proxy, need: Need) -> Result<()> {
    let (unused, capacity, layout, bare_side) = map.peek(lua, |state| {
        let bimap = state.bimap();
        (
            bimap.unused_capacity(),
            bimap.capacity(),
            bimap.layout_for(need.new_pairs),
            need.bare_side(state),
        )
    });
    if need.new_pairs > unused {
        match layout.ok_or(Error::TooManyPairs)? {
            layout if layout.capacity() == capacity => lua.nested(|lua| compact(lua, map)),
            layout => _ = try_move(lua, map, map, layout, need),
        }
    } else if let Some(side) = bare_side {
        lua.nested(|lua| add_anchors(lua, map, side, capacity));
    }
    Ok(())
}

/// Lets an item that is appended to a list take the position `end` of a last item that was deleted,
/// so that each key is still its position plus one. If it returns true, look the change up again.
pub fn reclaim(lua: &mut Atomic, map: Proxy, end: Position) -> bool {
    // An open loop would take the new pair for one that it began with.
    let is_free = !journal::has_open_loop(lua, map);
    is_free.then(|| map.change(lua, |state| state.write().truncate(end))).is_some()
}

fn compact(lua: &mut Lua, map: Proxy) {
    journal::close_both(lua, map);
    lua.atomically(|lua| {
        Side::BOTH.into_iter().for_each(|side| anchors::compact(lua, map, side));
        map.change(lua, |state| state.write().compact());
        cache::withdraw_broken_lists(lua, map);
    });
}

fn add_anchors(lua: &mut Lua, map: Proxy, side: Side, capacity: usize) {
    let anchors = Table::new(lua, capacity, 0);
    lua.atomically(|lua| {
        if !map.state(lua).has_anchors(side) && map.bimap(lua).capacity() == capacity {
            map.change(lua, |state| state.gain_anchors(side));
            map.set_part(lua, Part::Anchors(side), Some(anchors));
        }
    });
}

/// Gives `map` the pairs of `source`, which is the same map or one that `map` is an empty copy of,
/// in a new block. Returns false, and changes nothing, if a finalizer got in the way.
pub fn try_move(lua: &mut Lua, map: Proxy, source: Proxy, layout: Layout, need: Need) -> bool {
    lua.nested(|lua| {
        let storage = Storage::new(lua, source, layout, need);
        let fits = source.peek(lua, |state| storage.holds(state, need));
        if fits {
            storage.adopt(lua, map, source, None);
        }
        fits
    })
}

/// Empties the map and lets go of its storage.
pub fn clear(lua: &mut Lua, map: Proxy) -> Result<()> {
    map.check_writable(lua)?;
    lua.atomically(|lua| {
        for side in Side::BOTH {
            if map.state(lua).cache(side).is_some() {
                cache::withdraw(lua, map, side, true);
            }
            map.set_part(lua, Part::Anchors(side), None);
            journal::retire(lua, map, side);
        }
        map.0.rehouse(lua, None, |lua, _| map.state(lua).cleared());
    });
    Ok(())
}

/// A zeroed block and empty anchors that no map uses yet.
pub struct Storage<'s> {
    layout: Layout,
    block: Block<'s>,
    anchors: BySide<Option<Table<'s>>>,
    /// For the caches, which cannot make a string when they need it.
    index_name: Value<'s>,
}

impl<'s> Storage<'s> {
    /// Has anchors where `source` has or `need` wants them.
    pub fn new(lua: &mut Lua<'s>, source: Proxy, layout: Layout, need: Need) -> Self {
        let anchored = source.peek(lua, |state| BySide::from_fn(|side| state.has_anchors(side)));
        let block = Block::new(lua, layout.bytes());
        let anchors = BySide::from_fn(|side| {
            (anchored[side] || need.anchors[side]).then(|| Table::new(lua, layout.capacity(), 0))
        });
        Self { layout, block, anchors, index_name: lua.string("__index") }
    }

    pub fn holds(&self, source: &State, need: Need) -> bool {
        source.bimap().len() + need.new_pairs <= self.layout.capacity()
            && Side::BOTH
                .into_iter()
                .all(|side| self.anchors[side].is_some() || !source.has_anchors(side))
    }

    /// Becomes the storage of `map`, with the pairs of `source`, in their order or a new one.
    /// May raise, but runs no Lua code.
    pub fn adopt(self, lua: &mut Lua, map: Proxy, source: Proxy, order: Option<&[Position]>) {
        if order.is_some() || map.peek(lua, |state| state.bimap().has_tombstones()) {
            journal::close_both(lua, map);
        }
        lua.atomically(|lua| self.install(lua, map, source, order));
    }

    fn install(self, lua: &mut Atomic, map: Proxy, source: Proxy, order: Option<&[Position]>) {
        let Self { layout, block, anchors, index_name } = self;
        let moves =
            BySide::from_fn(|side| Anchors::of(lua, source, side).zip(anchors[side].map(Anchors)));
        map.0.rehouse(lua, Some(block), |lua, bytes| {
            let bimap = source.bimap(lua);
            let bimap = match order {
                Some(order) => copy(lua, bimap, layout, bytes, moves, order.iter().copied()),
                None => copy(lua, bimap, layout, bytes, moves, bimap.positions()),
            };
            map.state(lua).moved_to(bimap, anchors.map(|anchors| anchors.is_some()))
        });
        for side in Side::BOTH.into_iter().filter(|&side| anchors[side].is_some()) {
            map.set_part(lua, Part::Anchors(side), anchors[side]);
        }
        cache::withdraw_broken_lists(lua, map);
        cache::follow_anchors(lua, map, index_name);
    }
}

/// Packs the pairs into `block`, in `order`, and each side's old anchors into its new ones.
fn copy<'block>(
    lua: &Atomic,
    bimap: &Bimap,
    layout: Layout,
    block: &'block mut [u8],
    anchors: BySide<Option<(Anchors, Anchors)>>,
    order: impl Iterator<Item = Position> + Clone,
) -> Bimap<'block> {
    for (old, new) in Side::BOTH.into_iter().filter_map(|side| anchors[side]) {
        order.clone().zip(0..).for_each(|(from, to)| new.set(lua, to, old.at(from)));
    }
    bimap.moved_to(layout, block, order)
}
