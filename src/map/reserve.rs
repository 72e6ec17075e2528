//! Making room: the only part of a write that allocates.

use crate::bimap::{BySide, Side};
use crate::error::{Error, Result};
use crate::sys::{Lua, Proxy, State, Storage};

/// What a write is about to use.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub new_pairs: usize,
    /// The sides on which it stores objects.
    pub anchors: BySide<bool>,
}

impl Need {
    fn missing_anchors(self, state: &State) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.anchors[side] && !state.is_anchored(side))
    }
}

impl Proxy {
    #[inline(always)]
    pub fn check_writable(self, lua: &Lua) -> Result<()> {
        if self.read(lua, |state| state.frozen)? { Err(Error::Frozen) } else { Ok(()) }
    }

    /// Returns true if the map can take `need` as it stands. Otherwise works towards that and
    /// returns false: finalizers may have run, so the caller must look at the map again.
    #[inline(always)]
    pub fn reserve(self, lua: &mut Lua, need: Need) -> Result<bool> {
        self.check_writable(lua)?;
        let is_met = self.read(lua, |state| {
            need.new_pairs <= state.bimap.room() && need.missing_anchors(state).is_none()
        })?;
        if !is_met {
            self.make_room(lua, need)?;
        }
        Ok(is_met)
    }

    /// Moves pairs only in order to add some, since a move disturbs traversals.
    #[cold]
    fn make_room(self, lua: &mut Lua, need: Need) -> Result<()> {
        match self.read(lua, |state| {
            (need.new_pairs <= state.bimap.room(), need.missing_anchors(state))
        })? {
            (true, Some(side)) => self.add_anchors(lua, side),
            _ => self.try_copy_from(lua, self, need).map(drop),
        }
    }

    /// Makes this map a copy of `source` with room for `need`. Returns false, and changes
    /// nothing, if a finalizer made the source outgrow the new storage.
    pub fn try_copy_from(self, lua: &mut Lua, source: Self, need: Need) -> Result<bool> {
        let anchors =
            |state: &State| BySide::from_fn(|side| need.anchors[side] || state.is_anchored(side));
        let (layout, anchored) =
            source.read(lua, |state| (state.bimap.layout_for(need.new_pairs), anchors(state)))?;
        let layout = layout.ok_or(Error::TooManyPairs)?;

        let top = lua.top();
        let storage = Storage::new(lua, layout, anchored);
        self.check_writable(lua)?;
        let fits = source.read(lua, |state| {
            state.bimap.len() + need.new_pairs <= layout.capacity()
                && Side::BOTH.into_iter().all(|side| anchored[side] || !state.is_anchored(side))
        })?;
        if fits {
            self.adopt(lua, storage, source)?;
        }
        lua.set_top(top);
        Ok(fits)
    }
}
