//! A Rust host with Lua and otom built in. It builds a strict map, hands it to a script, saves it
//! as JSON, and loads it back. Run it with:
//!
//! cargo run --example rust_host --no-default-features --features lua54,vendored,serde

use std::error::Error;

use mlua::{Lua, LuaSerdeExt};
use otom::Map;

const SCRIPT: &str = r#"
    local otom, name_of = require("otom"), ...
    otom.intern(name_of, "blue")
    name_of[3] = nil
    return otom.inverse(name_of)
"#;

/// JSON from which [`load`] makes the same map again, with its order, its kind and its next ids.
pub fn save(map: &Map) -> Result<String, Box<dyn Error>> {
    Ok(serde_json::to_string(&map.save()?)?)
}

/// The map that [`save`] was given.
pub fn load(lua: &Lua, json: &str) -> Result<Map, Box<dyn Error>> {
    let saved: serde_json::Value = serde_json::from_str(json)?;
    Ok(Map::load(lua, lua.to_value(&saved)?)?)
}

/// JSON for others to read, of the form `{"state": ...}`, for a table that may hold maps at any
/// depth. Inside a `Map`, otom writes the table, and keeps the ids that mlua would drop.
pub fn export_state(lua: &Lua, state: &mlua::Table) -> Result<String, Box<dyn Error>> {
    let holder = Map::from_pairs(lua, [("state", state)])?;
    Ok(serde_json::to_string(&holder)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let lua = Lua::new();
    otom::register(&lua)?;

    let name_of = Map::strict(&lua)?;
    name_of.update([(1, "red"), (2, "green")])?;
    let id_of: Map = lua.load(SCRIPT).call(&name_of)?;

    println!("green is {}", id_of.get::<i64>("green")?);
    for pair in name_of.pairs::<i64, String>() {
        let (id, name) = pair?;
        println!("{id} = {name}");
    }

    // The id 3 was deleted, and does not come again.
    let loaded = load(&lua, &save(&name_of)?)?;
    println!("teal is {}", loaded.intern("teal")?);

    println!("{}", serde_json::to_string(&loaded)?);
    println!("{}", export_state(&lua, &lua.create_table_from([("names", loaded)])?)?);
    Ok(())
}
