//! A Rust host and its scripts share maps through `otom::Map`.

use mlua::{Error, Lua, LuaOptions, Nil, Result, StdLib, Value};
use otom::Map;

use crate::support::host;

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
    let lua = host().unwrap();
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
    let lua = host().unwrap();
    let map = Map::new(&lua)?;
    map.set("no", false)?;
    assert!(map.contains_key("no")? && map.inverse()?.contains_key(false)?);
    assert!(!map.contains_key("yes")? && !map.contains_key(Nil)?);
    Ok(())
}

#[test]
fn host_and_script_see_each_others_writes_when_reads_are_cached() -> Result<()> {
    let lua = host().unwrap();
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
    let lua = host().unwrap();
    let map = colours(&lua);
    let (view, inverse_view): (Map, Map) =
        lua.load("return otom.view(...)").call((&map, map.inverse()?))?;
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
    let lua = host().unwrap();
    let map = colours(&lua);
    assert!(message(map.set(1, f64::NAN)).contains("cannot use NaN as a key or value"));
    lua.load("otom.freeze(...)").call::<()>(&map)?;
    assert!(message(map.set(4, "cyan")).contains("attempt to modify a frozen otom"));
    assert!(matches!(map.get::<i64>(1), Err(Error::FromLuaConversionError { .. })));
    assert_eq!(contents(&map), "1=red 2=green 3=blue");
    Ok(())
}

#[test]
fn a_write_past_the_memory_limit_fails_and_changes_nothing() -> Result<()> {
    let lua = host().unwrap();
    let map = Map::new(&lua)?;
    lua.set_memory_limit(lua.used_memory() + 100_000)?;
    let (stored, error) = (0..).find_map(|i| Some((i, map.set(i, i).err()?))).unwrap();
    assert!(matches!(error, Error::MemoryError(_)), "{error}");
    assert_eq!((map.size()?, map.contains_key(stored)?), (stored, false));
    Ok(())
}

#[test]
fn a_loop_follows_the_keys_while_the_host_swaps() -> Result<()> {
    let lua = host().unwrap();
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
    let lua = host().unwrap();
    let map = colours(&lua);
    map.set(2, lua.create_table()?)?;
    let mut pairs = map.pairs::<Value, String>();
    assert_eq!(pairs.by_ref().map(|pair| pair.is_ok()).collect::<Vec<_>>(), [true, false, true]);
    assert!(pairs.next().is_none());
    Ok(())
}

#[test]
fn a_rust_function_takes_and_returns_maps_inside_a_coroutine() -> Result<()> {
    let lua = host().unwrap();
    lua.globals().set("flip", lua.create_function(|_, map: Map| map.inverse())?)?;
    let script = "return coroutine.wrap(flip)((otom.new({ 'red' }))).red";
    assert_eq!(lua.load(script).eval::<i64>()?, 1);
    Ok(())
}

fn message<T: std::fmt::Debug>(result: Result<T>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn is_made_from_pairs_in_their_order() -> Result<()> {
    let lua = Lua::new();
    let map = Map::from_pairs(&lua, [(4, "d"), (1, "x"), (3, "c"), (1, "a")])?;
    assert_eq!(contents(&map), "4=d 1=a 3=c");
    assert_eq!((map.len()?, map.intern("e")?), (4, 5));
    let repeated = Map::from_pairs(&lua, [(1, "a"), (2, "b"), (3, "a")]);
    assert!(message(repeated).contains("Initial table is not one-to-one."));
    assert!(message(Map::from_pairs(&lua, [(1, f64::NAN)])).contains("cannot use NaN"));
    assert!(message(Map::from_pairs(&lua, [(None::<i64>, 1)])).contains("cannot use nil as a key"));
    Ok(())
}

#[test]
fn an_update_is_all_or_nothing() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    assert!(
        message(map.update([(4, "cyan"), (5, "red")]))
            .contains("value 'red' already has the key 1")
    );
    assert!(message(map.update([(4, "cyan"), (5, "cyan")])).contains("not one-to-one"));
    assert_eq!(contents(&map), "1=red 2=green 3=blue");
    map.update([(1, "green"), (2, "red"), (4, "cyan")])?;
    map.update([(5, "pink")])?;
    assert_eq!(contents(&map), "1=green 2=red 3=blue 4=cyan 5=pink");
    Ok(())
}

