//! Raw access to tables. Unless a method says so, it runs no finalizer before it returns.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::sync::atomic::AtomicU8;

use mlua::ffi;

use super::{Lua, Operand, Scope, Type, Value};

/// A value that is known to be a table.
#[derive(Clone, Copy)]
pub struct Table<'s>(Value<'s>);

/// A table key that no script can make. Only its address counts, so it is a `static`. `T` is the
/// kind of userdata that it tells from others, if any.
pub struct Key<T = ()>(
    #[expect(dead_code, reason = "no two keys can share the address of an atomic")] AtomicU8,
    PhantomData<fn(T) -> T>,
);

impl<T> Key<T> {
    pub const fn new() -> Self {
        Self(AtomicU8::new(0), PhantomData)
    }

    pub(super) fn pointer(&'static self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }

    /// What the registry has under this key. Its other entries are not otom's to touch.
    pub fn registered<'s>(&'static self, lua: &mut Scope<'s>) -> Value<'s> {
        Table::REGISTRY.private(lua, self).0
    }

    pub fn registered_table<'s>(&'static self, lua: &mut Scope<'s>) -> Option<Table<'s>> {
        Table::if_table(Table::REGISTRY.private(lua, self))
    }

    /// May raise as [`Table::set`] does.
    pub fn register<'v>(&'static self, lua: &mut Lua, value: impl Into<Operand<'v>>) {
        Table::REGISTRY.set_private(lua, self, value);
    }
}

/// What [`Table::scan`] does after it has shown a pair.
pub enum Visit<'a> {
    Next,
    /// Stores the pair's value at this index of that table, and goes on.
    StoreValue(Table<'a>, i64),
    Stop,
}

impl<'t> Table<'t> {
    pub(super) const REGISTRY: Self = Self(Value::at(ffi::LUA_REGISTRYINDEX));

    pub fn of(lua: &Scope, value: Value<'t>) -> Option<Self> {
        Self::if_table((value, lua.type_of(value)))
    }

    /// The type must be that of the value.
    pub(super) fn if_table((value, its_type): (Value<'t>, Type)) -> Option<Self> {
        (its_type == Type::TABLE).then_some(Self(value))
    }

    /// A table with room for a `sequence` and for `others`. May run finalizers.
    pub fn new(lua: &mut Lua<'t>, sequence: usize, others: usize) -> Self {
        let [sequence, others] = [sequence, others].map(|it| it.try_into().unwrap_or(c_int::MAX));
        // SAFETY: pushes a table. May raise or run finalizers (rules 1 and 2).
        Self(lua.adopt(|lua| unsafe { ffi::lua_createtable(lua.state, sequence, others) }).0)
    }

    /// The global called `name`, read raw, as a strict host may trap unknown names. May run
    /// finalizers.
    pub fn global(lua: &mut Lua<'t>, name: &str) -> Value<'t> {
        let (globals, name) = (Self::REGISTRY.get(lua, ffi::LUA_RIDX_GLOBALS), lua.string(name));
        Self::if_table(globals).map_or(globals, |globals| globals.get(lua, name)).0
    }

    pub fn metatable_of(lua: &mut Scope<'t>, value: Value) -> Option<Self> {
        // SAFETY: pushes a table if it finds one; cannot raise.
        (unsafe { ffi::lua_getmetatable(lua.state, value.slot) } != 0).then(|| Self(lua.claim()))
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

    /// The value of `key`, and its type, which costs nothing more.
    #[inline]
    pub fn get<'s, 'k>(
        self,
        lua: &mut Scope<'s>,
        key: impl Into<Operand<'k>>,
    ) -> (Value<'s>, Type) {
        let key = key.into();
        // This avoids `adopt`, whose closure the compiler does not inline into `otom.translate`.
        // SAFETY: `self` is a table, and either way pushes one value; cannot raise.
        let its_type = Type(unsafe {
            if let Operand::Integer(index) = key {
                ffi::lua_rawgeti(lua.state, self.slot(), index)
            } else {
                lua.push(key);
                ffi::lua_rawget(lua.state, self.slot())
            }
        });
        (lua.claim(), its_type)
    }

    /// The item as an integer, or zero.
    pub fn integer_at(self, lua: &Scope, index: i64) -> i64 {
        lua.push(self.item(index));
        // SAFETY: reads the value just pushed; the flag may be null.
        let integer = unsafe { ffi::lua_tointegerx(lua.state, -1, std::ptr::null_mut()) };
        lua.pop();
        integer
    }

    pub fn private<'s, T>(self, lua: &mut Scope<'s>, key: &'static Key<T>) -> (Value<'s>, Type) {
        // SAFETY: `self` is a table. Pushes one value, and cannot raise.
        lua.adopt(|lua| Type(unsafe { ffi::lua_rawgetp(lua.state, self.slot(), key.pointer()) }))
    }

    pub fn first_key<'s>(self, lua: &mut Scope<'s>) -> Option<Value<'s>> {
        lua.push(Operand::Nil);
        // SAFETY: `self` is a table. Replaces nil with a pair or with nothing, and cannot raise.
        (unsafe { ffi::lua_next(lua.state, self.slot()) } != 0)
            .then(|| (lua.claim(), lua.claim()).0)
    }

