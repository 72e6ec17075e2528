//! Lua's operators, and the other operations that obey metatables. Each may raise an error or run
//! any Lua code.

use std::ffi::CStr;
use std::ptr;

use mlua::ffi;

use super::{Lua, Type, Typed, Value};

impl<'s> Lua<'s> {
    /// A field of the value's metatable, if it has one. It is private, since it could give out a
    /// metamethod that must be called only by Lua (rule 4).
    pub(super) fn metafield(&mut self, value: Value, name: &CStr) -> Option<Value<'s>> {
        // SAFETY: pushes the field if it finds one, and works in the margin (rule 3). May raise or
        // run finalizers, as it makes the name (rules 1 and 2).
        let its_type = unsafe { ffi::luaL_getmetafield(self.state, value.slot, name.as_ptr()) };
        if its_type == ffi::LUA_TNIL { None } else { Some(self.claim()) }
    }

    pub fn has_metafield(&mut self, value: Value, name: &CStr) -> bool {
        self.nested(|lua| lua.metafield(value, name).is_some())
    }

    /// The `__pairs` field of the value's metatable, if it has one.
    pub fn pairs_metamethod(&mut self, value: Value) -> Option<Value<'s>> {
        self.metafield(value, c"__pairs")
    }

    /// `one < other`
    pub fn is_less(&mut self, one: Value, other: Value) -> bool {
        // SAFETY: the slots are valid (rule 3). May raise or run Lua code (rules 1 and 2).
        unsafe { ffi::lua_compare(self.state, one.slot, other.slot, ffi::LUA_OPLT) != 0 }
    }

    /// `#value`
    pub fn len(&mut self, value: Value) -> i64 {
        // SAFETY: as for `is_less`, and it works in the margin.
        unsafe { ffi::luaL_len(self.state, value.slot) }
    }

    /// `value[index]`
    pub fn index(&mut self, value: Value, index: i64) -> Typed<'s> {
        // SAFETY: as for `is_less`, and it pushes one value.
        let its_type = Type(unsafe { ffi::lua_geti(self.state, value.slot, index) });
        Typed::new(self.claim(), its_type)
    }

    /// `value.name`
    pub fn field(&mut self, value: Value, name: &CStr) -> Value<'s> {
        // SAFETY: as for `index`.
        unsafe { ffi::lua_getfield(self.state, value.slot, name.as_ptr()) };
        self.claim()
    }

    /// `tostring(value)`
    pub fn tostring(&mut self, value: Value) -> Value<'s> {
        // SAFETY: as for `index`, and it works in the margin.
        unsafe { ffi::luaL_tolstring(self.state, value.slot, ptr::null_mut()) };
        self.claim()
    }

    /// `one .. other`
    pub fn concat(&mut self, one: Value, other: Value) -> Value<'s> {
        self.push(one.into());
        self.push(other.into());
        // SAFETY: replaces the two on top with one. May raise or run Lua code (rules 1 and 2).
        unsafe { ffi::lua_concat(self.state, 2) };
        self.claim()
    }
}