#[test]
fn add_and_intern_never_evict() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    let added = [map.add(1, "cyan")?, map.add(4, "red")?, map.add(1, "red")?, map.add(4, "cyan")?];
    assert_eq!(added, [false, false, true, true]);
    assert_eq!((map.intern("green")?, map.intern("pink")?), (2, 5));
    assert_eq!(contents(&map), "1=red 2=green 3=blue 4=cyan 5=pink");
    assert!(message(map.intern(Nil)).contains("value expected"));
    Ok(())
}

#[test]
fn remove_returns_the_value_and_keeps_one_that_it_cannot_convert() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    assert_eq!(map.remove::<String>(2)?, "green");
    assert_eq!(map.remove::<Option<String>>(2)?, None);
    assert!(matches!(map.remove::<i64>(1), Err(Error::FromLuaConversionError { .. })));
    assert_eq!(contents(&map), "1=red 3=blue");
    Ok(())
}

#[test]
fn is_measured_cleared_and_made_a_table() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    let inverse = map.inverse()?;
    assert_eq!((map.len()?, inverse.len()?, inverse.is_empty()?), (3, 0, false));
    let table = inverse.to_table()?;
    map.clear()?;
    assert!(inverse.is_empty()? && map.len()? == 0);
    assert_eq!((table.raw_get::<i64>("blue")?, table.pairs::<Value, Value>().count()), (3, 3));
    Ok(())
}

#[test]
fn a_frozen_map_refuses_every_write() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    map.inverse()?.freeze()?;
    for result in [
        map.add(4, "cyan").map(drop),
        map.intern("cyan").map(drop),
        map.update([(4, "cyan"), (5, "cyan")]),
        map.remove::<Value>(1).map(drop),
        map.clear(),
    ] {
        assert!(message(result).contains("attempt to modify a frozen otom"));
    }
    assert_eq!((map.intern("red")?, contents(&map)), (1, "1=red 2=green 3=blue".into()));
    Ok(())
}

#[test]
fn is_read_by_place() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    map.set(1, Nil)?;
    assert_eq!(map.at(1)?, Some((2, "green".to_owned())));
    assert_eq!(map.at(-1)?, Some((3, "blue".to_owned())));
    assert_eq!(map.at::<i64, String>(3)?, None);
    assert_eq!((map.position(3)?, map.position(1)?), (Some(2), None));
    Ok(())
}

/// Compiles only if a map can cross threads whenever a table can, as with mlua's `send` feature.
#[test]
fn is_as_sendable_as_a_table() -> Result<()> {
    fn carry<T: mlua::MaybeSend + mlua::MaybeSync>(value: T) -> T {
        value
    }
    let lua = host().unwrap();
    let map = carry(colours(&lua));
    assert_eq!(carry(map.pairs::<i64, String>()).count(), 3);
    Ok(())
}

#[test]
fn a_strict_map_evicts_only_when_asked_to() -> Result<()> {
    let lua = Lua::new();
    let map = Map::strict(&lua)?;
    map.update([(1, "red"), (2, "green")])?;
    assert!(message(map.set(3, "red")).contains("value 'red' already has the key 1"));
    assert!(message(map.inverse()?.set("blue", 2)).contains("value 2 already has the key 'green'"));
    assert!(message(map.set(Nil, "red")).contains("cannot use nil as a key"));
    assert!(message(map.update([(3, "x"), (4, "x")])).contains("value 'x' has the keys 3 and 4"));
    assert_eq!(contents(&map), "1=red 2=green");
    assert_eq!(map.replace::<String, i64>(2, "red")?, ("green".into(), 1));
    assert_eq!((map.remove::<String>(2)?, map.size()?), ("red".into(), 0));
    Ok(())
}

