//! Making room: the only part of a write that allocates.

use crate::bimap::{BySide, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, List, Lua, Proxy, Storage};

/// What a write is about to use.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub new_pairs: usize,
    /// The sides on which it stores objects.
    pub anchors: BySide<bool>,
}

/// How a try at a write ended. `Err` means that it changed nothing, and needs room first.
pub type Attempt<T> = std::result::Result<T, Need>;

impl Proxy {
    #[inline(always)]
    pub fn check_writable(self, lua: &Atomic) -> Result<()> {
        if self.state(lua).frozen { Err(Error::Frozen) } else { Ok(()) }
    }

    /// Repeats `attempt`, making the room that it asks for, until it goes through. Finalizers may
    /// run between tries, so each must look at the map afresh.
    #[inline(always)]
    pub fn with_room<T>(
        self,
        lua: &mut Lua,
        mut attempt: impl FnMut(&mut Atomic) -> Result<Attempt<T>>,
    ) -> Result<T> {
        loop {
            match lua.atomically(&mut attempt)? {
                Ok(done) => return Ok(done),
                Err(need) => self.make_room(lua, need)?,
            }
        }
    }

    #[inline(always)]
    pub fn has_room(self, lua: &Atomic, need: Need) -> bool {
        need.new_pairs <= self.bimap(lua).room() && self.side_without_anchors(lua, need).is_none()
    }

    #[inline(always)]
    fn side_without_anchors(self, lua: &Atomic, need: Need) -> Option<Side> {
        Side::BOTH
            .into_iter()
            .find(|&side| need.anchors[side] && !self.state(lua).is_anchored(side))
    }

    /// Works towards `need`. Moves pairs only in order to add some, as a move disturbs traversals.
    #[cold]
    pub fn make_room(self, lua: &mut Lua, need: Need) -> Result<()> {
        let (room, capacity, bare_side) = lua.atomically(|lua| {
            Ok((
                self.bimap(lua).room(),
                self.bimap(lua).capacity(),
                self.side_without_anchors(lua, need),
            ))
        })?;
        if need.new_pairs > room {
            self.try_copy_from(lua, self, need)?;
        } else if let Some(side) = bare_side {
            let anchors = List::new(lua, capacity);
            lua.atomically(|lua| {
                self.offer_anchors(lua, side, anchors);
                Ok(())
            })?;
            lua.pop(1);
        }
        Ok(())
    }

    /// Makes this map a copy of `source` with room for `need`. Returns false, and changes
    /// nothing, if a finalizer made the source outgrow the new storage.
    pub fn try_copy_from(self, lua: &mut Lua, source: Self, need: Need) -> Result<bool> {
        let (layout, anchors) = lua.atomically(|lua| {
            let layout = source.bimap(lua).layout_for(need.new_pairs).ok_or(Error::TooManyPairs)?;
            Ok((
                layout,
                BySide::from_fn(|side| need.anchors[side] || source.state(lua).is_anchored(side)),
            ))
        })?;
        let top = lua.top();
        let storage = Storage::new(lua, layout, anchors);
        lua.atomically(|lua| {
            let fits = source.bimap(lua).len() + need.new_pairs <= layout.capacity()
                && Side::BOTH
                    .into_iter()
                    .all(|side| anchors[side] || !source.state(lua).is_anchored(side));
            if fits {
                self.adopt(lua, storage, source);
            }
            lua.set_top(top);
            Ok(fits)
        })
    }
}
