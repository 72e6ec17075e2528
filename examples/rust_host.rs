//! A Rust host with Lua and otom built in. It needs no `otom.so`.

fn main() -> mlua::Result<()> {
    let lua = mlua::Lua::new();
    otom::register(&lua)?;

    let script = r#"
        local names, ids = require("otom").new({ "red", "green", "blue" })
        return ids.green
    "#;
    let id: i64 = lua.load(script).eval()?;
    println!("green is {id}");
    Ok(())
}