    /// Shows `visit` each pair that `next` gives after the key `after`, in a nested scope. Returns
    /// the pair at which it stopped. Raises, as `next` does, if the table has lost a key meanwhile.
    #[inline]
    pub fn scan<'s, 'a>(
        self,
        lua: &mut Lua<'s>,
        after: impl Into<Operand<'a>>,
        mut visit: impl for<'inner> FnMut(&mut Lua<'inner>, Value<'inner>, Value<'inner>) -> Visit<'a>,
    ) -> Option<(Value<'s>, Value<'s>)> {
        let key = lua.hold(after);
        // SAFETY: `self` is a table, and the key is on top, under the margin. The handles of
        // the last visit have ended, so the key's slot may change. May raise (rule 2).
        while unsafe { ffi::lua_next(lua.state, self.slot()) } != 0 {
            let value = lua.claim();
            match visit(lua, key, value) {
                Visit::Next => lua.truncate(key.slot),
                Visit::StoreValue(table, index) => table.consume(lua, index, value),
                Visit::Stop => return Some((key, value)),
            }
        }
        lua.top -= 1;
        None
    }

    /// Stores at `index` the value that `make` gives, in a nested scope. May raise as `set` does.
    #[inline]
    pub fn set_made<E>(
        self,
        lua: &mut Lua,
        index: i64,
        make: impl for<'inner> FnOnce(&mut Lua<'inner>) -> Result<Value<'inner>, E>,
    ) -> Result<(), E> {
        lua.nested(|lua| {
            let top = lua.top;
            let value = make(lua)?;
            if value.slot > top {
                self.consume(lua, index, value)
            } else {
                self.set(lua, index, value)
            }
            Ok(())
        })
    }

    /// Stores a value without copying it. Its handle, and those above it, must have ended.
    #[inline]
    fn consume(self, lua: &mut Lua, index: i64, value: Value) {
        lua.truncate(value.slot);
        // SAFETY: `self` is a table and the value is on top. May raise (rule 2).
        unsafe { ffi::lua_rawseti(lua.state, self.slot(), index) };
        lua.top -= 1;
    }

    /// May raise when the table must grow.
    #[inline]
    pub fn set<'k, 'v>(
        self,
        lua: &mut Lua,
        key: impl Into<Operand<'k>>,
        value: impl Into<Operand<'v>>,
    ) {
        self.overwrite(lua, key, value);
    }

    /// As `set`. The caller promises that the key has a place, so that nothing is allocated: the
    /// table has it, or was created for a sequence that includes it, or has taken fewer new keys
    /// than it was created for. Lua resizes a table only when it finds no unused node.
    #[inline(always)]
    pub fn overwrite<'k, 'v>(
        self,
        lua: &Scope,
        key: impl Into<Operand<'k>>,
        value: impl Into<Operand<'v>>,
    ) {
        let (key, value) = (key.into(), value.into());
        // SAFETY: `self` is a table, and each call pops what was pushed into the margin (rule 3).
        // Unless it raises it runs no Lua code, and if it raises, it never comes back (rule 2).
        unsafe {
            if let Operand::Integer(index) = key {
                lua.push(value);
                ffi::lua_rawseti(lua.state, self.slot(), index);
            } else {
                lua.push(key);
                lua.push(value);
                ffi::lua_rawset(lua.state, self.slot());
            }
        }
    }

    /// May raise as `set` does.
    pub fn set_private<'v, T>(
        self,
        lua: &mut Lua,
        key: &'static Key<T>,
        value: impl Into<Operand<'v>>,
    ) {
        lua.push(value.into());
        // SAFETY: `self` is a table and the value is on top. May raise (rule 2).
        unsafe { ffi::lua_rawsetp(lua.state, self.slot(), key.pointer()) }
    }

    /// May raise or run finalizers.
    pub fn set_field<'v>(self, lua: &mut Lua, name: &str, value: impl Into<Operand<'v>>) {
        lua.nested(|lua| {
            let name = lua.string(name);
            self.set(lua, name, value);
        });
    }

    pub fn set_metatable(self, lua: &Scope, metatable: Table) {
        lua.push(metatable.into());
        // SAFETY: both are tables (rule 3); cannot raise.
        unsafe { ffi::lua_setmetatable(lua.state, self.slot()) };
    }
}
