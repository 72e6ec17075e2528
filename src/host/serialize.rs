//! A map in any of serde's formats.
//!
//! Tables inside it are walked here too, since mlua would refuse a proxy in one and empty a view.

use std::ffi::c_void;

use mlua::{Lua, LuaSerdeExt, Table, Value};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::Map;

/// Bounds the Rust stack, whatever a script has built.
const DEEPEST: usize = 100;

/// A map with the pairs in their order. Maps, views and tables inside it are written whole, and a
/// table whose keys are 1 to n as a sequence.
///
/// It is an error if the format cannot hold a key or a value, if the map holds itself, or if it is
/// nested more than 100 deep.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (lua, value) = (&self.lua.upgrade(), Value::UserData(self.proxy.clone()));
        Nested { lua, value, path: &[] }.serialize(serializer)
    }
}

/// A value, and the maps and tables that it lies inside.
struct Nested<'a> {
    lua: &'a Lua,
    value: Value,
    path: &'a [*const c_void],
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { lua, value, path } = self;
        let map = Map::of(value.clone(), lua).map_err(S::Error::custom)?;
        let (own, map) = match map {
            Ok(map) => (map.proxy.to_pointer(), Ok(map)),
            Err(Value::Table(table)) => (table.to_pointer(), Err(table)),
            Err(_) => return value.serialize(serializer),
        };
        if path.contains(&own) {
            return Err(S::Error::custom("cannot serialize a map or table that holds itself"));
        } else if path.len() == DEEPEST {
            return Err(S::Error::custom("cannot serialize a map that is nested so deeply"));
        }
        let path = &[path, &[own][..]].concat();
        let nest = |value| Nested { lua, value, path };
        let table = match map {
            Ok(map) => {
                let size = map.size().map_err(S::Error::custom)?;
                return write_pairs(serializer, size, map.pairs(), nest);
            }
            Err(table) => table,
        };
        let size = table.pairs::<Value, Value>().count();
        let is_sequence = table.sequence_values::<Value>().count() == size
            && (size > 0 || table.metatable() == Some(lua.array_metatable()));
        if is_sequence {
            write_items(serializer, size, &table, nest)
        } else {
            write_pairs(serializer, size, table.pairs(), nest)
        }
    }
}

fn write_items<'a, S: Serializer>(
    serializer: S,
    size: usize,
    table: &Table,
    nest: impl Fn(Value) -> Nested<'a>,
) -> Result<S::Ok, S::Error> {
    let mut items = serializer.serialize_seq(Some(size))?;
    for index in 1..=size {
        items.serialize_element(&nest(table.raw_get(index).map_err(S::Error::custom)?))?;
    }
    items.end()
}

fn write_pairs<'a, S: Serializer>(
    serializer: S,
    size: usize,
    pairs: impl Iterator<Item = mlua::Result<(Value, Value)>>,
    nest: impl Fn(Value) -> Nested<'a>,
) -> Result<S::Ok, S::Error> {
    let (mut entries, mut written) = (serializer.serialize_map(Some(size))?, 0);
    for pair in pairs {
        let (key, value) = pair.map_err(S::Error::custom)?;
        entries.serialize_entry(&nest(key), &nest(value))?;
        written += 1;
    }
    // Some formats have already stored the size.
    if written == size {
        entries.end()
    } else {
        Err(S::Error::custom("a map or table changed while it was serialized"))
    }
}