#[test]
fn replace_changes_nothing_if_it_cannot_convert() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    assert!(map.replace::<i64, Value>(1, "green").is_err());
    assert!(map.replace::<Value, mlua::Table>(1, "green").is_err());
    assert_eq!(contents(&map), "1=red 2=green 3=blue");
    assert_eq!(map.replace::<Option<String>, Option<i64>>(4, "cyan")?, (None, None));
    Ok(())
}

#[test]
fn an_enum_keeps_the_order_given_and_refuses_unknown_names() -> Result<()> {
    let lua = Lua::new();
    let door = Map::new_enum(&lua, [("SHUT", 2), ("OPEN", 1)])?;
    assert_eq!(contents(&door), "SHUT=2 OPEN=1");
    assert!(message(door.get::<Value>("OPNE")).contains("enum has no member 'OPNE'"));
    assert!(door.contains_key("OPEN")? && !door.contains_key("OPNE")?);
    assert_eq!(door.inverse()?.get::<Option<String>>(3)?, None);
    assert!(message(door.remove::<Value>("OPNE")).contains("frozen"));
    let refusal = |pairs: [(&str, Option<i64>); 2]| message(Map::new_enum(&lua, pairs));
    assert!(refusal([("A", Some(1)), ("B", Some(1))]).contains("value 1 has the keys 'A' and 'B'"));
    assert!(refusal([("A", Some(1)), ("A", Some(2))]).contains("key 'A' has the values 1 and 2"));
    assert!(refusal([("A", Some(1)), ("B", None)]).contains("must not be nil"));
    assert!(message(Map::new_enum(&lua, [(1, 1)])).contains("names must be strings"));
    Ok(())
}

#[test]
fn moves_the_items_of_a_list() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    map.swap(1, 3)?;
    map.shift_insert(2, "cyan")?;
    assert_eq!(contents(&map), "1=blue 2=cyan 3=green 4=red");
    assert!(message(map.swap(1, 5)).contains("key 5 is not in the map"));
    assert!(message(map.shift_insert(1, "red")).contains("value 'red' already has the key 4"));
    assert!(message(map.shift_insert(6, "pink")).contains("position out of bounds"));
    assert!(message(map.shift_remove::<String>(5)).contains("position out of bounds"));
    assert!(matches!(map.shift_remove::<i64>(1), Err(Error::FromLuaConversionError { .. })));
    assert_eq!(map.shift_remove::<String>(1)?, "blue");
    map.renumber(0)?;
    assert_eq!(contents(&map), "0=cyan 1=green 2=red");
    Ok(())
}

#[test]
fn moves_an_item_from_one_index_to_another() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    map.move_index(1, 3)?;
    assert_eq!(contents(&map), "1=green 2=blue 3=red");
    map.move_index(2, 1)?;
    map.move_index(3, 3)?;
    assert_eq!(contents(&map.inverse()?), "blue=1 green=2 red=3");
    Ok(())
}

#[test]
fn a_move_that_is_refused_changes_nothing() -> Result<()> {
    let lua = host().unwrap();
    let map = colours(&lua);
    map.set(2, Nil)?;
    assert!(message(map.move_index(3, 1)).contains("key 2 is not in the map"));
    assert!(message(map.move_index(1, 4)).contains("position out of bounds"));
    map.freeze()?;
    assert!(message(map.move_index(1, 1)).contains("attempt to modify a frozen otom"));
    assert_eq!(contents(&map), "1=red 3=blue");
    Ok(())
}

