//! The handle of any Lua value, and what can be asked of one.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::ops::Deref;
use std::{ptr, slice};

use mlua::ffi;

use super::{Scope, version};

/// A Lua value, which its scope keeps alive for `'s`.
#[derive(Clone, Copy)]
pub struct Value<'s> {
    /// An index of the stack or a pseudo-index. It is never relative to the top.
    pub(super) slot: c_int,
    scope: PhantomData<&'s ()>,
}

impl Value<'_> {
    pub(super) const fn at(slot: c_int) -> Self {
        Self { slot, scope: PhantomData }
    }
}

/// A value together with its type. Lua gives the type at no cost when it fetches a value.
///
/// The two can be read through `Deref`, but not changed, since `sys` trusts the type.
#[derive(Clone, Copy)]
pub struct Typed<'s>(ValueAndType<'s>);

#[derive(Clone, Copy)]
pub struct ValueAndType<'s> {
    pub value: Value<'s>,
    pub its_type: Type,
}

impl<'s> Typed<'s> {
    pub(super) fn new(value: Value<'s>, its_type: Type) -> Self {
        Self(ValueAndType { value, its_type })
    }
}

impl<'s> Deref for Typed<'s> {
    type Target = ValueAndType<'s>;

    fn deref(&self) -> &ValueAndType<'s> {
        &self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type(pub(super) c_int);

impl Type {
    pub const NIL: Self = Self(ffi::LUA_TNIL);
    pub const BOOLEAN: Self = Self(ffi::LUA_TBOOLEAN);
    pub const LIGHT_USERDATA: Self = Self(ffi::LUA_TLIGHTUSERDATA);
    pub const NUMBER: Self = Self(ffi::LUA_TNUMBER);
    pub const STRING: Self = Self(ffi::LUA_TSTRING);
    pub const TABLE: Self = Self(ffi::LUA_TTABLE);
    pub const FUNCTION: Self = Self(ffi::LUA_TFUNCTION);
    pub const USERDATA: Self = Self(ffi::LUA_TUSERDATA);
    pub const THREAD: Self = Self(ffi::LUA_TTHREAD);

    /// Lua's number for the type. It is from 1 to 8 for a value that is not nil, or higher for a
    /// type that a patched Lua has added.
    pub const fn code(self) -> u8 {
        self.0 as u8
    }

    /// Whether it is the type of a string, table, function, full userdata or thread. A type that a
    /// patched Lua has added counts too.
    pub fn is_collectable(self) -> bool {
        self.0 >= ffi::LUA_TSTRING
    }
}

impl Scope<'_> {
    pub fn type_of(&self, value: Value) -> Type {
        // SAFETY: reads a valid slot (rule 3) and cannot raise.
        Type(unsafe { ffi::lua_type(self.state, value.slot) })
    }

    pub fn typed<'v>(&self, value: Value<'v>) -> Typed<'v> {
        Typed::new(value, self.type_of(value))
    }

    pub fn is_nil(&self, value: Value) -> bool {
        self.type_of(value) == Type::NIL
    }

    pub fn is_truthy(&self, value: Value) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_toboolean(self.state, value.slot) != 0 }
    }

    pub fn is_integer(&self, value: Value) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_isinteger(self.state, value.slot) != 0 }
    }

    /// The value, if it is an integer. A float or a string is not converted.
    pub fn as_integer(&self, value: Value) -> Option<i64> {
        if !self.is_integer(value) {
            return None;
        }
        // SAFETY: as for `type_of`. The pointer to the flag of success may be null.
        Some(unsafe { ffi::lua_tointegerx(self.state, value.slot, ptr::null_mut()) })
    }

    pub fn is_c_function(&self, value: Value) -> bool {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_iscfunction(self.state, value.slot) != 0 }
    }

    /// As [`as_integer`](Self::as_integer), but it converts a float that has an integer value, and
    /// a string that spells such a number.
    pub fn to_integer(&self, value: Value) -> Option<i64> {
        let mut converted = 0;
        // SAFETY: as for `type_of`; `converted` outlives the call.
        let integer = unsafe { ffi::lua_tointegerx(self.state, value.slot, &raw mut converted) };
        (converted != 0).then_some(integer)
    }

    pub fn to_float(&self, value: Value) -> f64 {
        // SAFETY: as for `type_of`. The pointer to the flag of success may be null.
        unsafe { ffi::lua_tonumberx(self.state, value.slot, ptr::null_mut()) }
    }

    /// Tells apart the live objects of one type, without touching their memory. It is zero for
    /// a value that is neither an object nor a light userdata, such as a patched Lua's vector.
    pub fn address(&self, value: Value) -> usize {
        // SAFETY: as for `type_of`.
        unsafe { version::lua_topointer(self.state, value.slot) }.addr()
    }

    /// Is null unless the value is a full or light userdata.
    pub(super) fn userdata_memory(&self, value: Value) -> *mut c_void {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_touserdata(self.state, value.slot) }
    }

    pub fn raw_len(&self, value: Value) -> usize {
        // SAFETY: as for `type_of`.
        unsafe { ffi::lua_rawlen(self.state, value.slot) }
    }

    /// The bytes of a string. Any other value has none.
    pub fn bytes(&self, value: Value) -> &[u8] {
        if self.type_of(value) != Type::STRING {
            return &[];
        }
        let mut len = 0;
        // SAFETY: a string needs no conversion, so nothing is allocated. Its slot cannot be dropped
        // or written while `self` is borrowed.
        unsafe {
            let start = ffi::lua_tolstring(self.state, value.slot, &raw mut len);
            slice::from_raw_parts(start.cast(), len)
        }
    }
}
