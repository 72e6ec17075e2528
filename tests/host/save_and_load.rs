//! A Rust host saves a map and loads it back, as the manual and `examples/rust_host.rs` say.

use std::cell::RefCell;
use std::sync::mpsc::{self, Sender};
use std::thread;

use indexmap::IndexMap;
use mlua::{Lua, LuaSerdeExt, Nil, Result, Value};
use otom::Map;

#[path = "../../examples/rust_host.rs"]
#[expect(dead_code, reason = "make runs `main`")]
mod example;

use example::{load, load_enum, load_frozen, save_state};

use crate::support::host;

fn pairs_of(map: &Map) -> Result<Vec<(i64, String)>> {
    map.pairs().collect()
}

#[test]
fn a_loaded_map_has_the_order_and_the_next_id_and_is_strict() -> Result<()> {
    let lua = Lua::new();
    let saved = Map::strict(&lua)?;
    saved.update([(10, "j"), (2, "b"), (9, "i"), (1, "a"), (3, "c"), (4, "d"), (7, "g")])?;
    saved.set(3, Nil)?;

    let loaded = load(&lua, &serde_json::to_string(&saved).unwrap()).unwrap();
    assert_eq!(pairs_of(&loaded)?, pairs_of(&saved)?);
    assert_eq!(loaded.intern("new")?, 11);
    let refusal = loaded.set(12, "a").unwrap_err().to_string();
    assert!(refusal.contains("value 'a' already has the key 1"), "{refusal}");
    Ok(())
}

const WITH_GAPS: &str = r#"{"0":"none","1":"a","2":"b","5":"e","6":"f"}"#;

#[test]
fn ids_with_gaps_and_the_id_0_are_kept_by_a_map_and_lost_by_a_table() -> Result<()> {
    let lua = Lua::new();
    let map = load(&lua, WITH_GAPS).unwrap();
    assert_eq!(map.get::<String>(0)?, "none");
    assert_eq!(serde_json::to_string(&map).unwrap(), WITH_GAPS);

    // The manual warns of this.
    let table: Value = lua.load("{ [0] = 'none', 'a', 'b', [5] = 'e', [6] = 'f' }").eval()?;
    assert_eq!(serde_json::to_string(&table).unwrap(), r#"["a","b"]"#);
    Ok(())
}

#[test]
fn a_whole_state_is_saved_with_its_maps_and_all_ids() -> Result<()> {
    let lua = host()?;
    let script = "local ids = { [0] = 'none', 'a', 'b', [5] = 'e', [6] = 'f' }
        return { world = { map = otom.strict(ids), view = otom.view(otom.new(ids)), plain = ids } }";
    let json = save_state(&lua, &lua.load(script).eval()?).unwrap();
    let saved: serde_json::Value = serde_json::from_str(&json).unwrap();
    for field in ["map", "view", "plain"] {
        assert_eq!(saved["state"]["world"][field].to_string(), WITH_GAPS);
    }
    Ok(())
}

#[test]
fn a_frozen_map_and_an_enum_are_loaded_as_such() -> Result<()> {
    let lua = Lua::new();
    let frozen = load_frozen(&lua, WITH_GAPS).unwrap();
    assert_eq!(serde_json::to_string(&frozen).unwrap(), WITH_GAPS);
    assert!(frozen.set(0, Nil).unwrap_err().to_string().contains("frozen"));

    let members = r#"{"WARN":30,"OFF":0}"#;
    let level = load_enum(&lua, members).unwrap();
    assert_eq!(serde_json::to_string(&level).unwrap(), members);
    assert!(level.get::<Value>("LOUD").unwrap_err().to_string().contains("enum has no member"));
    assert!(load_enum(&lua, WITH_GAPS).is_err());
    Ok(())
}

#[test]
fn each_float_is_found_again_with_float_roundtrip() -> Result<()> {
    let lua = Lua::new();
    let floats = || (1..=1000).map(|id| (id, f64::from(id).sqrt() / 7.0));
    let json = serde_json::to_string(&Map::from_pairs(&lua, floats())?).unwrap();
    let pairs: IndexMap<i32, f64> = serde_json::from_str(&json).unwrap();
    let id_of = Map::from_pairs(&lua, pairs)?.inverse()?;
    for (id, float) in floats() {
        assert_eq!(id_of.get::<Option<i32>>(float)?, Some(id));
    }
    Ok(())
}

/// The manual warns of these.
#[test]
fn an_infinity_and_a_string_that_is_not_utf8_are_saved_but_do_not_load() -> Result<()> {
    let lua = host()?;
    let save = |script: &str| serde_json::to_string(&lua.load(script).eval::<Map>().unwrap());
    let infinity = save("otom.new({ math.huge })").unwrap();
    assert!(serde_json::from_str::<IndexMap<i64, f64>>(&infinity).is_err());
    assert!(load(&lua, &save(r"otom.new({ '\xff' })").unwrap()).is_err());
    Ok(())
}

#[test]
fn a_wrong_file_is_refused() {
    let lua = Lua::new();
    for (json, problem) in [
        (r#"{"1":"oak","2":"elm","3":"oak"}"#, "value 'oak' has the keys 1 and 3"),
        (r#"{"one":"oak"}"#, "expected key to be a number"),
        (r#"{"1":null}"#, "expected a string"),
        (r#"["oak"]"#, "expected a map"),
        (r#"{"1":"oak""#, "EOF"),
    ] {
        let refusal = load(&lua, json).unwrap_err().to_string();
        assert!(refusal.contains(problem), "{refusal}");
    }
}

/// The manual warns of these.
#[test]
fn to_value_leaves_ids_as_strings_and_from_pairs_is_not_strict() -> Result<()> {
    let lua = Lua::new();
    let json = r#"{"1":"oak","2":"elm"}"#;
    let table = lua.to_value(&serde_json::from_str::<serde_json::Value>(json).unwrap())?;
    assert_eq!(table.as_table().unwrap().get::<Value>(2)?, Nil);

    let map = Map::from_pairs(&lua, serde_json::from_str::<IndexMap<i64, String>>(json).unwrap())?;
    map.set(3, "oak")?;
    assert!(!map.contains_key(1)?);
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
