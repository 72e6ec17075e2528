//! A Rust host saves a map and loads it back, as the manual and `examples/rust_host.rs` say.

use std::cell::RefCell;
use std::sync::mpsc::{self, Sender};
use std::thread;

use mlua::{Lua, Nil, Result, Value};
use otom::Map;

#[path = "../../examples/rust_host.rs"]
#[expect(dead_code, reason = "make runs `main`")]
mod example;

use example::{export_state, load, save};

use crate::support::host;

fn pairs_of(map: &Map) -> Result<Vec<(i64, String)>> {
    map.pairs().collect()
}

#[test]
fn a_loaded_map_has_the_order_and_the_next_id_and_is_strict() -> Result<()> {
    let lua = Lua::new();
    let saved = Map::strict(&lua)?;
    saved.update([(10, "j"), (2, "b"), (9, "i"), (1, "a"), (3, "c"), (4, "d"), (7, "g")])?;
    saved.set(10, Nil)?;

    let loaded = load(&lua, &save(&saved).unwrap()).unwrap();
    assert_eq!(pairs_of(&loaded)?, pairs_of(&saved)?);
    assert_eq!(loaded.intern("new")?, 11);
    let refusal = loaded.set(12, "a").unwrap_err().to_string();
    assert!(refusal.contains("value 'a' already has the key 1"), "{refusal}");
    Ok(())
}

#[test]
fn each_kind_of_map_and_of_value_comes_back_exactly() -> Result<()> {
    let lua = host()?;
    let describe = lua.load(
        "local m = ...
        local words = { otom.type(m), tostring(m):match('^%a+') }
        for _, side in ipairs({ m, otom.inverse(m) }) do
          for _, value in pairs(side) do words[#words + 1] = ('%q'):format(value) end
          words[#words + 1] = tostring((pcall(function() return side.unknown end)))
          words[#words + 1] = select(2, pcall(otom.intern, otom.copy(side), 'new'))
        end
        return table.concat(words, ' ')",
    );
    let describe = describe.into_function()?;
    for make in [
        "otom.new()",
        "otom.strict({ [0] = 'none', 'a', [5] = 'e', [123456789012345] = 'far' })",
        "otom.new({ math.maxinteger, math.mininteger, (1 << 53) + 1, 99999999999999, -10 ^ 14 })",
        "otom.new({ 2.0, '2', 0.1, 2 ^ 0.5, -0.0, 5e-324, 1e308, math.huge, -math.huge, false })",
        r"otom.new({ '', '\0', 'Jos\xe9', 'José', '%41', 'otom:null', '\xed\xa0\x80' })",
        "otom.freeze((otom.new({ x = 2 })))",
        "otom.enum({ 'OFF', 'ON' }, { first = 0 })",
        "select(2, otom.enum({ WARN = 30, OFF = 0 }))",
    ] {
        let map: Map = lua.load(make).eval()?;
        let loaded = load(&lua, &save(&map).unwrap()).unwrap();
        let expected: mlua::BString = describe.call(&map)?;
        assert_eq!(describe.call::<mlua::BString>(&loaded)?, expected, "{make}");
    }
    Ok(())
}

#[test]
fn a_host_that_never_opened_the_module_loads_a_save() -> Result<()> {
    let json = save(&Map::from_pairs(&Lua::new(), [(7, "g")])?).unwrap();
    let lua = Lua::new();
    assert_eq!(pairs_of(&load(&lua, &json).unwrap())?, [(7, "g".into())]);
    Ok(())
}

#[test]
fn a_wrong_file_is_refused() -> Result<()> {
    let lua = Lua::new();
    let json = save(&Map::from_pairs(&lua, [(1, "oak"), (2, "elm")])?).unwrap();
    for (wrong_json, problem) in [
        (json.replace("elm", "oak"), "pair 2 repeats a key or a value"),
        (json.replace(r#""oak""#, "null"), "'values' has a hole at item 1"),
        (json.replace(r#""next_key":3"#, r#""next_key":2"#), "'next_key' is too low"),
        (json.replace(r#""otom_format":1"#, r#""otom_format":2"#), "newer otom"),
        (r#"{"1":"oak"}"#.into(), "not an otom save"),
        ("7".into(), "table expected"),
    ] {
        let refusal = load(&lua, &wrong_json).unwrap_err().to_string();
        assert!(refusal.contains(problem), "{refusal}");
    }
    Ok(())
}

const WITH_GAPS: &str = r#"{"0":"none","1":"a","2":"b","5":"e","6":"f"}"#;

#[test]
fn a_whole_state_is_exported_with_its_maps_and_all_ids() -> Result<()> {
    let lua = host()?;
    let script = "ids = { [0] = 'none', 'a', 'b', [5] = 'e', [6] = 'f' }
        return { world = { map = otom.strict(ids), view = otom.view(otom.new(ids)), plain = ids } }";
    let json = export_state(&lua, &lua.load(script).eval()?).unwrap();
    let exported: serde_json::Value = serde_json::from_str(&json).unwrap();
    for field in ["map", "view", "plain"] {
        assert_eq!(exported["state"]["world"][field].to_string(), WITH_GAPS);
    }

    // The manual warns of this.
    let table: Value = lua.globals().get("ids")?;
    assert_eq!(serde_json::to_string(&table).unwrap(), r#"["a","b"]"#);
    Ok(())
}

/// Saves its map when its thread ends.
struct Autosave {
    map: Map,
    _lua: Lua,
    saves: Sender<String>,
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.saves.send(serde_json::to_string(&self.map).unwrap()).unwrap();
    }
}

#[test]
fn a_map_can_be_saved_from_the_destructor_of_a_thread_local() {
    thread_local! {
        static AUTOSAVE: RefCell<Option<Autosave>> = const { RefCell::new(None) };
    }
    let (saves, saved) = mpsc::channel();
    let work = || {
        let lua = Lua::new();
        let map = Map::from_pairs(&lua, [(1, ["oak"])]).unwrap();
        // Thread-locals are dropped in the reverse order of their first use, so this one outlives
        // any that the save below uses.
        AUTOSAVE.set(Some(Autosave { map: map.clone(), _lua: lua, saves }));
        serde_json::to_string(&map).unwrap()
    };
    let first_save = thread::spawn(work).join().unwrap();
    assert_eq!(first_save, r#"{"1":["oak"]}"#);
    assert_eq!(saved.recv().unwrap(), first_save);
}
