//! A Rust host and its scripts share maps through `otom::Map`.

use mlua::{Error, Lua, LuaOptions, Nil, Result, StdLib, Value};
use otom::Map;

fn host() -> Lua {
    let lua = Lua::new();
    lua.globals().set("otom", otom::register(&lua).unwrap()).unwrap();
    lua
}

fn colours(lua: &Lua) -> Map {
    lua.load("otom.new({ 'red', 'green', 'blue' })").eval().unwrap()
}

fn contents(map: &Map) -> String {
    let pairs = map.pairs::<String, String>().map(|pair| pair.map(|(k, v)| format!("{k}={v}")));
    pairs.collect::<Result<Vec<_>>>().unwrap().join(" ")
}

#[test]
fn works_without_the_module_or_a_standard_library() -> Result<()> {
    let lua = Lua::new_with(StdLib::NONE, LuaOptions::new())?;
    let map = Map::new(&lua)?;
    map.set("x".repeat(100), 1)?;
    map.set("a", 2)?;
    assert_eq!(map.get::<i64>("x".repeat(100))?, 1);
    assert_eq!(map.size()?, 2);
    let module = otom::register(&lua)?;
    assert_eq!(lua.load("local otom, m = ...; return otom.size(m)").call::<i64>((module, map))?, 2);
    Ok(())
}

#[test]
fn writes_evict_and_nil_deletes() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    map.set(3, "red")?;
    assert_eq!(contents(&map), "2=green 3=red");
    map.set(2, Nil)?;
    assert_eq!(contents(&map.inverse()?), "red=3");
    map.set(Nil, "red")?;
    assert_eq!(map.size()?, 0);
    Ok(())
}

#[test]
fn a_false_value_counts_as_present() -> Result<()> {
    let lua = host();
    let map = Map::new(&lua)?;
    map.set("no", false)?;
    assert!(map.contains_key("no")? && map.inverse()?.contains_key(false)?);
    assert!(!map.contains_key("yes")? && !map.contains_key(Nil)?);
    Ok(())
}

#[test]
fn host_and_script_see_each_others_writes_when_reads_are_cached() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    lua.globals().set("m", &map)?;
    for round in 0..50 {
        map.set(1, format!("host{round}"))?;
        lua.load("for _ = 1, 20 do m[2] = m[1] .. m[1] .. m[1] end").exec()?;
        assert_eq!(map.get::<String>(2)?, format!("host{round}").repeat(3));
    }
    Ok(())
}

#[test]
fn takes_a_proxy_or_a_view_and_nothing_else() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    let (view, inverse_view): (Map, Map) = lua.load("return otom.view(...)").call(&map)?;
    assert_eq!((&view, &inverse_view), (&map, &map.inverse()?));
    assert_ne!(view, inverse_view);
    for other in ["{}", "io.stdout", "nil", "5"] {
        let error = lua.load(other).eval::<Map>().unwrap_err();
        assert!(matches!(error, Error::FromLuaConversionError { .. }), "{error}");
    }
    Ok(())
}

#[test]
fn reports_the_errors_that_a_script_gets() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    let message = |result: Result<()>| result.unwrap_err().to_string();
    assert!(message(map.set(1, f64::NAN)).contains("cannot use NaN as a key or value"));
    lua.load("otom.freeze(...)").call::<()>(&map)?;
    assert!(message(map.set(4, "cyan")).contains("attempt to modify a frozen otom"));
    assert!(matches!(map.get::<i64>(1), Err(Error::FromLuaConversionError { .. })));
    assert_eq!(contents(&map), "1=red 2=green 3=blue");
    Ok(())
}

#[test]
fn a_write_past_the_memory_limit_fails_and_changes_nothing() -> Result<()> {
    let lua = host();
    let map = Map::new(&lua)?;
    lua.set_memory_limit(lua.used_memory() + 100_000)?;
    let (stored, error) = (0..).find_map(|i| Some((i, map.set(i, i).err()?))).unwrap();
    assert!(matches!(error, Error::MemoryError(_)), "{error}");
    assert_eq!((map.size()?, map.contains_key(stored)?), (stored, false));
    Ok(())
}

#[test]
fn a_loop_follows_the_keys_while_the_host_swaps() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    let mut seen = Vec::new();
    for pair in map.pairs::<i64, String>() {
        seen.push(pair?);
        map.set(2, "blue")?;
        map.set(3, "green")?;
    }
    assert_eq!(seen, [(1, "red".into()), (2, "blue".into()), (3, "green".into())]);
    Ok(())
}

#[test]
fn a_loop_goes_on_after_a_pair_of_another_type() -> Result<()> {
    let lua = host();
    let map = colours(&lua);
    map.set(2, lua.create_table()?)?;
    let mut pairs = map.pairs::<Value, String>();
    assert_eq!(pairs.by_ref().map(|pair| pair.is_ok()).collect::<Vec<_>>(), [true, false, true]);
    assert!(pairs.next().is_none());
    Ok(())
}

#[test]
fn a_rust_function_takes_and_returns_maps_inside_a_coroutine() -> Result<()> {
    let lua = host();
    lua.globals().set("flip", lua.create_function(|_, map: Map| map.inverse())?)?;
    let script = "return coroutine.wrap(flip)((otom.new({ 'red' }))).red";
    assert_eq!(lua.load(script).eval::<i64>()?, 1);
    Ok(())
}

/// Compiles only if a map can cross threads whenever a table can, as with mlua's `send` feature.
#[test]
fn is_as_sendable_as_a_table() -> Result<()> {
    fn carry<T: mlua::MaybeSend + mlua::MaybeSync>(value: T) -> T {
        value
    }
    let lua = host();
    let map = carry(colours(&lua));
    assert_eq!(carry(map.pairs::<i64, String>()).count(), 3);
    Ok(())
}
