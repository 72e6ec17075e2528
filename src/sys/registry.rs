//! otom's own entries in Lua's registry. The other entries are not otom's to touch.

use std::ffi::c_void;
use std::sync::atomic::AtomicU8;

use mlua::ffi;

use super::{Lua, Operand, Scope, Table, Type, Typed};

/// The key of an entry in the registry. Only its address counts, so it must be a `static`, and no
/// script can make the same key.
pub struct RegistryKey(
    #[expect(dead_code, reason = "no two keys can share the address of an atomic")] AtomicU8,
);

impl RegistryKey {
    pub const fn new() -> Self {
        Self(AtomicU8::new(0))
    }

    pub(super) fn pointer(&'static self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }

    pub fn get<'s>(&'static self, lua: &mut Scope<'s>) -> Typed<'s> {
        Table::REGISTRY.get_private(lua, self)
    }

    /// May raise as [`Table::set`] does.
    pub fn set<'v>(&'static self, lua: &mut Lua, value: impl Into<Operand<'v>>) {
        Table::REGISTRY.set_private(lua, self, value.into());
    }
}

/// Such a key can serve in any other table too, but only within `sys` (rule 4).
impl Table<'_> {
    pub(super) fn get_private<'s>(
        self,
        lua: &mut Scope<'s>,
        key: &'static RegistryKey,
    ) -> Typed<'s> {
        // SAFETY: `self` is a table. Pushes one value, and cannot raise.
        let its_type = Type(unsafe { ffi::lua_rawgetp(lua.state, self.slot(), key.pointer()) });
        Typed::new(lua.claim(), its_type)
    }

    pub(super) fn set_private(self, lua: &mut Lua, key: &'static RegistryKey, value: Operand) {
        lua.push(value);
        // SAFETY: `self` is a table and the value is on top. May raise (rule 2).
        unsafe { ffi::lua_rawsetp(lua.state, self.slot(), key.pointer()) }
    }
}
