//! Plain memory in Lua's heap.

use std::slice;

use super::{Lua, Value, version};

/// A userdata whose bytes no one else can reach.
pub struct Block<'s> {
    pub(super) value: Value<'s>,
    pub(super) bytes: *mut [u8],
}

impl<'s> Block<'s> {
    /// Zeroed, and aligned for a 64-bit number.
    pub fn new(lua: &mut Lua<'s>, len: usize) -> Self {
        // SAFETY: pushes one value. The allocation may raise or run finalizers (rules 1 and 2);
        // once it returns, the block has the size asked for.
        let (value, bytes) = lua.adopt(|lua| unsafe {
            let start = version::lua_newuserdatauv(lua.state, len, 0).cast::<u8>();
            start.write_bytes(0, len);
            slice::from_raw_parts_mut(start, len)
        });
        Self { value, bytes }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the scope keeps the bytes alive (rule 3), and `self` is their only handle.
        unsafe { &mut *self.bytes }
    }
}
