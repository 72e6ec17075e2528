//! A map or a table changes while it is serialized, as a finalizer or another thread could make it.

use std::{fmt, io};

use mlua::{Function, Lua, Nil, Result, Table};
use otom::Map;
use serde::{Serialize, Serializer};

use crate::support::{host, leave_free, map_after};

/// Takes text, and runs a change when it first meets the name 500.
struct Meddler {
    text: String,
    change: Option<Function>,
}

impl fmt::Write for Meddler {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.text += piece;
        if self.text.ends_with("name500")
            && let Some(change) = self.change.take()
        {
            change.call::<()>(()).unwrap();
        }
        Ok(())
    }
}

impl io::Write for Meddler {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        fmt::Write::write_str(self, str::from_utf8(bytes).unwrap()).unwrap();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Asserts that the map which `make` fills is saved and listed as it was, although `change` runs in
/// the middle of that, with so many bytes free.
fn assert_shown_as_it_was(make: &str, change: &str, free_bytes: usize) -> Result<()> {
    let save = |out: &mut Meddler, map: &Map| serde_json::to_writer(out, map).unwrap();
    let list = |out: &mut Meddler, map: &Map| fmt::write(out, format_args!("{map:#?}")).unwrap();
    for show in [save, list] {
        let lua = host()?;
        let map = map_after(&lua, make)?;
        let mut undisturbed = Meddler { text: String::new(), change: None };
        show(&mut undisturbed, &map);

        let change_function = lua.load(change).into_function()?;
        let mut meddler = Meddler { text: String::new(), change: Some(change_function) };
        leave_free(&lua, free_bytes)?;
        show(&mut meddler, &map);
        assert!(meddler.change.is_none(), "the change has not run");
        assert!(meddler.text == undisturbed.text, "{make}: {change}");
    }
    Ok(())
}

#[test]
fn a_write_of_any_kind_leaves_no_trace_even_with_little_memory() -> Result<()> {
    let two_purses = "m.a = { coins = 1 }; m.names = fill({}, 5000, id, name); m.b = { coins = 0 }";
    for (make, change) in [
        ("fill(m, 5000, id, name)", "otom.swap(m, 1, 900)"),
        ("fill(m, 5000, id, name)", "m[1] = nil"),
        ("fill(m, 5000, id, name)", "otom.clear(m)"),
        ("m.t = fill({}, 5000, id, name)", "m.t[1], m.t[900] = m.t[900], m.t[1]"),
        ("m.t = fill({}, 5000, id, name)", "m.t[900] = nil"),
        ("m.t = fill({}, 5000, name, id)", "m.t.name500 = nil"),
        ("m.t = fill({}, 5000, id, name); m.t.last = 1", "m.t[1], m.t.last = 0, 1.0"),
        (two_purses, "m.a.coins, m.b.coins = 0, 1"),
    ] {
        assert_shown_as_it_was(make, change, 20_000)?;
    }
    Ok(())
}

#[test]
fn a_new_table_at_the_address_of_an_old_one_leaves_no_trace() -> Result<()> {
    let make = "fill(m, 5000, id, name); m[1] = { 'first' }; m[900] = { 'old' }";
    let change = "local address = tostring(m[900])
        m[1][1], m[900] = 'changed', false
        for _ = 1, 100 do
          collectgarbage()
          m[900] = { 'new' }
          if tostring(m[900]) == address then break end
        end";
    assert_shown_as_it_was(make, change, 20_000)
}

#[test]
fn finalizers_that_write_leave_no_trace() -> Result<()> {
    let change = "local before = m[900]
        for i = 1, 50 do setmetatable({}, { __gc = function() otom.swap(m, 900, i) end }) end
        collectgarbage()
        assert(m[900] ~= before)";
    assert_shown_as_it_was("fill(m, 5000, id, name)", change, 20_000)
}

#[test]
fn a_script_can_meanwhile_use_the_memory_that_was_free() -> Result<()> {
    let make = "m.list = fill({}, 100000, id, name)";
    assert_shown_as_it_was(make, "local _ = ('x'):rep(1 << 20)", 3 << 20)
}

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
