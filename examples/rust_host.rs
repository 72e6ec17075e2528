//! A Rust host with Lua and otom built in, which shares a map with a script. It needs no `otom.so`.

fn main() -> mlua::Result<()> {
    let lua = mlua::Lua::new();
    otom::register(&lua)?;

    let name_of = otom::Map::new(&lua)?;
    name_of.set(1, "red")?;

    let script = r#"
        local otom, name_of = require("otom"), ...
        otom.intern(name_of, "green")
        otom.intern(name_of, "blue")
    "#;
    lua.load(script).call::<()>(&name_of)?;

    let id_of = name_of.inverse()?;
    println!("green is {}", id_of.get::<i64>("green")?);
    id_of.set("blue", 1)?;
    for pair in name_of.pairs::<i64, String>() {
        let (id, name) = pair?;
        println!("{id} = {name}");
    }
    Ok(())
}
