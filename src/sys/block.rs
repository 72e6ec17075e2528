//! Plain memory in Lua's heap.

use std::ptr;

use super::{Lua, Value, version};

/// A userdata whose bytes can be reached through this handle alone.
pub struct Block<'s> {
    pub(super) value: Value<'s>,
    pub(super) bytes: *mut [u8],
}

impl<'s> Block<'s> {
    /// A block of `len` zeroes, which is aligned for a 64-bit number.
    pub fn new(lua: &mut Lua<'s>, len: usize) -> Self {
        // SAFETY: pushes one value. The allocation may raise or run finalizers (rules 1 and 2).
        let start = unsafe { version::lua_newuserdatauv(lua.state, len, 0) }.cast::<u8>();
        // SAFETY: the userdata has the size that was asked for.
        unsafe { start.write_bytes(0, len) };
        Self { value: lua.claim(), bytes: ptr::slice_from_raw_parts_mut(start, len) }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the scope keeps the bytes alive (rule 3), and `self` is their only handle.
        unsafe { &mut *self.bytes }
    }
}
