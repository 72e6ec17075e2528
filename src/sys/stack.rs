//! Reading, pushing and dropping plain values.

use std::ffi::{CStr, c_int};
use std::{ptr, slice};

use mlua::ffi;

use super::version;

/// The stack of the running C function. Only a call from Lua, or a host that has locked its state,
/// makes one, so it is valid.
pub struct Lua(pub(super) *mut ffi::lua_State);

/// An index into the stack.
#[derive(Clone, Copy, Debug)]
pub struct Slot(pub(super) c_int);

impl Slot {
    /// Whatever was pushed last.
    pub const TOP: Self = Self(-1);

    /// Counted from 1, as arguments are.
    pub const fn at(index: u8) -> Self {
        Self(index as c_int)
    }

    pub const fn upvalue(index: u8) -> Self {
        Self(ffi::lua_upvalueindex(index as c_int))
    }

    /// `self` must not be relative to the top.
    pub const fn above(self, distance: u8) -> Self {
        Self(self.0 + distance as c_int)
    }

    /// `self` must not be relative to the top.
    pub const fn below(self, distance: u8) -> Self {
        Self(self.0 - distance as c_int)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type(pub(super) c_int);

impl Type {
    /// The type of an argument that was not passed.
    pub const NONE: Self = Self(ffi::LUA_TNONE);
    pub const NIL: Self = Self(ffi::LUA_TNIL);
    pub const BOOLEAN: Self = Self(ffi::LUA_TBOOLEAN);
    pub const LIGHT_USERDATA: Self = Self(ffi::LUA_TLIGHTUSERDATA);
    pub const NUMBER: Self = Self(ffi::LUA_TNUMBER);
    pub const STRING: Self = Self(ffi::LUA_TSTRING);
    pub const TABLE: Self = Self(ffi::LUA_TTABLE);
    pub const FUNCTION: Self = Self(ffi::LUA_TFUNCTION);
    pub const USERDATA: Self = Self(ffi::LUA_TUSERDATA);
    pub const THREAD: Self = Self(ffi::LUA_TTHREAD);

    /// From 1 to 8 for a value that is not nil.
    pub const fn code(self) -> u8 {
        self.0 as u8
    }

    pub fn is_collectable(self) -> bool {
        self.0 >= ffi::LUA_TSTRING
    }

    pub fn is_nil(self) -> bool {
        self == Self::NIL || self == Self::NONE
    }
}

impl Lua {
    pub fn type_of(&self, slot: Slot) -> Type {
        // SAFETY: reads an acceptable index (rule 3) and cannot raise.
        Type(unsafe { ffi::lua_type(self.0, slot.0) })
    }

    pub fn is_truthy(&self, slot: Slot) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_toboolean(self.0, slot.0) != 0 }
    }

