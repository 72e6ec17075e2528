//! A Rust host with Lua and otom built in. It builds a strict map, hands it to a script, saves it as
//! JSON, and loads it back. Run it with:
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
    }
    Ok(())
}
