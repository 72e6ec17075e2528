//! What can be stored, passed or returned, without first getting a handle of its own.

use std::ffi::c_int;
use std::marker::PhantomData;

use mlua::ffi;

use super::{Scope, Table, Value};

/// Says where to get a Lua value. It is read when it is used, not when it is made.
// With a tag of one byte, the compiler would copy an operand in small pieces.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Operand<'a> {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Value(Value<'a>),
    /// What a table has at an index, without metamethods.
    Item(Table<'a>, i64),
    Variable(Variable<'a>),
    /// An upvalue of the running function, counted from 1. It is nil if there is no such upvalue.
    Upvalue(u8),
}

/// A place whose value can be replaced, which that of a [`Value`] cannot. To get a handle on what a
/// variable holds now, pass it to [`Scope::hold`].
#[derive(Clone, Copy)]
pub struct Variable<'s> {
    slot: c_int,
    scope: PhantomData<&'s ()>,
}

impl Variable<'_> {
    pub(super) fn at(slot: c_int) -> Self {
        Self { slot, scope: PhantomData }
    }

    /// As [`set`](Self::set), for a value that has a handle and so need not be pushed.
    pub fn copy_from(self, lua: &Scope, value: Value) {
        // SAFETY: both slots are valid, and no handle names this one; cannot raise.
        unsafe { ffi::lua_copy(lua.state, value.slot, self.slot) }
    }

    pub fn set<'a>(self, lua: &Scope, value: impl Into<Operand<'a>>) {
        lua.push(value.into());
        // SAFETY: no handle names this slot, and the value is on top; cannot raise.
        unsafe { ffi::lua_replace(lua.state, self.slot) }
    }
}

impl<'s> Scope<'s> {
    /// Reads an operand now, and keeps its value.
    #[inline(always)]
    pub fn hold<'a>(&mut self, operand: impl Into<Operand<'a>>) -> Value<'s> {
        self.push(operand.into());
        self.claim()
    }

    /// The light userdata whose address is zero, by which C libraries stand in for nil.
    pub fn null(&mut self) -> Value<'s> {
        // SAFETY: pushes one value into the margin (rule 3), and cannot raise.
        unsafe { ffi::lua_pushlightuserdata(self.state, std::ptr::null_mut()) };
        self.claim()
    }

    /// A variable that is nil at first.
    pub fn variable(&mut self) -> Variable<'s> {
        Variable::at(self.hold(Operand::Nil).slot)
    }

    /// Whether the two are equal, as `rawequal` tells.
    pub fn is_same<'a>(&self, one: Value, other: impl Into<Operand<'a>>) -> bool {
        self.push(other.into());
        // SAFETY: both slots are valid (rule 3); cannot raise.
        let is_same = unsafe { ffi::lua_rawequal(self.state, one.slot, -1) != 0 };
        self.pop();
        is_same
    }

    /// Pushes into the margin, or into room that was made. The caller must pop or claim the value
    /// before any code outside this module runs. A caller's `Into<Operand>` counts as such code.
    #[inline(always)]
    pub(super) fn push(&self, operand: Operand) {
        let state = self.state;
        // SAFETY: there is a free slot, and handles are valid (rule 3). Any upvalue up to 255 may
        // be read. Nothing is allocated, and the collector does not run.
        unsafe {
            match operand {
                Operand::Nil => ffi::lua_pushnil(state),
                Operand::Boolean(boolean) => ffi::lua_pushboolean(state, boolean.into()),
                Operand::Integer(integer) => ffi::lua_pushinteger(state, integer),
                Operand::Float(float) => ffi::lua_pushnumber(state, float),
                Operand::Value(value) => ffi::lua_pushvalue(state, value.slot),
                Operand::Item(table, index) => {
                    ffi::lua_rawgeti(state, table.slot(), index);
                }
                Operand::Variable(variable) => ffi::lua_pushvalue(state, variable.slot),
                // Upvalue 0 would be the registry.
                Operand::Upvalue(0) => ffi::lua_pushnil(state),
                Operand::Upvalue(number) => {
                    ffi::lua_pushvalue(state, ffi::lua_upvalueindex(number.into()));
                }
            }
        }
    }

    /// Drops a value that was pushed and not claimed.
    pub(super) fn pop(&self) {
        // SAFETY: no handle names that slot; cannot raise.
        unsafe { ffi::lua_pop(self.state, 1) }
    }
}

macro_rules! operand_from {
    ($($kind:ty => $variant:ident),*) => {$(
        impl<'a> From<$kind> for Operand<'a> {
            fn from(value: $kind) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}

operand_from!(bool => Boolean, i64 => Integer);
operand_from!(Value<'a> => Value, Variable<'a> => Variable);

impl<'a> From<Table<'a>> for Operand<'a> {
    fn from(table: Table<'a>) -> Self {
        Self::Value(table.value())
    }
}

/// `None` becomes nil.
impl<'a, T: Into<Operand<'a>>> From<Option<T>> for Operand<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nil, T::into)
    }
}
