//! A Rust host saves a map and loads it back, as the manual and `examples/rust_host.rs` say.

use std::cell::RefCell;
use std::sync::mpsc::{self, Sender};
use std::thread;

use indexmap::IndexMap;
use mlua::{Lua, LuaSerdeExt, Nil, Result, Value};
use otom::Map;

#[path = "../../examples/rust_host.rs"]
#[expect(dead_code, reason = "only `load` is tested here, and make runs `main`")]
mod example;

use example::load;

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
