//! A Rust host with Lua and otom built in. It builds a map, hands it to a script, takes it back,
//! and saves it as JSON. Run it with:
//!
//! cargo run --example rust_host --no-default-features --features vendored,serde

use otom::Map;

const SCRIPT: &str = r#"
    local otom, name_of = require("otom"), ...
    otom.intern(name_of, "blue")
    name_of[1] = nil
    return otom.inverse(name_of)
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lua = mlua::Lua::new();
    otom::register(&lua)?;

    let name_of = Map::from_pairs(&lua, [(1, "red"), (2, "green")])?;
    let id_of: Map = lua.load(SCRIPT).call(&name_of)?;

    println!("green is {}", id_of.get::<i64>("green")?);
    for pair in name_of.pairs::<i64, String>() {
        let (id, name) = pair?;
        println!("{id} = {name}");
    }
    #[cfg(feature = "serde")]
    println!("{}", serde_json::to_string(&id_of)?);
    Ok(())
}
