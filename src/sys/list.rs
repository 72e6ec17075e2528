//! Tables of a fixed size, which can be written to without allocating.

use mlua::ffi;

use super::{Lua, Table, Type};
use crate::bimap::Position;

/// A table created with room for `len` items, counted from zero.
#[derive(Clone, Copy)]
pub struct List {
    pub(super) table: Table,
    pub(super) len: usize,
}

impl List {
    /// `[-0, +1]`
    pub fn new(lua: &mut Lua, len: usize) -> Self {
        Self { table: Table::new(lua, len, 0), len }
    }

    /// `[-0, +1]`
    pub fn push(self, lua: &Lua, position: Position) -> Type {
        self.table.push_item(lua, i64::from(position) + 1)
    }

    /// `[-1, +0]`
    #[inline(always)]
    pub fn set(self, lua: &Lua, position: Position) {
        assert!((position as usize) < self.len, "a list cannot grow");
        // SAFETY: the value is on top of the stack (rule 3). The item lies in the table's array
        // part, which Lua resizes only for a key outside it, so nothing is allocated or raised.
        unsafe { ffi::lua_rawseti(lua.0, self.table.0, i64::from(position) + 1) }
    }
}