    pub fn is_integer(&self, slot: Slot) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_isinteger(self.0, slot.0) != 0 }
    }

    /// Converts nothing.
    pub fn as_integer(&self, slot: Slot) -> Option<i64> {
        // SAFETY: as for `type_of`; the flag may be null.
        self.is_integer(slot)
            .then(|| unsafe { ffi::lua_tointegerx(self.0, slot.0, ptr::null_mut()) })
    }

    pub fn is_c_function(&self, slot: Slot) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_iscfunction(self.0, slot.0) != 0 }
    }

    pub fn raw_equal(&self, one: Slot, other: Slot) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_rawequal(self.0, one.0, other.0) != 0 }
    }

    /// Also converts a float with an integer value, and a numeric string.
    pub fn to_integer(&self, slot: Slot) -> Option<i64> {
        let mut converted = 0;
        // SAFETY: as for `type_of`; `converted` outlives the call.
        let integer = unsafe { ffi::lua_tointegerx(self.0, slot.0, &raw mut converted) };
        (converted != 0).then_some(integer)
    }

    pub fn to_float(&self, slot: Slot) -> f64 {
        // SAFETY: as for `type_of`; the flag may be null.
        unsafe { ffi::lua_tonumberx(self.0, slot.0, ptr::null_mut()) }
    }

    /// Tells apart the live objects of one type, without touching their memory. Zero for a
    /// value that is neither an object nor a light userdata.
    pub fn address(&self, slot: Slot) -> usize {
        // SAFETY: as for `type_of`.
        unsafe { version::lua_topointer(self.0, slot.0) }.addr()
    }

    pub fn raw_len(&self, slot: Slot) -> usize {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_rawlen(self.0, slot.0) }
    }

    /// The bytes of a string; empty for any other value.
    pub fn bytes(&self, slot: Slot) -> &[u8] {
        if self.type_of(slot) != Type::STRING {
            return &[];
        }
        let mut len = 0;
        // SAFETY: a string needs no conversion, so nothing is allocated. It is freed only by a
        // collection, and none can run while `self` is borrowed (rule 1).
        unsafe {
            let start = ffi::lua_tolstring(self.0, slot.0, &raw mut len);
            slice::from_raw_parts(start.cast(), len)
        }
    }

    /// The slot of the last value, by an index that later pushes do not change.
    pub fn top(&self) -> Slot {
        // SAFETY: cannot fail.
        Slot(unsafe { ffi::lua_gettop(self.0) })
    }

    /// Drops the values above `slot`, or fills up to it with nil.
    pub fn set_top(&self, slot: Slot) {
        // SAFETY: the slot is within the frame (rule 3). No slot is ever marked to be closed, so
        // no Lua code runs.
        unsafe { ffi::lua_settop(self.0, slot.0) }
    }

    pub fn pop(&self, count: u8) {
        self.set_top(Slot(-1 - c_int::from(count)));
    }

    /// `[-count, +0]` Drops values from under the top one.
    pub fn drop_under_top(&self, count: u8) {
        if count > 0 {
            self.copy(Slot::TOP, Slot(-1 - c_int::from(count)));
            self.pop(count);
        }
    }

    pub fn copy(&self, from: Slot, to: Slot) {
        // SAFETY: both slots are valid (rule 3); cannot raise.
        unsafe { ffi::lua_copy(self.0, from.0, to.0) }
    }

    /// `slot` must not be relative to the top.
    pub fn swap_with_top(&self, slot: Slot) {
        self.push_copy(slot);
        self.copy(Slot(-2), slot);
        self.drop_under_top(1);
    }

    /// `[-1, +0]`
    pub fn pop_into(&self, slot: Slot) {
        self.copy(Slot::TOP, slot);
        self.pop(1);
    }

    /// `[-0, +1]`
    pub fn push_copy_or_nil(&self, slot: Option<Slot>) {
        slot.map_or_else(|| self.push_nil(), |slot| self.push_copy(slot));
    }

    /// `[-0, +1]`
    pub fn push_copy(&self, slot: Slot) {
        // SAFETY: the slot is valid and the stack has room (rule 3); nothing is allocated.
        unsafe { ffi::lua_pushvalue(self.0, slot.0) }
    }

    /// `[-0, +1]`
    pub fn push_nil(&self) {
        // SAFETY: the stack has room (rule 3); nothing is allocated.
        unsafe { ffi::lua_pushnil(self.0) }
    }

    /// `[-0, +1]`
    pub fn push_boolean(&self, boolean: bool) {
        // SAFETY: as for `push_nil`.
        unsafe { ffi::lua_pushboolean(self.0, boolean.into()) }
    }

    /// `[-0, +1]`
    pub fn push_integer(&self, integer: i64) {
        // SAFETY: as for `push_nil`.
        unsafe { ffi::lua_pushinteger(self.0, integer) }
    }

    /// `[-0, +1]`
    pub fn push_float(&self, float: f64) {
        // SAFETY: as for `push_nil`.
        unsafe { ffi::lua_pushnumber(self.0, float) }
    }

    /// `[-0, +1]`
    pub fn push_string(&mut self, text: impl AsRef<[u8]> + Copy) {
        let bytes = text.as_ref();
        // SAFETY: the stack has room (rule 3), and Lua copies the bytes. May raise (rule 2).
        unsafe { ffi::lua_pushlstring(self.0, bytes.as_ptr().cast(), bytes.len()) };
    }

    /// `[-0, +1]` Formats without Rust's heap, where a failure would abort the host.
    /// A text longer than any of ours is cut short.
    pub fn push_formatted(&mut self, text: std::fmt::Arguments) {
        let mut buffer = [0; 128];
        let mut rest = buffer.as_mut_slice();
        let _ = std::io::Write::write_fmt(&mut rest, text);
        let unused = rest.len();
        self.push_string(buffer.get(..buffer.len() - unused).unwrap_or_default());
    }

    /// `[-0, +(0|1)]` Pushes a field of the value's metatable, if it has one.
    pub fn push_metafield(&mut self, slot: Slot, name: &CStr) -> bool {
        // SAFETY: needs two free slots (rule 3). May raise, as it pushes the name (rule 2).
        unsafe { ffi::luaL_getmetafield(self.0, slot.0, name.as_ptr()) != ffi::LUA_TNIL }
    }

    pub fn has_metafield(&mut self, slot: Slot, name: &CStr) -> bool {
        let found = self.push_metafield(slot, name);
        self.pop(found.into());
        found
    }

    pub fn has_metatable(&self, slot: Slot) -> bool {
        // SAFETY: the stack has room (rule 3); cannot raise.
        let found = unsafe { ffi::lua_getmetatable(self.0, slot.0) != 0 };
        self.pop(found.into());
        found
    }

    /// `one < other`, with metamethods.
    pub fn is_less(&mut self, one: Slot, other: Slot) -> bool {
        // SAFETY: the slots are valid (rule 3). May raise or run Lua code (rules 1 and 2).
        unsafe { ffi::lua_compare(self.0, one.0, other.0, ffi::LUA_OPLT) != 0 }
    }

    /// `#value`, with metamethods.
    pub fn len(&mut self, slot: Slot) -> i64 {
        // SAFETY: the slot is valid (rule 3). May raise or run Lua code (rules 1 and 2).
        unsafe { ffi::luaL_len(self.0, slot.0) }
    }

    /// `[-0, +1]` `value[index]`, with metamethods.
    pub fn push_element(&mut self, slot: Slot, index: i64) -> Type {
        // SAFETY: as for `len`; the stack has room.
        Type(unsafe { ffi::lua_geti(self.0, slot.0, index) })
    }
}
