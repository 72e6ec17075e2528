//! A map or a table changes while it is serialized, as a finalizer or another thread could make it.

use mlua::{Lua, Nil, Result, Table};
use otom::Map;
use serde::{Serialize, Serializer};

/// Deletes the key 2 of its map when it is serialized.
struct Deleter(Map);

impl Serialize for Deleter {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.0.set(2, Nil).unwrap();
        serializer.serialize_unit()
    }
}

#[test]
fn a_map_that_shrinks_while_it_is_serialized_is_written_as_it_was() -> Result<()> {
    let lua = Lua::new();
    let map = Map::new(&lua)?;
    map.set(1, lua.create_ser_any_userdata(Deleter(map.clone()))?)?;
    map.set(2, "b")?;
    assert_eq!(serde_json::to_string(&map).unwrap(), r#"{"1":null,"2":"b"}"#);
    assert_eq!(map.size()?, 1);
    Ok(())
}

/// Adds a hundred keys to its table when it is serialized.
struct Adder(Table);

impl Serialize for Adder {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        for number in 0..100 {
            self.0.set(format!("key{number}"), true).unwrap();
        }
        serializer.serialize_unit()
    }
}

#[test]
fn a_table_that_grows_while_it_is_serialized_is_written_as_it_was() -> Result<()> {
    let lua = Lua::new();
    // Lua visits the array first, so all the new keys come after the item that adds them.
    let table = lua.create_table_with_capacity(1, 1)?;
    table.set(1, lua.create_ser_any_userdata(Adder(table.clone()))?)?;
    table.set("key", true)?;
    let map = Map::from_pairs(&lua, [("table", table)])?;
    assert_eq!(serde_json::to_string(&map).unwrap(), r#"{"table":{"1":null,"key":true}}"#);
    Ok(())
}
