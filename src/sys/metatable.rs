//! The metatables of a [`SharedUserdata`] and of its views, by which a value is known to be one.
//!
//! All userdata of a kind start with one *common* metatable. A userdata can be given its *own* copy
//! of that, whose `__index` is then a table. A *view* is a table whose metatable passes its reads
//! and writes on to a userdata. No script can get any of these metatables, since each has a
//! `__metatable` field.

use std::marker::PhantomData;

use mlua::ffi;

use super::{
    Atomic, Function, Lua, Metamethod, Operand, Receiver, RegistryKey, Scope, Shared,
    SharedUserdata, Table, TableSize, Type, Value, Visit,
};

/// The string `__index`, for the steps that need it but cannot allocate.
static INDEX_NAME: RegistryKey = RegistryKey::new();

/// The metatable of a userdata has this many fields.
const METATABLE_SIZE: TableSize = TableSize::hashed(9);

/// Tells the kind `T`, in this build of the library, from any other. Only its address counts, so it
/// is a `static`. That address is a table key in three places:
///
/// - The registry has the common metatable under it.
/// - A userdata's metatable has true under it.
/// - A view's metatable has the viewed userdata under it.
pub struct Mark<T> {
    pub(super) key: RegistryKey,
    kind: PhantomData<fn(T) -> T>,
}

impl<T> Mark<T> {
    pub const fn new() -> Self {
        Self { key: RegistryKey::new(), kind: PhantomData }
    }
}

/// What the common metatable has under `__name`, `__index` and so on.
pub struct MetatableFields<T> {
    pub name: &'static str,
    pub index: Metamethod<T>,
    pub newindex: Metamethod<T>,
    pub len: Metamethod<T>,
    pub tostring: Metamethod<T>,
    /// This is an ordinary function, since [`Lua::pairs_metamethod`] gives it out.
    pub pairs: Function,
    /// This is one too, since a serializer calls it, and not Lua.
    pub serialize: Function,
}

/// What the metatable of a view has under `__len` and so on.
#[derive(Clone, Copy)]
pub struct ViewFields {
    pub len: Function,
    pub pairs: Function,
    pub serialize: Function,
}

impl<T: Shared> MetatableFields<T> {
    /// Whether this Lua state has the common metatable of the kind `T`.
    pub fn are_registered(lua: &mut Scope) -> bool {
        common_metatable::<T>(lua).is_some()
    }

    /// Makes the common metatable of the kind `T`.
    pub fn register(self, lua: &mut Lua, _: T) {
        let index_name = lua.string("__index");
        INDEX_NAME.set(lua, index_name);

        let metatable = new_metatable::<T>(lua, true.into());
        let name = lua.string(self.name);
        metatable.set_field(lua, "__name", name);
        metatable.set_function(lua, "__index", self.index.function);
        metatable.set_function(lua, "__newindex", self.newindex.function);
        metatable.set_function(lua, "__len", self.len.function);
        metatable.set_function(lua, "__tostring", self.tostring.function);
        metatable.set_function(lua, "__pairs", self.pairs);
        metatable.set_function(lua, "__serialize", self.serialize);
        T::mark().key.set(lua, metatable);
    }
}

/// A copy of the common metatable, for one userdata.
pub struct OwnMetatable<'s, T> {
    table: Table<'s>,
    kind: PhantomData<fn(T) -> T>,
}

impl<'s, T: Shared> OwnMetatable<'s, T> {
    pub fn new(lua: &mut Lua<'s>) -> Self {
        let copy = Table::new(lua, METATABLE_SIZE);
        // The key that goes in first gets its own node, and so is the quickest for Lua to find. Its
        // value is a placeholder, which the scan replaces.
        let index_name = INDEX_NAME.get(lua).value;
        copy.set(lua, index_name, true);
        if let Some(common) = common_metatable::<T>(lua) {
            common.scan(lua, Operand::Nil, |lua, field| {
                copy.set(lua, field.key, field.value);
                Visit::Next
            });
        }
        Self { table: copy, kind: PhantomData }
    }
}

