//! Raw access to tables. Even a method that may raise runs no finalizer, unless it says so.

use std::ffi::{c_int, c_void};

use mlua::ffi;

use super::{Lua, Slot, Type};

/// A slot known to hold a table.
#[derive(Clone, Copy)]
pub struct Table(pub(super) c_int);

/// A table key that no script can make. Only its address counts, so it is a `static`.
pub struct Key(#[expect(dead_code, reason = "gives each key an address of its own")] u8);

impl Key {
    pub const fn new() -> Self {
        Self(0)
    }

    pub(super) fn pointer(&'static self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }
}

impl Table {
    pub const REGISTRY: Self = Self(ffi::LUA_REGISTRYINDEX);

    /// With a `slot` relative to the top, it is good only until the next push.
    pub fn at(lua: &Lua, slot: Slot) -> Option<Self> {
        (lua.type_of(slot) == Type::TABLE).then_some(Self(slot.0))
    }

    /// `[-0, +1]` A table with room for a `sequence` and for `others`. May run finalizers.
    pub fn new(lua: &mut Lua, sequence: usize, others: usize) -> Self {
        let size = |count| c_int::try_from(count).unwrap_or(c_int::MAX);
        // SAFETY: the stack has room (rule 3). May raise or run finalizers (rules 1 and 2).
        unsafe { ffi::lua_createtable(lua.0, size(sequence), size(others)) };
        Self(lua.top().0)
    }

    /// `[-0, +1]` The global called `name`, read raw, as a strict host may trap unknown names.
    /// May run finalizers.
    pub fn push_global(lua: &mut Lua, name: &str) {
        Self::REGISTRY.push_item(lua, ffi::LUA_RIDX_GLOBALS);
        if let Some(globals) = Self::at(lua, lua.top()) {
            lua.push_string(name);
            globals.get(lua);
            lua.drop_under_top(1);
        }
    }

    /// `[-0, +(1|0)]` The metatable of any value. It is good only until the next push.
    pub fn push_metatable_of(lua: &Lua, slot: Slot) -> Option<Self> {
        // SAFETY: an acceptable index, and the stack has room (rule 3); cannot raise.
        (unsafe { ffi::lua_getmetatable(lua.0, slot.0) } != 0).then_some(Self(-1))
    }

    pub fn slot(self) -> Slot {
        Slot(self.0)
    }

    /// `[-1, +1]` Replaces a key with its value.
    pub fn get(self, lua: &Lua) -> Type {
        // SAFETY: `self` is a table and the key is on top (rule 3); cannot raise.
        Type(unsafe { ffi::lua_rawget(lua.0, self.0) })
    }

    /// `[-0, +1]`
    pub fn push_item(self, lua: &Lua, index: i64) -> Type {
        // SAFETY: `self` is a table and the stack has room (rule 3); cannot raise.
        Type(unsafe { ffi::lua_rawgeti(lua.0, self.0, index) })
    }

    /// `[-0, +1]`
    pub fn push_private(self, lua: &Lua, key: &'static Key) -> Type {
        // SAFETY: as for `push_item`.
        Type(unsafe { ffi::lua_rawgetp(lua.0, self.0, key.pointer()) })
    }

    /// `[-0, +(2|0)]` Pushes the first key and its value.
    pub fn push_first(self, lua: &Lua) -> bool {
        lua.push_nil();
        // SAFETY: as for `next`, which cannot raise for nil.
        unsafe { ffi::lua_next(lua.0, self.0) != 0 }
    }

    /// `[-1, +(2|0)]` Replaces a key with the next key and its value, as `next` does.
    pub fn next(self, lua: &mut Lua) -> bool {
        // SAFETY: `self` is a table, with a key on top and room for one more value (rule 3).
        // Raises if the table has lost the key (rule 2).
        unsafe { ffi::lua_next(lua.0, self.0) != 0 }
    }

    /// As `next`, for a key that the table has given since Lua code last ran.
    pub fn next_at_once(self, lua: &Lua) -> bool {
        // SAFETY: as for `next`, but the table still has the key, so it cannot raise.
        unsafe { ffi::lua_next(lua.0, self.0) != 0 }
    }

    /// `[-2, +0]` Stores a key and a value. May raise when the table must grow.
    pub fn set(self, lua: &mut Lua) {
        // SAFETY: `self` is a table, with key and value on top (rule 3). May raise (rule 2).
        unsafe { ffi::lua_rawset(lua.0, self.0) }
    }

    /// `[-1, +0]` May raise as `set` does.
    pub fn set_item(self, lua: &mut Lua, index: i64) {
        // SAFETY: `self` is a table and the value is on top (rule 3). May raise (rule 2).
        unsafe { ffi::lua_rawseti(lua.0, self.0, index) }
    }

    /// `[-1, +0]` May raise as `set` does.
    pub fn set_private(self, lua: &mut Lua, key: &'static Key) {
        // SAFETY: as for `set_item`.
        unsafe { ffi::lua_rawsetp(lua.0, self.0, key.pointer()) }
    }

    /// Stores what `push_value` pushes. May raise or run finalizers.
    pub fn set_field(self, lua: &mut Lua, name: &str, push_value: impl FnOnce(&mut Lua)) {
        lua.push_string(name);
        push_value(lua);
        self.set(lua);
    }

    /// `[-2, +0]` As `set`, for a key that has a place in the table.
    pub fn overwrite(self, lua: &Lua) {
        // SAFETY: as for `set`, but the key has a place, so nothing is allocated (rule 4).
        unsafe { ffi::lua_rawset(lua.0, self.0) }
    }

    /// `[-1, +0]` As `set_item`, for an index that has a place in the table.
    pub fn overwrite_item(self, lua: &Lua, index: i64) {
        // SAFETY: as for `set_item`, but nothing is allocated (rule 4).
        unsafe { ffi::lua_rawseti(lua.0, self.0, index) }
    }

    pub fn remove_item(self, lua: &Lua, index: i64) {
        // Lua 5.3 would make a place for a key that is absent.
        if self.push_item(lua, index) != Type::NIL {
            lua.push_nil();
            self.overwrite_item(lua, index);
        }
        lua.pop(1);
    }

    /// `[-1, +0]` The metatable is on top.
    pub fn set_metatable(self, lua: &Lua) {
        // SAFETY: both are tables (rule 3); cannot raise.
        unsafe { ffi::lua_setmetatable(lua.0, self.0) };
    }
}
