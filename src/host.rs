//! A Rust host's handle on a map. It calls what scripts call, through mlua.

use std::marker::PhantomData;

use mlua::{
    AnyUserData, Error, FromLua, FromLuaMulti, Function, IntoLua, Lua, ObjectLike, Result, Value,
    WeakLua,
};

use crate::{api, sys};

/// One side of a one-to-one map in a Lua state, to be used as an [`mlua::Table`] is.
///
/// A clone is another handle on the same side. A script gets the proxy, and can pass a proxy or a
/// view. Like any handle of mlua's, it panics if used after its [`Lua`] is dropped.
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
#[derive(Clone)]
pub struct Map {
    proxy: AnyUserData,
    lua: WeakLua,
}

impl Map {
    /// Makes an empty map. It needs no [`register`](crate::register).
    pub fn new(lua: &Lua) -> Result<Self> {
        Ok(Self { proxy: api::NEW_FOR_HOST.in_host(lua)?.call(())?, lua: lua.weak() })
    }

    /// `m[key]`, which is nil for a key that is absent.
    pub fn get<V: FromLua>(&self, key: impl IntoLua) -> Result<V> {
        self.proxy.get(key)
    }

    /// `m[key] = value`: removes any pair with this key or this value, and pairs them.
    /// A nil value deletes by key, and a nil key by value.
    pub fn set(&self, key: impl IntoLua, value: impl IntoLua) -> Result<()> {
        self.proxy.set(key, value)
    }

    /// Whether a pair has this key.
    pub fn contains_key(&self, key: impl IntoLua) -> Result<bool> {
        Ok(!self.get::<Value>(key)?.is_nil())
    }

    /// The number of pairs, as `otom.size` gives it.
    pub fn size(&self) -> Result<usize> {
        self.call(api::SIZE)
    }

    /// The other side of the same map.
    pub fn inverse(&self) -> Result<Self> {
        Ok(Self { proxy: self.call(api::INVERSE)?, lua: self.lua.clone() })
    }

    /// Loops over the pairs in order, as `pairs(m)` does, so the map may be written meanwhile.
    pub fn pairs<K: FromLua, V: FromLua>(&self) -> Pairs<K, V> {
        Pairs { map: self.clone(), step: None, key: Some(Value::Nil), types: PhantomData }
    }

    fn call<R: FromLuaMulti>(&self, function: sys::Function) -> Result<R> {
        function.in_host(&self.lua.upgrade())?.call(&self.proxy)
    }
}

/// Two handles are equal when they are on the same side of the same map.
impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.proxy == other.proxy
    }
}

impl std::fmt::Debug for Map {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Map").field(&self.proxy.to_pointer()).finish()
    }
}

impl FromLua for Map {
    fn from_lua(value: Value, lua: &Lua) -> Result<Self> {
        if api::TYPE.in_host(lua)?.call::<Value>(&value)?.is_nil() {
            let (from, to) = (value.type_name(), "otom::Map".into());
            return Err(Error::FromLuaConversionError {
                from,
                to,
                message: Some("otom expected".into()),
            });
        }
        // Going there and back turns a view into its proxy.
        Self { proxy: api::INVERSE.in_host(lua)?.call(value)?, lua: lua.weak() }.inverse()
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

/// The iterator of [`Map::pairs`]. It goes on after a pair that it cannot convert.
pub struct Pairs<K, V> {
    map: Map,
    step: Option<Function>,
    /// `None` once the loop has ended.
    key: Option<Value>,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K: FromLua, V: FromLua> Pairs<K, V> {
    fn pair_after(&mut self, key: Value) -> Result<Option<(K, V)>> {
        let step = match &self.step {
            Some(step) => step,
            None => self.step.insert(self.map.call(api::PAIRS)?),
        };
        let (key, value): (Value, Value) = step.call((&self.map, key))?;
        if key.is_nil() {
            return Ok(None);
        }
        self.key = Some(key.clone());
        let lua = self.map.lua.upgrade();
        Ok(Some((K::from_lua(key, &lua)?, V::from_lua(value, &lua)?)))
    }
}

impl<K: FromLua, V: FromLua> Iterator for Pairs<K, V> {
    type Item = Result<(K, V)>;

    fn next(&mut self) -> Option<Self::Item> {
        let key = self.key.take()?;
        self.pair_after(key).transpose()
    }
}