impl<'u, T: Shared> SharedUserdata<'u, T> {
    /// The userdata of this kind that `value` is, or is a view of.
    #[inline(always)]
    pub fn of<'s: 'u>(lua: &mut Scope<'s>, _: T, value: Value<'u>) -> Option<Self> {
        let metatable = Table::metatable_of(lua, value)?;
        let under_mark = metatable.get_private(lua, &T::mark().key);
        let userdata = match under_mark.its_type {
            Type::BOOLEAN => value,
            Type::USERDATA => under_mark.value,
            _ => return None,
        };
        // SAFETY: the metatable has the mark, so it vouches for the userdata (rule 4).
        unsafe { Self::if_sealed(lua, userdata) }
    }

    /// The userdata for which a metamethod was called. It is `None` only if a script has used the
    /// debug library to call the metamethod with another value.
    #[inline]
    pub fn of_receiver(lua: &Scope, _: T, receiver: &Receiver<'u, T>) -> Option<Self> {
        // SAFETY: Lua found the metamethod in the metatable of this value (rule 4).
        unsafe { Self::if_sealed(lua, receiver.argument().value) }
    }

    pub fn new_view<'s>(self, lua: &mut Lua<'s>, fields: ViewFields) -> Table<'s> {
        let metatable = new_metatable::<T>(lua, self.value().into());
        metatable.set_field(lua, "__index", self.value());
        metatable.set_field(lua, "__newindex", self.value());
        metatable.set_function(lua, "__len", fields.len);
        metatable.set_function(lua, "__pairs", fields.pairs);
        metatable.set_function(lua, "__serialize", fields.serialize);
        let view = Table::for_script(lua, TableSize::EMPTY);
        view.set_metatable(lua, metatable);
        view
    }

    pub fn use_common_metatable(self, lua: &mut Scope) {
        let common = common_metatable::<T>(lua);
        self.set_metatable(lua, common);
    }

    /// Makes Lua look up this userdata's keys in `index`.
    pub fn use_own_metatable(self, lua: &mut Scope, metatable: OwnMetatable<T>, index: Table) {
        let index_name = INDEX_NAME.get(lua).value;
        metatable.table.overwrite(lua, index_name, index);
        self.set_metatable(lua, Some(metatable.table));
    }

    /// Gives a userdata that has its own metatable another table to look up its keys in. It panics
    /// for one that has the common metatable, since that would redirect all the others too.
    pub fn set_index_table(self, lua: &mut Atomic, index: Table) {
        lua.nested(|lua| {
            let metatable = Table::metatable_of(lua, self.value());
            let metatable = lua.assured(metatable);
            let index_name = INDEX_NAME.get(lua).value;
            // The `__index` of the common metatable is a function.
            let is_own = metatable.get(lua, index_name).its_type == Type::TABLE;
            assert!(is_own, "the userdata has no metatable of its own");
            metatable.overwrite(lua, index_name, index);
        });
    }

    fn set_metatable(self, lua: &Scope, metatable: Option<Table>) {
        lua.push(metatable.into());
        // SAFETY: the slot has a full userdata, and a table or nil is on top. Cannot raise.
        unsafe { ffi::lua_setmetatable(lua.state, self.value().slot) };
    }
}

fn common_metatable<'s, T: Shared>(lua: &mut Scope<'s>) -> Option<Table<'s>> {
    T::mark().key.get(lua).as_table()
}

/// A metatable that is hidden from scripts, and has `under_mark` under the mark of the kind `T`.
fn new_metatable<'s, T: Shared>(lua: &mut Lua<'s>, under_mark: Operand) -> Table<'s> {
    const FIELDS_OF_VIEW: usize = 7;
    let metatable = Table::new(lua, TableSize::hashed(FIELDS_OF_VIEW));
    metatable.set_field(lua, "__metatable", false);
    metatable.set_private(lua, &T::mark().key, under_mark);
    metatable
}
