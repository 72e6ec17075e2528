//! Raw access to tables, which ignores their metamethods. Unless a method says so, it runs no
//! finalizer before it returns.

use std::ffi::c_int;

use mlua::ffi;

use super::{Atomic, Function, Lua, Operand, Scope, Type, Typed, Value};

/// A value that is known to be a table.
#[derive(Clone, Copy)]
pub struct Table<'s>(Value<'s>);

/// The room that a new table has.
#[derive(Clone, Copy)]
pub struct TableSize {
    /// The table's array has a place for each key from 1 to this.
    pub array: usize,
    /// The table has a node for at least this many other keys.
    pub hashed: usize,
}

impl TableSize {
    pub const EMPTY: Self = Self { array: 0, hashed: 0 };

    pub const fn array(array: usize) -> Self {
        Self { array, hashed: 0 }
    }

    pub const fn hashed(hashed: usize) -> Self {
        Self { array: 0, hashed }
    }
}

/// A key of a table, and its value.
#[derive(Clone, Copy)]
pub struct TableEntry<'s> {
    pub key: Value<'s>,
    pub value: Value<'s>,
}

/// What [`Table::scan`] does after it has shown an entry.
pub enum Visit<'a> {
    Next,
    /// It stores the entry's value at this index of that table, and goes on to the next entry.
    StoreValue(Table<'a>, i64),
    Stop,
}

impl<'s> Typed<'s> {
    pub fn as_table(self) -> Option<Table<'s>> {
        (self.its_type == Type::TABLE).then_some(Table(self.value))
    }
}

impl<'t> Table<'t> {
    pub(super) const REGISTRY: Self = Self(Value::at(ffi::LUA_REGISTRYINDEX));

    pub fn of(lua: &Scope, value: Value<'t>) -> Option<Self> {
        lua.typed(value).as_table()
    }

    /// A table for otom's own use. May run finalizers.
    ///
    /// A patched Lua may give each new table a default metatable, through which a script could add
    /// keys to a cache, or make the anchors weak. So this table gets none.
    pub fn new(lua: &mut Lua<'t>, size: TableSize) -> Self {
        let table = Self::for_script(lua, size);
        lua.push(Operand::Nil);
        // SAFETY: the slot has a table (rule 3). Pops the nil, and cannot raise.
        unsafe { ffi::lua_setmetatable(lua.state, table.slot()) };
        table
    }

    /// A table that is to be given to a script, and so is like any that the script makes itself.
    /// May run finalizers.
    pub fn for_script(lua: &mut Lua<'t>, size: TableSize) -> Self {
        let array = size.array.try_into().unwrap_or(c_int::MAX);
        let hashed = size.hashed.try_into().unwrap_or(c_int::MAX);
        // SAFETY: pushes a table. May raise or run finalizers (rules 1 and 2).
        unsafe { ffi::lua_createtable(lua.state, array, hashed) };
        Self(lua.claim())
    }

    /// The global called `name`. It is read raw, as a strict host may trap unknown names. May run
    /// finalizers.
    pub fn global(lua: &mut Lua<'t>, name: &str) -> Value<'t> {
        let name = lua.string(name);
        match Self::REGISTRY.get(lua, ffi::LUA_RIDX_GLOBALS).as_table() {
            Some(globals) => globals.get(lua, name).value,
            None => lua.hold(Operand::Nil),
        }
    }

    pub(super) fn metatable_of(lua: &mut Scope<'t>, value: Value) -> Option<Self> {
        // SAFETY: pushes a table if it finds one, and cannot raise.
        let is_found = unsafe { ffi::lua_getmetatable(lua.state, value.slot) } != 0;
        if is_found { Some(Self(lua.claim())) } else { None }
    }

    pub fn has_metatable(self, lua: &mut Scope, metatable: Value) -> bool {
        // The handle of the table's own metatable goes no further than this (rule 4).
        Table::metatable_of(lua, self.value()).is_some_and(|own| lua.is_same(metatable, own))
    }

    pub fn set_metatable(self, lua: &Scope, metatable: Table) {
        lua.push(metatable.into());
        // SAFETY: both are tables (rule 3). Pops the metatable, and cannot raise.
        unsafe { ffi::lua_setmetatable(lua.state, self.slot()) };
    }

    pub fn value(self) -> Value<'t> {
        self.0
    }

    pub(super) fn slot(self) -> c_int {
        self.0.slot
    }

