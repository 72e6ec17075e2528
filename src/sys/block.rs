//! Plain memory in Lua's heap.

use std::slice;

use super::{Lua, Slot, version};

/// A slot known to hold a userdata whose bytes no one else can reach.
pub struct Block {
    pub(super) slot: Slot,
    pub(super) bytes: *mut [u8],
}

impl Block {
    /// `[-0, +1]` Zeroed, and aligned for a 64-bit number.
    pub fn new(lua: &mut Lua, len: usize) -> Self {
        // SAFETY: the stack has room (rule 3). The allocation may raise or run finalizers
        // (rules 1 and 2); once it returns, the block has the size asked for.
        let bytes = unsafe {
            let start = version::lua_newuserdatauv(lua.0, len, 0).cast::<u8>();
            start.write_bytes(0, len);
            slice::from_raw_parts_mut(start, len)
        };
        Self { slot: lua.top(), bytes }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the slot keeps the bytes alive (rule 3), and `self` is their only handle.
        unsafe { &mut *self.bytes }
    }
}
