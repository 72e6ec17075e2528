//! A map in any of serde's formats.
//!
//! Tables inside it are walked here too, since mlua would refuse a proxy in one and empty a view.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr;

use mlua::{Lua, LuaSerdeExt, Table, Value};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::{DEEPEST, Map};
use crate::api::for_host;

/// A map with the pairs in their order. Maps, views and tables inside it are written whole, and a
/// table whose keys are 1 to n as a sequence. So is one with mlua's array metatable, up to its
/// length. What becomes of a key or a number is up to the format: `serde_json` writes the key 1 as
/// `"1"`, and infinity as `null`.
///
/// Each map and table is written as it was at one moment, whatever another thread does meanwhile.
///
/// It is an error if the format cannot hold a key or a value, if the map holds itself, or if it is
/// nested more than 100 deep.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write_map(serializer, &self.lua.upgrade(), self)
    }
}

/// The addresses of the maps and tables that are being written, from the outermost on.
struct Path {
    addresses: [*const c_void; DEEPEST],
    len: usize,
}

thread_local! {
    /// The path is no argument, since a host's userdata may hold a `Map`, and its `serialize` could
    /// not pass one on. It has no destructor, so it can still be used while its thread ends.
    static PATH: RefCell<Path> =
        const { RefCell::new(Path { addresses: [ptr::null(); DEEPEST], len: 0 }) };
}

/// Keeps a map or table on the path for as long as it lives.
struct Entered;

impl Entered {
    fn new(address: *const c_void) -> Result<Self, &'static str> {
        PATH.with_borrow_mut(|path| {
            if path.addresses[..path.len].contains(&address) {
                return Err("cannot serialize a map or table that holds itself");
            }
            if path.len == DEEPEST {
                return Err("cannot serialize a map that is nested so deeply");
            }
            path.addresses[path.len] = address;
            path.len += 1;
            Ok(Self)
        })
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        PATH.with_borrow_mut(|path| path.len -= 1);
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
    let snapshot = map.snapshot().map_err(S::Error::custom)?;
    let size = snapshot.size().map_err(S::Error::custom)?;
    write_pairs(serializer, lua, size, snapshot.pairs())
}

fn write_table<S: Serializer>(serializer: S, lua: &Lua, table: &Table) -> Result<S::Ok, S::Error> {
    let _entered = Entered::new(table.to_pointer()).map_err(S::Error::custom)?;
    let is_array = table.metatable() == Some(lua.array_metatable());
    let take_snapshot = for_host::SNAPSHOT_OF_TABLE.in_host(lua).map_err(S::Error::custom)?;
    let (list, len, is_sequence): (Table, usize, bool) =
        take_snapshot.call((table, is_array)).map_err(S::Error::custom)?;
    if is_sequence {
        return write_items(serializer, lua, len, &list);
    }
    let pair_at = |index| Ok((list.raw_get(index)?, list.raw_get(index + 1)?));
    write_pairs(serializer, lua, len / 2, (1..len).step_by(2).map(pair_at))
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
    for pair in pairs {
        let (key, value) = pair.map_err(S::Error::custom)?;
        entries.serialize_entry(&Nested { lua, value: key }, &Nested { lua, value })?;
    }
    entries.end()
}
