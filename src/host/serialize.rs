//! A map in any of serde's formats.
//!
//! Tables inside it are walked here too, since mlua would refuse a proxy in one and empty a view.

use std::cell::RefCell;
use std::ffi::c_void;

use mlua::{Lua, LuaSerdeExt, Table, Value};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::{DEEPEST, Map};

/// A map with the pairs in their order. Maps, views and tables inside it are written whole, and a
/// table whose keys are 1 to n as a sequence. So is one with mlua's array metatable, up to its
/// length. What becomes of a key or a number is up to the format: `serde_json` writes the key 1 as
/// `"1"`, and infinity as `null`.
///
/// It is an error if the format cannot hold a key or a value, if the map holds itself, or if it is
/// nested more than 100 deep.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write_map(serializer, &self.lua.upgrade(), self)
    }
}

thread_local! {
    /// The maps and tables that are being written. It is no argument, since a host's userdata may
    /// hold a `Map`, and its `serialize` could not pass one on.
    static PATH: RefCell<Vec<*const c_void>> = const { RefCell::new(Vec::new()) };
}

/// Keeps a map or table on the path for as long as it lives.
struct Entered;

impl Entered {
    fn new(address: *const c_void) -> Result<Self, &'static str> {
        PATH.with_borrow_mut(|path| {
            if path.contains(&address) {
                return Err("cannot serialize a map or table that holds itself");
            }
            if path.len() == DEEPEST {
                return Err("cannot serialize a map that is nested so deeply");
            }
            path.push(address);
            Ok(Self)
        })
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        PATH.with_borrow_mut(Vec::pop);
    }
}

/// Any value inside a map.
struct Nested<'a> {
    lua: &'a Lua,
    value: Value,
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(map) = Map::of(&self.value, self.lua).map_err(S::Error::custom)? {
            return write_map(serializer, self.lua, &map);
        }
        match &self.value {
            Value::Table(table) => write_table(serializer, self.lua, table),
            other => other.serialize(serializer),
        }
    }
}

fn write_map<S: Serializer>(serializer: S, lua: &Lua, map: &Map) -> Result<S::Ok, S::Error> {
    let _entered = Entered::new(map.proxy.to_pointer()).map_err(S::Error::custom)?;
    let size = map.size().map_err(S::Error::custom)?;
    write_pairs(serializer, lua, size, map.pairs())
}

fn write_table<S: Serializer>(serializer: S, lua: &Lua, table: &Table) -> Result<S::Ok, S::Error> {
    let _entered = Entered::new(table.to_pointer()).map_err(S::Error::custom)?;
    if table.metatable() == Some(lua.array_metatable()) {
        return write_items(serializer, lua, table.raw_len(), table);
    }
    // mlua's iterator would never end on a key that it reads as nil, such as a caught panic.
    let mut size = 0;
    let count_pair = |_: Value, _: Value| {
        size += 1;
        Ok(())
    };
    table.for_each(count_pair).map_err(S::Error::custom)?;
    let is_sequence = size > 0 && table.sequence_values::<Value>().count() == size;
    if is_sequence {
        write_items(serializer, lua, size, table)
    } else {
        write_pairs(serializer, lua, size, table.pairs())
    }
}

fn write_items<S: Serializer>(
    serializer: S,
    lua: &Lua,
    size: usize,
    table: &Table,
) -> Result<S::Ok, S::Error> {
    let mut items = serializer.serialize_seq(Some(size))?;
    for index in 1..=size {
        let value = table.raw_get(index).map_err(S::Error::custom)?;
        items.serialize_element(&Nested { lua, value })?;
    }
    items.end()
}

fn write_pairs<S: Serializer>(
    serializer: S,
    lua: &Lua,
    size: usize,
    pairs: impl Iterator<Item = mlua::Result<(Value, Value)>>,
) -> Result<S::Ok, S::Error> {
    let mut entries = serializer.serialize_map(Some(size))?;
    let mut written = 0;
    // One pair too many is enough to show that the size was wrong.
    for pair in pairs.take(size + 1) {
        let (key, value) = pair.map_err(S::Error::custom)?;
        entries.serialize_entry(&Nested { lua, value: key }, &Nested { lua, value })?;
        written += 1;
    }
    // Some formats have stored the size already, so it must be right.
    if written == size {
        entries.end()
    } else {
        Err(S::Error::custom("a map or table changed while it was serialized"))
    }
}