#[test]
fn an_argument_error_says_which_is_wrong_and_why() -> Result<()> {
    let lua = Lua::new();
    let map = Map::from_pairs(&lua, [(1, "red"), (2, "green")])?;
    for (result, number, reason) in [
        (map.shift_remove::<Value>(9).map(drop), 2, "position out of bounds"),
        (map.shift_remove::<String>(0).map(drop), 2, "position out of bounds"),
        (map.shift_insert(9, "cyan"), 2, "position out of bounds"),
        (map.shift_insert(1, Nil), 3, "value expected"),
        (map.move_index(0, 1), 2, "position out of bounds"),
        (map.move_index(1, 9), 3, "position out of bounds"),
        (map.add(Nil, "cyan").map(drop), 2, "value expected"),
        (map.add(3, Nil).map(drop), 3, "value expected"),
        (map.intern(Nil).map(drop), 2, "value expected"),
    ] {
        let text = message(result);
        assert!(
            text.contains(&format!("bad argument #{number} ")) && text.contains(reason),
            "{text}"
        );
    }
    Ok(())
}

/// Its conversion writes to the map once, as another thread or a finalizer might at that moment.
#[derive(Debug, PartialEq)]
struct Interrupted(String);

impl mlua::FromLua for Interrupted {
    fn from_lua(value: Value, lua: &Lua) -> Result<Self> {
        lua.load("m[1], late = late or m[1], nil").exec()?;
        lua.unpack(value).map(Self)
    }
}

#[test]
fn what_a_method_returns_is_what_it_took_out() -> Result<()> {
    let takers: [fn(&Map) -> Result<Interrupted>; 3] = [
        |map| map.remove(1),
        |map| map.shift_remove(1),
        |map| map.replace::<_, Value>(1, "new").map(|(old, _)| old),
    ];
    for take in takers {
        let lua = host().unwrap();
        let map = colours(&lua);
        lua.globals().set("m", &map)?;
        lua.globals().set("late", "late")?;
        assert_eq!(take(&map)?, Interrupted("late".into()));
        assert!(!map.inverse()?.contains_key("late")?);
    }
    Ok(())
}

#[test]
fn taking_pairs_from_a_map_that_is_read_often_makes_no_garbage() -> Result<()> {
    let lua = Lua::new();
    let map = Map::from_pairs(&lua, (1..=1000).map(|key| (key, -key)))?;
    (0..5000).try_for_each(|key| map.get::<Value>(key).map(drop))?;
    lua.gc_stop();
    let before = lua.used_memory();
    for key in (1..=1000).rev() {
        assert_eq!(
            if key % 2 == 0 { map.remove::<i64>(key)? } else { map.shift_remove(key)? },
            -key
        );
    }
    assert!(lua.used_memory() < before + 5000);
    Ok(())
}

#[test]
fn a_copy_is_separate_is_not_frozen_and_has_the_next_id() -> Result<()> {
    let lua = host()?;
    let map = colours(&lua);
    map.remove::<String>(3)?;
    assert!(!map.is_frozen()?);
    map.freeze()?;
    let copy = map.copy()?;
    assert!(map.is_frozen()? && map.inverse()?.is_frozen()? && !copy.is_frozen()?);
    assert_eq!(copy.intern("teal")?, 4);
    assert_eq!((map.size()?, copy.size()?), (2, 3));
    Ok(())
}

#[test]
fn renumber_reorders_integer_keys_only_after_a_sort() -> Result<()> {
    let lua = Lua::new();
    for (sorts_by_value, expected) in [(false, ["b", "a"]), (true, ["a", "b"])] {
        let map = Map::from_pairs(&lua, [(9, "a"), (4, "b")])?;
        assert!(map.renumber(1).unwrap_err().to_string().contains("otom.sort"));
        if sorts_by_value {
            map.inverse()?.sort()?
        } else {
            map.sort()?
        }
        map.renumber(1)?;
        assert_eq!([map.get::<String>(1)?, map.get(2)?], expected);
    }
    Ok(())
}
