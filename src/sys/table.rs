//! Raw access to tables.

use std::ffi::c_int;

use mlua::ffi;

use super::{Lua, Slot, Type};

/// A slot known to hold a table.
#[derive(Clone, Copy)]
pub struct Table(pub(super) c_int);

impl Table {
    /// `slot` must not be relative to the top.
    pub fn at(lua: &Lua, slot: Slot) -> Option<Self> {
        (lua.type_of(slot) == Type::TABLE).then_some(Self(slot.0))
    }

    /// `[-0, +1]` A table with room for a `sequence` and for `others`.
    pub fn new(lua: &mut Lua, sequence: usize, others: usize) -> Self {
        let size = |count| c_int::try_from(count).unwrap_or(c_int::MAX);
        // SAFETY: the stack has room (rule 3). May raise or run finalizers (rules 1 and 2).
        unsafe { ffi::lua_createtable(lua.0, size(sequence), size(others)) };
        Self(lua.top().0)
    }

    /// `[-0, +1]` The global called `name`, read raw, as a strict host may trap unknown names.
    pub fn push_global(lua: &mut Lua, name: &str) {
        Self(ffi::LUA_REGISTRYINDEX).push_item(lua, ffi::LUA_RIDX_GLOBALS);
        if let Some(globals) = Self::at(lua, lua.top()) {
            lua.push_string(name);
            // SAFETY: `globals` is a table and the key is on top; cannot raise.
            unsafe { ffi::lua_rawget(lua.0, globals.0) };
            lua.drop_under_top(1);
        }
    }

    pub fn slot(self) -> Slot {
        Slot(self.0)
    }

    /// `[-0, +1]`
    pub fn push_item(self, lua: &Lua, index: i64) -> Type {
        // SAFETY: `self` is a table and the stack has room (rule 3); cannot raise.
        Type(unsafe { ffi::lua_rawgeti(lua.0, self.0, index) })
    }

    /// `[-1, +0]` May raise when the table must grow, but runs no finalizer.
    pub fn set_item(self, lua: &mut Lua, index: i64) {
        // SAFETY: `self` is a table and the value is on top (rule 3). May raise (rule 2).
        unsafe { ffi::lua_rawseti(lua.0, self.0, index) }
    }

    /// `[-2, +0]` Stores a key and a value. May raise as `set_item` does.
    pub fn set(self, lua: &mut Lua) {
        // SAFETY: `self` is a table, with key and value on top (rule 3). May raise (rule 2).
        unsafe { ffi::lua_rawset(lua.0, self.0) }
    }

    /// `[-1, +(2|0)]` Replaces a key with the next key and its value, as `next` does.
    pub fn next(self, lua: &mut Lua) -> bool {
        // SAFETY: `self` is a table, with a key on top and room for one more value (rule 3).
        // Raises if the table has lost the key (rule 2).
        unsafe { ffi::lua_next(lua.0, self.0) != 0 }
    }
}
