//! The stack of a Rust host, for work so short that a protected call would be most of its cost.
//!
//! This is the one user of mlua's `RawLua`, which is public but left out of mlua's documentation.

use mlua::state::RawLua;
use mlua::{FromLua, IntoLua, ffi};

use super::{Atomic, Lua, Slot};

/// Drops all that was pushed when it goes. Nothing here raises, so that is sure to happen.
pub struct HostStack<'lua> {
    raw: &'lua RawLua,
    lua: Atomic,
    base: Slot,
}

impl HostStack<'_> {
    /// Lends `work` as many free slots as a C function has.
    #[inline]
    pub fn with<R>(
        lua: &mlua::Lua,
        work: impl FnOnce(&mut HostStack) -> mlua::Result<R>,
    ) -> mlua::Result<R> {
        lua.exec_raw_lua(|raw| {
            // SAFETY: mlua holds its lock on the state. This neither raises nor runs finalizers.
            if unsafe { ffi::lua_checkstack(raw.state(), ffi::LUA_MINSTACK) } == 0 {
                return Err(mlua::Error::StackError);
            }
            let lua = Atomic(Lua(raw.state()));
            work(&mut HostStack { raw, base: lua.top(), lua })
        })
    }

    /// `[-0, +1]`
    #[inline]
    pub fn push(&mut self, value: impl IntoLua) -> mlua::Result<Slot> {
        // SAFETY: the stack has room (rule 3), and mlua returns its errors. The conversion may run
        // Lua code, but `self` is borrowed, so no section is open (rule 1).
        unsafe { self.raw.push(value) }.map(|()| self.lua.top())
    }

    /// Converts the value in `slot`. After an error, a scratch value may be left.
    #[inline]
    pub fn get<T: FromLua>(&mut self, slot: Slot) -> mlua::Result<T> {
        self.lua.push_copy(slot);
        // SAFETY: as for `push`, and the value is on top.
        unsafe { self.raw.pop() }
    }

    /// Opens a section, which lasts while `self` is borrowed. A panic goes on to the host.
    pub fn atomic(&mut self) -> &mut Atomic {
        &mut self.lua
    }
}

impl Drop for HostStack<'_> {
    fn drop(&mut self) {
        self.lua.set_top(self.base);
    }
}
