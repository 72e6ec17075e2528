//! A Rust host's handle on a map. It calls the functions of `api` through mlua.

mod debug;
mod moment;
mod pairs;
mod register;
#[cfg(feature = "serde")]
mod serialize;

use mlua::{
    AnyUserData, Error, FromLua, FromLuaMulti, IntoLua, IntoLuaMulti, Lua, MultiValue, Nil,
    ObjectLike, Result, Table, Value, WeakLua,
};
pub use pairs::Pairs;
pub use register::register;

use crate::api::{self, for_host};
use crate::sys;

/// One side of a one-to-one map in a Lua state, to be used as an [`mlua::Table`] is.
///
/// A clone is another handle on the same side. A script gets that side as `otom.new` returns it,
/// and can pass you such a side or its `otom.view`. Like any handle of mlua's, it panics if used
/// after its [`Lua`] is dropped.
///
/// ```
/// # fn main() -> mlua::Result<()> {
/// let lua = mlua::Lua::new();
/// let name_of = otom::Map::new(&lua)?;
/// name_of.set(1, "red")?;
///
/// lua.load("local name_of = ...; name_of[2] = 'green'").call::<()>(&name_of)?;
///
/// assert_eq!(name_of.inverse()?.get::<i64>("green")?, 2);
/// assert_eq!(name_of.get::<Option<String>>(3)?, None);
/// let pairs: Vec<(i64, String)> = name_of.pairs().collect::<mlua::Result<_>>()?;
/// assert_eq!(pairs, [(1, "red".into()), (2, "green".into())]);
/// # Ok(())
/// # }
/// ```
///
/// # Errors
/// A method fails with the error that a script would get, or with that of a conversion.
///
/// A script can store an error that it has caught from Rust. You can read such a [`Value::Error`]
/// and take it out, but you cannot look it up, as mlua makes a new object of it each time.
///
/// # Threads
/// With mlua's `send` feature, each method that writes acts as one step.
#[derive(Clone)]
pub struct Map {
    proxy: AnyUserData,
    lua: WeakLua,
}

impl Map {
    /// Makes an empty map. It needs no [`register`](crate::register).
    pub fn new(lua: &Lua) -> Result<Self> {
        Self::made_by(for_host::NEW, lua, ())
    }

    /// Makes an empty map as `otom.strict` does. In it, a [`set`](Self::set) that would evict a
    /// pair is an error, and so is a nil key.
    pub fn strict(lua: &Lua) -> Result<Self> {
        Self::made_by(for_host::NEW_STRICT, lua, ())
    }

