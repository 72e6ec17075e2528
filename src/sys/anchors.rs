//! A map's storage in Lua's heap: the bimap's block, and the anchors of its values.
//!
//! A token cannot keep a Lua object alive or give it back, so each side that holds objects has a
//! table with the object of every pair at the pair's position. That table is created with the
//! bimap's capacity and never grows, so a store into it cannot fail.

use std::ffi::c_int;
use std::slice;

use mlua::ffi;

use super::proxy::user_value;
use super::{Lua, Proxy, Slot, State, Table, Type};
use crate::bimap::{BySide, Layout, Position, Side};
use crate::error::Result;

/// A zeroed block and tables of anchors, on the stack, that no map uses yet.
pub struct Storage {
    layout: Layout,
    block: *mut u8,
    slot: Slot,
    anchors: BySide<Option<Table>>,
}

fn item(position: Position) -> i64 {
    i64::from(position) + 1
}

impl Storage {
    /// `[-0, +(1..3)]`
    pub fn new(lua: &mut Lua, layout: Layout, anchored: BySide<bool>) -> Self {
        // SAFETY: the stack has room (rule 3). The allocation may raise or run finalizers
        // (rules 1 and 2); once it returns, the block has the size asked for.
        let block = unsafe {
            let block = ffi::lua_newuserdatauv(lua.0, layout.bytes(), 0).cast::<u8>();
            block.write_bytes(0, layout.bytes());
            block
        };
        let slot = lua.top();
        let anchors =
            anchored.map(|anchored| anchored.then(|| Table::new(lua, layout.capacity(), 0)));
        Self { layout, block, slot, anchors }
    }
}

impl State<'_> {
    pub fn is_anchored(&self, side: Side) -> bool {
        self.anchored[side]
    }
}

impl Proxy {
    /// `[-0, +1]` Pushes the anchors of `side`, or nil.
    fn push_anchors(self, lua: &Lua, side: Side) -> bool {
        // SAFETY: `self` is a full userdata and the stack has room (rule 3); cannot raise.
        Type(unsafe { ffi::lua_getiuservalue(lua.0, self.index, user_value::anchors(side)) })
            == Type::TABLE
    }

    /// `[-0, +2]` Pushes a scratch value, then the object anchored at `position`.
    #[inline(always)]
    pub fn push_anchored(self, lua: &Lua, side: Side, position: Position) {
        if self.push_anchors(lua, side) {
            Table(Slot::TOP.0).push_item(lua, item(position));
        } else {
            lua.push_nil();
        }
    }

    /// `[-0, +1]` Anchors the value in `slot`, or with `None` releases what is anchored there.
    /// Leaves a scratch value. `position` must be within the capacity.
    #[inline(always)]
    pub fn set_anchor(self, lua: &mut Lua, side: Side, position: Position, slot: Option<Slot>) {
        if self.push_anchors(lua, side) {
            slot.map_or_else(|| lua.push_nil(), |slot| lua.push_copy(slot));
            Table(-2).set_item(lua, item(position));
        }
    }

    /// Gives `side` a table of anchors, unless a finalizer moves the map or does so first.
    pub fn add_anchors(self, lua: &mut Lua, side: Side) -> Result<()> {
        let capacity = self.read(lua, |state| state.bimap.capacity())?;
        let anchors = Table::new(lua, capacity, 0);
        let fits = |state: &State| !state.anchored[side] && state.bimap.capacity() == capacity;
        if self.read(lua, fits)? {
            self.write(lua, |state| state.anchored[side] = true)?;
            self.set_on_both(lua, user_value::anchors(side), Some(anchors.slot()));
        }
        lua.pop(1);
        Ok(())
    }

    /// Makes this map a compacted copy of `source`, which may be itself, in `storage`.
    /// The storage must have room for the source's pairs, and anchors where the source has them.
    pub fn adopt(self, lua: &mut Lua, storage: Storage, source: Self) -> Result<()> {
        // SAFETY: the block is initialised and, as `storage` is consumed here, has no other
        // reference. Its slot keeps it alive until the user value below does.
        let block = unsafe { slice::from_raw_parts_mut(storage.block, storage.layout.bytes()) };
        let bimap = source.read(lua, |state| state.bimap.moved_to(storage.layout, block))?;
        for side in Side::BOTH {
            if let Some(anchors) = storage.anchors[side] {
                source.copy_anchors(lua, side, anchors)?;
            }
        }
        // SAFETY: the block becomes a user value next, and no Lua code can run before that.
        unsafe { self.set_storage(lua, bimap, storage.anchors.map(|anchors| anchors.is_some())) };
        self.set_user_values(lua, Some(storage.slot), storage.anchors);
        Ok(())
    }

    /// Empties the map and lets go of its storage.
    pub fn clear(self, lua: &mut Lua) -> Result<()> {
        self.write(lua, |state| {
            state.bimap.clear();
            state.anchored = BySide::default();
        })?;
        self.set_user_values(lua, None, BySide::default());
        Ok(())
    }

    /// `target` must have room for every pair, as `moved_to` has just checked.
    fn copy_anchors(self, lua: &Lua, side: Side, target: Table) -> Result<()> {
        if self.push_anchors(lua, side) {
            self.read(lua, |state| {
                for ((old, _), new) in state.bimap.tokens(side).zip(0..) {
                    Table(Slot::TOP.0).push_item(lua, item(old));
                    // SAFETY: `target` is a table and the value is on top (rule 3). The item is
                    // within the size it was created with, so nothing is allocated or raised.
                    unsafe { ffi::lua_rawseti(lua.0, target.0, item(new)) };
                }
            })?;
        }
        lua.pop(1);
        Ok(())
    }

    fn set_user_values(self, lua: &Lua, block: Option<Slot>, anchors: BySide<Option<Table>>) {
        self.set_on_both(lua, user_value::BLOCK, block);
        for side in Side::BOTH {
            self.set_on_both(lua, user_value::anchors(side), anchors[side].map(Table::slot));
        }
    }

    fn set_on_both(self, lua: &Lua, user_value: c_int, slot: Option<Slot>) {
        for proxy in [self, self.push_inverse(lua)] {
            slot.map_or_else(|| lua.push_nil(), |slot| lua.push_copy(slot));
            // SAFETY: `proxy` is a full userdata and the value is on top (rule 3); cannot raise.
            unsafe { ffi::lua_setiuservalue(lua.0, proxy.index, user_value) };
        }
        lua.pop(1);
    }
}
