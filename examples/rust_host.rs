//! A Rust host with Lua and otom built in. It builds a strict map, hands it to a script, saves it
//! as JSON, and loads it back. Run it with:
//!
//! cargo run --example rust_host --no-default-features --features vendored,serde

use std::error::Error;

use indexmap::IndexMap;
use mlua::Lua;
use otom::Map;

const SCRIPT: &str = r#"
    local otom, name_of = require("otom"), ...
    otom.intern(name_of, "blue")
    name_of[1] = nil
    return otom.inverse(name_of)
"#;

/// A strict map from ids to names, with the pairs of `json` in their order.
pub fn load(lua: &Lua, json: &str) -> Result<Map, Box<dyn Error>> {
    // JSON has the ids as strings. The type of the keys turns them into integers again.
    let pairs: IndexMap<i64, String> = serde_json::from_str(json)?;
    let name_of = Map::strict(lua)?;
    name_of.update(pairs)?;
    Ok(name_of)
}

/// As [`load`], for a map that was frozen.
pub fn load_frozen(lua: &Lua, json: &str) -> Result<Map, Box<dyn Error>> {
    let name_of = load(lua, json)?;
    name_of.freeze()?;
    Ok(name_of)
}

/// An enum, from the JSON of its side that goes from names to numbers.
pub fn load_enum(lua: &Lua, json: &str) -> Result<Map, Box<dyn Error>> {
    let members: IndexMap<String, i64> = serde_json::from_str(json)?;
    Ok(Map::new_enum(lua, members)?)
}

/// The JSON `{"state": ...}`, for a table that may hold maps at any depth. Inside a `Map`, otom
/// writes the table, and keeps the ids that mlua would drop.
#[cfg(feature = "serde")]
pub fn save_state(lua: &Lua, state: &mlua::Table) -> Result<String, Box<dyn Error>> {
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

    #[cfg(feature = "serde")]
    {
        let json = serde_json::to_string(&name_of)?;
        println!("{json}");
        let loaded = load(&lua, &json)?;
        println!("teal is {}", loaded.intern("teal")?);
        println!("{} pairs are frozen", load_frozen(&lua, &json)?.size()?);

        let level = load_enum(&lua, r#"{"OFF":0,"WARN":30}"#)?;
        let state = lua.create_table_from([("names", name_of), ("levels", level)])?;
        println!("{}", save_state(&lua, &state)?);
    }
    Ok(())
}