    pub fn item(self, index: i64) -> Operand<'t> {
        Operand::Item(self, index)
    }

    #[inline]
    pub fn get<'s, 'k>(self, lua: &mut Scope<'s>, key: impl Into<Operand<'k>>) -> Typed<'s> {
        let key = key.into();
        // SAFETY: `self` is a table. Either arm pushes one value, and cannot raise.
        let its_type = unsafe {
            match key {
                Operand::Integer(index) => ffi::lua_rawgeti(lua.state, self.slot(), index),
                _ => {
                    lua.push(key);
                    ffi::lua_rawget(lua.state, self.slot())
                }
            }
        };
        Typed::new(lua.claim(), Type(its_type))
    }

    /// The item at `index`, if it is an integer, and otherwise zero. It makes no handle.
    pub fn integer_at(self, lua: &Scope, index: i64) -> i64 {
        lua.push(self.item(index));
        // SAFETY: reads the value just pushed. The pointer to the flag of success may be null.
        let integer = unsafe { ffi::lua_tointegerx(lua.state, -1, std::ptr::null_mut()) };
        lua.pop();
        integer
    }

    /// May raise when the table must grow, but runs no finalizer even then.
    #[inline]
    pub fn set<'k, 'v>(
        self,
        lua: &mut Lua,
        key: impl Into<Operand<'k>>,
        value: impl Into<Operand<'v>>,
    ) {
        self.overwrite(lua, key, value);
    }

    /// As [`set`](Self::set), for where nothing may be allocated. So the key must have a place in
    /// the table already, which is so in three cases:
    ///
    /// - The table has the key.
    /// - The table was made with an array that includes the key.
    /// - The table has taken fewer other keys than it was made for. Lua resizes a table only when
    ///   it finds no unused node.
    #[inline(always)]
    pub fn overwrite<'k, 'v>(
        self,
        lua: &Scope,
        key: impl Into<Operand<'k>>,
        value: impl Into<Operand<'v>>,
    ) {
        let key = key.into();
        let value = value.into();
        // SAFETY: `self` is a table, and each call pops what was pushed into the margin (rule 3).
        // Unless it raises it runs no Lua code, and if it raises, it never comes back (rule 2).
        unsafe {
            match key {
                Operand::Integer(index) => {
                    lua.push(value);
                    ffi::lua_rawseti(lua.state, self.slot(), index);
                }
                _ => {
                    lua.push(key);
                    lua.push(value);
                    ffi::lua_rawset(lua.state, self.slot());
                }
            }
        }
    }

    /// May raise or run finalizers.
    pub fn set_field<'v>(self, lua: &mut Lua, name: &str, value: impl Into<Operand<'v>>) {
        lua.nested(|lua| {
            let name = lua.string(name);
            self.set(lua, name, value);
        });
    }

    /// As [`set_field`](Self::set_field), for a native function.
    pub fn set_function(self, lua: &mut Lua, name: &str, function: Function) {
        lua.nested(|lua| {
            let function = lua.function(function);
            self.set_field(lua, name, function);
        });
    }

    /// The entry that `next` gives for this `key`, which must be nil or a key of the table.
    #[inline]
    pub fn entry_after<'s>(self, lua: &mut Scope<'s>, key: Operand) -> Option<TableEntry<'s>> {
        lua.push(key);
        // SAFETY: `self` is a table. Replaces the key with an entry or with nothing. It runs no Lua
        // code unless it raises for an unknown key, and then it never comes back (rule 2).
        if unsafe { ffi::lua_next(lua.state, self.slot()) } == 0 {
            return None;
        }
        let key = lua.claim();
        let value = lua.claim();
        Some(TableEntry { key, value })
    }

    /// Shows `visit` each entry, in a nested scope. `visit` must add no key to the table.
    #[inline]
    pub fn for_each(self, lua: &mut Atomic, mut visit: impl FnMut(&mut Atomic, TableEntry)) {
        let last_key = lua.variable();
        let mut is_at_end = false;
        while !is_at_end {
            lua.nested(|lua| match self.entry_after(lua, last_key.into()) {
                Some(entry) => {
                    last_key.copy_from(lua, entry.key);
                    visit(lua, entry);
                }
                None => is_at_end = true,
            });
        }
    }

    /// Shows `visit` each entry that `next` gives after the key `after`, in a nested scope. Gives
    /// the entry at which `visit` said to stop, or `None` at the end of the table. It raises, as
    /// `next` does, if the table has lost a key meanwhile.
    #[inline]
    pub fn scan<'s, 'a>(
        self,
        lua: &mut Lua<'s>,
        after: impl Into<Operand<'a>>,
        mut visit: impl for<'inner> FnMut(&mut Lua<'inner>, TableEntry<'inner>) -> Visit<'a>,
    ) -> Option<TableEntry<'s>> {
        let key = lua.hold(after);
        // SAFETY: `self` is a table, and the key is on top, under the margin. The handles of
        // the last visit have ended, so the key's slot may change. May raise (rule 2).
        while unsafe { ffi::lua_next(lua.state, self.slot()) } != 0 {
            let value = lua.claim();
            match visit(lua, TableEntry { key, value }) {
                Visit::Next => lua.truncate(key.slot),
                Visit::StoreValue(table, index) => {
                    lua.truncate(value.slot);
                    // SAFETY: `table` is a table and the value is on top. May raise (rule 2).
                    unsafe { ffi::lua_rawseti(lua.state, table.slot(), index) };
                    lua.count_pop();
                }
                Visit::Stop => return Some(TableEntry { key, value }),
            }
        }
        // At the end of the table, `lua_next` pops the key and pushes nothing.
        lua.count_pop();
        None
    }
}