    /// Makes an enum as `otom.enum` does, but in the order given, and returns the side that goes
    /// from names to values. A name must be a string. It is an error if a name or a value comes
    /// twice.
    ///
    /// ```
    /// # let lua = mlua::Lua::new();
    /// let door = otom::Map::new_enum(&lua, [("OPEN", 1), ("SHUT", 2)]).unwrap();
    /// assert!(door.get::<Option<i64>>("OPNE").is_err());
    /// assert!(!door.contains_key("OPNE").unwrap());
    /// ```
    pub fn new_enum<K: IntoLua, V: IntoLua>(
        lua: &Lua,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Self> {
        let map = Self::made_by(for_host::BEGIN_ENUM, lua, ())?;
        map.put_all(for_host::PUT_MEMBER, pairs)?;
        map.call::<()>(for_host::FINISH_ENUM, ())?;
        Ok(map)
    }

    /// Makes a map of `pairs`, in their order, as `otom.new` does. A value that comes twice is an
    /// error, and so is a nil key. A key that comes twice keeps its later value. The map is not
    /// strict: for that, call [`strict`](Self::strict) and then [`update`](Self::update).
    ///
    /// ```
    /// # let lua = mlua::Lua::new();
    /// assert!(otom::Map::from_pairs(&lua, [(1, "a"), (2, "b")]).is_ok());
    /// assert!(otom::Map::from_pairs(&lua, [(1, "a"), (2, "b"), (3, "a")]).is_err());
    /// ```
    pub fn from_pairs<K: IntoLua, V: IntoLua>(
        lua: &Lua,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Self> {
        let map = Self::made_by(for_host::BEGIN, lua, ())?;
        map.put_all(for_host::PUT, pairs)?;
        map.call::<()>(for_host::FINISH, ())?;
        Ok(map)
    }

    /// Makes a map from what [`save`](Self::save) or `otom.save` has given, as `otom.load` does,
    /// and returns the side that was saved.
    pub fn load(lua: &Lua, saved: impl IntoLua) -> Result<Self> {
        Self::made_by(for_host::LOAD, lua, saved)
    }

    /// A plain table from which [`load`](Self::load) makes the same map again, as `otom.save` gives
    /// it. It comes through mlua's serde support unchanged.
    ///
    /// ```
    /// # let lua = mlua::Lua::new();
    /// let name_of = otom::Map::from_pairs(&lua, [(1, "sword"), (2, "shield")]).unwrap();
    /// name_of.set(2, mlua::Nil).unwrap();
    /// let loaded = otom::Map::load(&lua, name_of.save().unwrap()).unwrap();
    /// assert_eq!(loaded.intern("potion").unwrap(), 3);
    /// ```
    pub fn save(&self) -> Result<Table> {
        self.call(api::SAVE, ())
    }

    /// `m[key]`, which is nil for a key that is absent. An unknown name of an enum is an error.
    pub fn get<V: FromLua>(&self, key: impl IntoLua) -> Result<V> {
        self.proxy.get(key)
    }

    /// `m[key] = value`: removes any pair with this key or this value, and pairs them.
    /// A nil value deletes by key, and a nil key by value. A [strict](Self::strict) map refuses to
    /// take the value from another key, and refuses a nil key.
    pub fn set(&self, key: impl IntoLua, value: impl IntoLua) -> Result<()> {
        self.proxy.set(key, value)
    }

    /// Adds a pair unless another has its key or its value, as `otom.add` does. Tells whether the
    /// pair is now there.
    pub fn add(&self, key: impl IntoLua, value: impl IntoLua) -> Result<bool> {
        self.call(api::ADD, (key, value))
    }

    /// The key of `value`, which first gets the next id if it is absent, as by `otom.intern`.
    pub fn intern(&self, value: impl IntoLua) -> Result<i64> {
        self.call(api::INTERN, value)
    }

    /// Assigns all of `pairs`, or after an error none, as `otom.update` does. It is an error if
    /// another key holds one of the values and is not given a new one. In a strict map, so is a
    /// key that comes with two values.
    pub fn update<K: IntoLua, V: IntoLua>(
        &self,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<()> {
        let staged = Self::made_by(for_host::BEGIN_UPDATE, &self.lua.upgrade(), self)?;
        staged.put_all(for_host::PUT, pairs)?;
        self.call(for_host::UPDATE, staged)
    }

    /// Deletes by key, and returns the value that the key had, or nil. If that value is no `V`, the
    /// pair stays.
    pub fn remove<V: FromLua>(&self, key: impl IntoLua) -> Result<V> {
        let (old_value, _) = self.replace::<V, Value>(key, Nil)?;
        Ok(old_value)
    }

    /// Assigns as `otom.set` does, which evicts even in a strict map. Returns the value that `key`
    /// had and the key that `value` had, or nil for either. If one cannot be converted, nothing
    /// changes.
    ///
    /// ```
    /// # let lua = mlua::Lua::new();
    /// let seat_of = otom::Map::from_pairs(&lua, [("ann", 1)]).unwrap();
    /// let (old_seat, evicted): (Option<i64>, Option<String>) = seat_of.replace("bob", 1).unwrap();
    /// assert_eq!((old_seat, evicted), (None, Some("ann".into())));
    /// ```
    pub fn replace<V: FromLua, K: FromLua>(
        &self,
        key: impl IntoLua,
        value: impl IntoLua,
    ) -> Result<(V, K)> {
        let lua = self.lua.upgrade();
        let key = key.into_lua(&lua)?;
        let value = value.into_lua(&lua)?;
        // `api/for_host/taking.rs` explains this loop.
        loop {
            let peeked: (Value, Value, Option<Table>) =
                self.call(for_host::PEEK, (&key, &value))?;
            let (old_value, old_key, receipt) = peeked;
            let converted_value = lua.convert(&old_value)?;
            let converted_key = lua.convert(&old_key)?;
            let arguments = (&key, &value, old_value, old_key, receipt);
            let is_replaced = self.call(for_host::REPLACE_IF_SAME, arguments)?;
            if is_replaced {
                return Ok((converted_value, converted_key));
            }
        }
    }

    /// Exchanges the values of two keys, as `otom.swap` does.
    pub fn swap(&self, one: impl IntoLua, other: impl IntoLua) -> Result<()> {
        self.call(api::SWAP, (one, other))
    }

    /// Takes the item at the index `from` and puts it at `to`, as `otom.move` does. Both count from
    /// 1.
    pub fn move_index(&self, from: i64, to: i64) -> Result<()> {
        self.call(api::MOVE, (from, to))
    }

    /// Puts `value` at `index`, from 1, and moves the later items up, as `otom.insert` does.
    pub fn shift_insert(&self, index: i64, value: impl IntoLua) -> Result<()> {
        self.call(api::INSERT, (index, value))
    }

    /// Takes the item at `index`, from 1, and moves the later items down, as `otom.remove` does. If
    /// the item is no `V`, nothing changes.
    pub fn shift_remove<V: FromLua>(&self, index: i64) -> Result<V> {
        let lua = self.lua.upgrade();
        // `api/for_host/taking.rs` explains this loop.
        loop {
            let (item, _, receipt): (Value, Value, Option<Table>) =
                self.call(for_host::PEEK, (index, Nil))?;
            let converted = lua.convert(&item);
            // With no item there, the error to give is that of the removal. mlua reads a panic that
            // a script has caught as nil, and then only the receipt shows that there is an item.
            let has_item = !item.is_nil() || receipt.is_some();
            if has_item && converted.is_err() {
                return converted;
            }
            let is_removed = self.call(for_host::REMOVE_IF_SAME, (index, item, receipt))?;
            if is_removed {
                return converted;
            }
        }
    }

    /// Puts the pairs in the order of their keys, by Lua's `<`, as `otom.sort` does. To sort by
    /// value, sort the [`inverse`](Self::inverse).
    pub fn sort(&self) -> Result<()> {
        self.call(api::SORT, ())
    }

    /// Gives the pairs the keys `first`, `first + 1` and so on, in their order, as `otom.renumber`
    /// does. If that would reorder integer keys, you must [`sort`](Self::sort) either side first.
    pub fn renumber(&self, first: i64) -> Result<()> {
        self.call(api::RENUMBER, first)
    }

    /// Empties the map, as `otom.clear` does.
    pub fn clear(&self) -> Result<()> {
        self.call(api::CLEAR, ())
    }

    /// Makes both sides read-only for good, for the host as for scripts.
    pub fn freeze(&self) -> Result<()> {
        self.call(api::FREEZE, ())
    }

    /// Whether the map is read-only, as it is after [`freeze`](Self::freeze) and as an enum is.
    pub fn is_frozen(&self) -> Result<bool> {
        self.call(for_host::IS_FROZEN, ())
    }

    /// A separate map with the same pairs, order and next ids, as `otom.copy` makes it. It is
    /// strict if this one is, and never frozen. A `clone` is only another handle on the same map.
    pub fn copy(&self) -> Result<Self> {
        Ok(Self { proxy: self.call(api::COPY, ())?, lua: self.lua.clone() })
    }

    /// Whether a pair has this key. For an unknown name of an enum it is false, and no error.
    pub fn contains_key(&self, key: impl IntoLua) -> Result<bool> {
        Ok(self.position(key)?.is_some())
    }

    /// The number of pairs, as `otom.size` gives it.
    pub fn size(&self) -> Result<usize> {
        self.call(api::SIZE, ())
    }

    /// `#m`, which counts only a sequence, as [`Table::len`] does. See [`size`](Self::size).
    pub fn len(&self) -> Result<i64> {
        self.call(for_host::LEN, ())
    }

    /// Whether the map has no pairs at all.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(self.size()? == 0)
    }

    /// The pair at this place in the order, as `otom.at` gives it: 1 is the first and -1 the last.
    pub fn at<K: FromLua, V: FromLua>(&self, place: i64) -> Result<Option<(K, V)>> {
        let mut results: MultiValue = self.call(api::AT, place)?;
        // For no pair there is one result. A nil key would prove nothing, as a caught panic is one.
        let Some(key) = results.pop_front() else { return Ok(None) };
        let Some(value) = results.pop_front() else { return Ok(None) };
        let lua = self.lua.upgrade();
        let key = K::from_lua(key, &lua)?;
        let value = V::from_lua(value, &lua)?;
        Ok(Some((key, value)))
    }

    /// The place, from 1, at which [`at`](Self::at) gives this key.
    pub fn position(&self, key: impl IntoLua) -> Result<Option<i64>> {
        self.call(api::POSITION, key)
    }

    /// The other side of the same map.
    pub fn inverse(&self) -> Result<Self> {
        Ok(Self { proxy: self.call(api::INVERSE, ())?, lua: self.lua.clone() })
    }

    /// A new plain table with the same pairs.
    pub fn to_table(&self) -> Result<Table> {
        self.call(api::TOTABLE, ())
    }

    /// Loops over the pairs in order, as `pairs(m)` does, so the map may be written meanwhile.
    pub fn pairs<K: FromLua, V: FromLua>(&self) -> Pairs<K, V> {
        Pairs::new(self.clone())
    }

    fn made_by(function: sys::Function, lua: &Lua, arguments: impl IntoLuaMulti) -> Result<Self> {
        let proxy = function.in_host(lua)?.call(arguments)?;
        Ok(Self { proxy, lua: lua.weak() })
    }

    /// Calls `put` with the map and each pair.
    fn put_all<K: IntoLua, V: IntoLua>(
        &self,
        put: sys::Function,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<()> {
        let put = put.in_host(&self.lua.upgrade())?;
        for (key, value) in pairs {
            put.call::<()>((self, key, value))?;
        }
        Ok(())
    }

    /// Calls `function` with the map, and then the `rest` of its arguments.
    fn call<R: FromLuaMulti>(&self, function: sys::Function, rest: impl IntoLuaMulti) -> Result<R> {
        let function = function.in_host(&self.lua.upgrade())?;
        function.call((&self.proxy, rest))
    }
}

/// Two handles are equal when they are on the same side of the same map.
impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.proxy == other.proxy
    }
}

impl FromLua for Map {
    #[inline]
    fn from_lua(value: Value, lua: &Lua) -> Result<Self> {
        let proxy: Option<AnyUserData> = for_host::PROXY_OF.in_host(lua)?.call(&value)?;
        let map = proxy.map(|proxy| Self { proxy, lua: lua.weak() });
        map.ok_or_else(|| Error::FromLuaConversionError {
            from: value.type_name(),
            to: "otom::Map".into(),
            message: Some("otom expected".into()),
        })
    }
}

impl IntoLua for Map {
    fn into_lua(self, lua: &Lua) -> Result<Value> {
        self.proxy.into_lua(lua)
    }
}

impl IntoLua for &Map {
    fn into_lua(self, lua: &Lua) -> Result<Value> {
        (&self.proxy).into_lua(lua)
    }
}
