//! A map's storage in Lua's heap: the bimap's block, and the anchors of its objects.
//!
//! A token cannot keep a Lua object alive or give it back. So each side that holds objects has a
//! [`List`] as long as the bimap's capacity, with each object at its pair's position.

use std::ffi::c_int;
use std::slice;

use mlua::ffi;

use super::proxy::user_value;
use super::{Atomic, List, Lua, Proxy, Slot, State, Table, Type};
use crate::bimap::{BySide, Layout, Position, Side};

/// A zeroed block and lists of anchors, on the stack, that no map uses yet.
pub struct Storage {
    layout: Layout,
    block: *mut u8,
    slot: Slot,
    anchors: BySide<Option<List>>,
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
        let anchors = anchored.map(|anchored| anchored.then(|| List::new(lua, layout.capacity())));
        Self { layout, block, slot, anchors }
    }
}

impl State<'_> {
    pub fn is_anchored(&self, side: Side) -> bool {
        self.anchored[side]
    }
}

impl Proxy {
    /// `[-0, +1]` Pushes the anchors of `side`, or nil. `index` is where they will then stand.
    #[inline(always)]
    fn push_anchors(self, lua: &Atomic, side: Side, index: c_int) -> Option<List> {
        // SAFETY: `self` is a full userdata and the stack has room (rule 3); cannot raise.
        let its_type =
            Type(unsafe { ffi::lua_getiuservalue(lua.0, self.index, user_value::anchors(side)) });
        (its_type == Type::TABLE)
            .then(|| List { table: Table(index), len: self.state(lua).bimap.capacity() })
    }

    /// `[-0, +1]` Pushes the anchors of `side`, or nil.
    pub fn push_anchor_list(self, lua: &Atomic, side: Side) -> Option<List> {
        self.push_anchors(lua, side, lua.top().0 + 1)
    }

    /// `[-0, +2]` Pushes a scratch value, then what is anchored at `position`.
    /// The side must have anchors.
    #[inline(always)]
    pub fn push_anchored(self, lua: &Atomic, side: Side, position: Position) -> Type {
        self.push_anchors(lua, side, -1).expect("the side has anchors").push(lua, position)
    }

    /// `[-0, +(0|1)]` Anchors the value in `slot`, for which the side must have anchors, or with
    /// `None` releases what is anchored at `position`. May leave a scratch value.
    #[inline(always)]
    pub fn set_anchor(self, lua: &Atomic, side: Side, position: Position, slot: Option<Slot>) {
        if slot.is_some() || self.state(lua).anchored[side] {
            let anchors = self.push_anchors(lua, side, -2).expect("the side has anchors");
            lua.push_copy_or_nil(slot);
            anchors.set(lua, position);
        }
    }

    /// Takes empty `anchors` for `side`, unless it has some by now or the capacity has changed.
    pub fn offer_anchors(self, lua: &mut Atomic, side: Side, anchors: List) {
        let state = self.state(lua);
        if !state.anchored[side] && state.bimap.capacity() == anchors.len {
            self.change(lua, |state| state.anchored[side] = true);
            self.set_on_both(lua, user_value::anchors(side), Some(anchors.table.slot()));
        }
    }

    /// Makes this map a compacted copy of `source`, which may be itself, in `storage`.
    /// The storage must have room for the source's pairs, and anchors where the source has them.
    pub fn adopt(self, lua: &mut Atomic, storage: Storage, source: Self) {
        // SAFETY: the block is initialised and, as `storage` is consumed here, has no other
        // reference. Its slot keeps it alive until the user value below does.
        let block = unsafe { slice::from_raw_parts_mut(storage.block, storage.layout.bytes()) };
        let bimap = source.state(lua).bimap.moved_to(storage.layout, block);
        for side in Side::BOTH {
            if let Some(anchors) = storage.anchors[side] {
                source.copy_anchors(lua, side, anchors);
            }
        }
        // SAFETY: the block becomes a user value next, within this atomic section.
        unsafe { self.set_storage(lua, bimap, storage.anchors.map(|anchors| anchors.is_some())) };
        self.set_user_values(lua, Some(storage.slot), storage.anchors);
    }

    /// Empties the map and lets go of its storage.
    pub fn clear(self, lua: &mut Atomic) {
        self.change(lua, |state| {
            state.bimap.clear();
            state.anchored = BySide::default();
        });
        self.set_user_values(lua, None, BySide::default());
    }

    fn copy_anchors(self, lua: &Atomic, side: Side, target: List) {
        if let Some(anchors) = self.push_anchor_list(lua, side) {
            for ((old, _), new) in self.state(lua).bimap.tokens(side).zip(0..) {
                anchors.push(lua, old);
                target.set(lua, new);
            }
        }
        lua.pop(1);
    }

    fn set_user_values(self, lua: &Lua, block: Option<Slot>, anchors: BySide<Option<List>>) {
        self.set_on_both(lua, user_value::BLOCK, block);
        for side in Side::BOTH {
            self.set_on_both(
                lua,
                user_value::anchors(side),
                anchors[side].map(|list| list.table.slot()),
            );
        }
    }

    fn set_on_both(self, lua: &Lua, user_value: c_int, slot: Option<Slot>) {
        for proxy in [self, self.push_inverse(lua)] {
            lua.push_copy_or_nil(slot);
            // SAFETY: `proxy` is a full userdata and the value is on top (rule 3); cannot raise.
            unsafe { ffi::lua_setiuservalue(lua.0, proxy.index, user_value) };
        }
        lua.pop(1);
    }
}
