//! Each method of `otom::Map` ends, with the right result, whatever a script has put in the map.
//!
//! The hard case is an error that a script has caught from Rust. mlua makes a new userdata each
//! time that such a value goes back into Lua, so a host can never show Lua the same one again.

use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use mlua::{Error, FromLua, LightUserData, Lua, Nil, Result, Table, Value};
use otom::Map;

use crate::support::{host, within_time_limit};

const CAUGHT_ERROR: &str = "caught('odd')";

/// An expression for each kind of `Value` that a map can hold.
const KINDS: &[&str] = &[
    "false",
    "true",
    "pointer",
    "null",
    "math.mininteger",
    "0.5",
    "77.0",
    "math.huge",
    "'\\0\\xff'",
    "('long'):rep(100)",
    "{}",
    "setmetatable({}, { __eq = error, __index = error })",
    "function() end",
    "print",
    "coroutine.create(print)",
    "io.stdout",
    "object",
    "(otom.new())",
    "(otom.view((otom.new())))",
    CAUGHT_ERROR,
];

/// Gives the pairs of a map as a script sees them. The odd value reads `X`, and any other userdata `?`.
const DESCRIBE: &str = r#"
    local function name(item)
      if rawequal(item, X) then return "X" end
      return type(item) == "userdata" and "?" or tostring(item)
    end
    local lines = {}
    for key, value in pairs((...)) do lines[#lines + 1] = name(key) .. "=" .. name(value) end
    return table.concat(lines, " ")
"#;

/// A list that a script has made, of "a", the odd value in the global `X`, and "c".
struct Case {
    lua: Lua,
    list: Map,
    index_of: Map,
    odd: Value,
}

impl Case {
    fn new(kind: &str) -> Result<Self> {
        let lua = host()?;
        lua.globals().set("pointer", LightUserData(ptr::dangling_mut()))?;
        lua.globals().set("null", Value::NULL)?;
        lua.globals().set("object", lua.create_any_userdata(7_u8)?)?;
        let script = format!("X = {kind}; list = otom.new({{ 'a', X, 'c' }}); return list, X");
        let (list, odd): (Map, Value) = lua.load(script).eval()?;
        let index_of = list.inverse()?;
        Ok(Self { lua, list, index_of, odd })
    }

    #[track_caller]
    fn assert_holds(&self, map: &Map, expected: &str) {
        assert_eq!(self.lua.load(DESCRIBE).call::<String>(map).unwrap(), expected);
    }

    #[track_caller]
    fn assert_is_odd(&self, value: &Value) {
        match (value, &self.odd) {
            // No two errors are equal in mlua.
            (Value::Error(one), Value::Error(odd)) => assert_eq!(one.to_string(), odd.to_string()),
            _ => assert_eq!(value, &self.odd),
        }
    }
}

fn for_kinds(kinds: Vec<&'static str>, test: fn(&Case) -> Result<()>) {
    within_time_limit(move || {
        for kind in kinds {
            // A test that fails shows its output, whose last line then names the kind.
            println!("X = {kind}");
            test(&Case::new(kind)?)?;
        }
        Ok(())
    });
}

fn for_every_kind(test: fn(&Case) -> Result<()>) {
    for_kinds(KINDS.to_vec(), test);
}

/// For the values that are still the same when a host passes them back.
fn for_every_kind_but_errors(test: fn(&Case) -> Result<()>) {
    for_kinds(KINDS.iter().copied().filter(|&kind| kind != CAUGHT_ERROR).collect(), test);
}

#[test]
fn is_read() {
    for_every_kind(|case| {
        case.assert_is_odd(&case.list.get(2)?);
        case.assert_is_odd(&case.list.to_table()?.raw_get(2)?);
        case.assert_is_odd(&case.list.at::<i64, Value>(2)?.unwrap().1);
        case.assert_is_odd(&case.index_of.at::<Value, i64>(2)?.unwrap().0);
        assert_eq!((case.list.size()?, case.list.len()?, case.list.is_empty()?), (3, 3, false));
        assert_eq!((case.index_of.position("c")?, case.list.contains_key(2)?), (Some(3), true));
        assert_eq!(case.index_of.to_table()?.raw_get::<i64>("c")?, 3);
        Ok(())
    });
}

#[test]
fn is_visited_as_a_value_and_as_a_key() {
    for_every_kind(|case| {
        let items = case.list.pairs().collect::<Result<Vec<(i64, Value)>>>()?;
        assert_eq!(items.iter().map(|pair| pair.0).collect::<Vec<_>>(), [1, 2, 3]);
        case.assert_is_odd(&items[1].1);
        let indexes = case.index_of.pairs().collect::<Result<Vec<(Value, i64)>>>()?;
        assert_eq!(indexes.iter().map(|pair| pair.1).collect::<Vec<_>>(), [1, 2, 3]);
        case.assert_is_odd(&indexes[1].0);
        Ok(())
    });
}

#[test]
fn a_loop_goes_on_from_it_after_it_is_deleted_and_collected() {
    for_every_kind(|case| {
        let mut seen = Vec::new();
        for pair in case.index_of.pairs::<Value, i64>() {
            let (_, index) = pair?;
            seen.push(index);
            case.list.set(index, Nil)?;
            case.lua.globals().set("X", Nil)?;
            case.lua.gc_collect()?;
        }
        assert_eq!(seen, [1, 2, 3]);
        Ok(())
    });
}

#[test]
fn is_taken_by_remove() {
    for_every_kind(|case| {
        case.assert_is_odd(&case.list.remove(2)?);
        case.assert_holds(&case.list, "1=a 3=c");
        Ok(())
    });
}

#[test]
fn is_taken_by_shift_remove() {
    for_every_kind(|case| {
        case.assert_is_odd(&case.list.shift_remove(2)?);
        case.assert_holds(&case.list, "1=a 2=c");
        Ok(())
    });
}

#[test]
fn is_replaced_as_a_value() {
    for_every_kind(|case| {
        let (old_value, old_key): (Value, i64) = case.list.replace(2, "c")?;
        case.assert_is_odd(&old_value);
        assert_eq!(old_key, 3);
        case.assert_holds(&case.list, "1=a 2=c");
        Ok(())
    });
}

#[test]
fn is_evicted_as_a_key() {
    for_every_kind(|case| {
        let (old_value, old_key): (Value, Value) = case.index_of.replace("b", 2)?;
        assert_eq!(old_value, Nil);
        case.assert_is_odd(&old_key);
        case.assert_holds(&case.list, "1=a 2=b 3=c");
        Ok(())
    });
}

/// No value can be converted to this.
#[derive(Debug)]
struct Refused;

impl FromLua for Refused {
    fn from_lua(_: Value, _: &Lua) -> Result<Self> {
        Err(Error::runtime("refused"))
    }
}

#[test]
fn stays_when_it_cannot_be_converted() {
    for_every_kind(|case| {
        assert!(case.list.remove::<Refused>(2).is_err());
        assert!(case.list.shift_remove::<Refused>(2).is_err());
        assert!(case.list.replace::<Refused, Value>(2, "b").is_err());
        assert!(case.index_of.replace::<Value, Refused>("b", 2).is_err());
        assert_eq!(case.index_of.pairs::<Refused, i64>().count(), 3);
        case.assert_holds(&case.list, "1=a 2=X 3=c");
        Ok(())
    });
}

#[test]
fn is_still_the_same_value_after_it_has_moved() {
    for_every_kind(|case| {
        case.list.swap(1, 2)?;
        case.list.move_index(1, 3)?;
        case.list.shift_insert(1, "z")?;
        assert_eq!(case.list.shift_remove::<String>(2)?, "a");
        case.list.renumber(0)?;
        case.assert_holds(&case.list, "0=z 1=c 2=X");
        Ok(())
    });
}

#[test]
fn is_kept_or_dropped_by_the_other_writes() {
    for_every_kind(|case| {
        assert!(!case.list.add(2, "b")?);
        assert!(!case.index_of.add("b", 2)?);
        assert!(case.index_of.update([("b", 2)]).is_err());
        assert_eq!(case.list.intern("d")?, 4);
        case.assert_holds(&case.list, "1=a 2=X 3=c 4=d");
        case.list.update([(2, "b")])?;
        case.assert_holds(&case.list, "1=a 2=b 3=c 4=d");
        case.lua.load("list[1] = X").exec()?;
        case.list.clear()?;
        case.assert_holds(&case.list, "");
        Ok(())
    });
}

#[test]
fn stays_in_a_frozen_map() {
    for_every_kind(|case| {
        case.list.freeze()?;
        for result in [
            case.list.remove::<Value>(2).map(drop),
            case.list.shift_remove::<Value>(2).map(drop),
            case.index_of.replace::<Value, Value>("b", 2).map(drop),
        ] {
            assert!(result.unwrap_err().to_string().contains("frozen"));
        }
        case.assert_holds(&case.list, "1=a 2=X 3=c");
        Ok(())
    });
}

#[test]
fn does_not_cut_the_pretty_form_short() {
    for_every_kind(|case| {
        assert!(format!("{:#?}", case.list).ends_with("  \"c\",\n}"));
        assert!(format!("{:#?}", case.index_of).ends_with(" = 2,\n  c = 3,\n}"));
        Ok(())
    });
}

#[test]
fn is_found_when_the_host_passes_it() {
    for_every_kind_but_errors(|case| {
        assert_eq!(case.index_of.get::<i64>(&case.odd)?, 2);
        assert_eq!(case.index_of.position(&case.odd)?, Some(2));
        assert!(case.index_of.contains_key(&case.odd)?);
        assert_eq!(case.list.intern(&case.odd)?, 2);
        assert!(!case.list.add(4, &case.odd)?);
        assert!(case.list.shift_insert(1, &case.odd).is_err());
        case.index_of.swap("a", &case.odd)?;
        case.assert_holds(&case.list, "2=a 1=X 3=c");
        assert_eq!(case.index_of.replace::<i64, String>(&case.odd, 3)?, (1, "c".into()));
        assert_eq!(case.index_of.remove::<i64>(&case.odd)?, 3);
        case.assert_holds(&case.list, "2=a");
        Ok(())
    });
}

#[test]
fn is_stored_when_the_host_passes_it() {
    for_every_kind(|case| {
        let odd = &case.odd;
        let stored = if odd.is_error() { "?" } else { "X" };
        let writes: [fn(&Map, &Value) -> Result<()>; 6] = [
            |map, odd| map.set(1, odd),
            |map, odd| map.add(1, odd).map(drop),
            |map, odd| map.intern(odd).map(drop),
            |map, odd| map.update([(1, odd)]),
            |map, odd| map.shift_insert(1, odd),
            |map, odd| map.replace::<Value, Value>(1, odd).map(drop),
        ];
        for write in writes {
            let map = Map::strict(&case.lua)?;
            write(&map, odd)?;
            case.assert_holds(&map, &format!("1={stored}"));
        }
        let as_key = Map::from_pairs(&case.lua, [(odd, 1)])?;
        case.assert_holds(&as_key, &format!("{stored}=1"));
        let as_member = Map::new_enum(&case.lua, [("A", odd)])?;
        case.assert_holds(&as_member, &format!("A={stored}"));
        Ok(())
    });
}

#[test]
fn an_error_that_the_host_passes_is_a_new_key_as_it_is_for_a_table() {
    for_kinds(vec![CAUGHT_ERROR], |case| {
        let table: Table = case.index_of.to_table()?;
        assert!(!table.contains_key(&case.odd)?);
        assert!(!case.index_of.contains_key(&case.odd)?);
        assert_eq!(case.index_of.remove::<Value>(&case.odd)?, Nil);
        assert!(case.index_of.swap("a", &case.odd).is_err());
        assert_eq!(case.index_of.replace::<Value, Value>(&case.odd, 4)?, (Nil, Nil));
        case.assert_holds(&case.list, "1=a 2=X 3=c 4=?");
        Ok(())
    });
}

/// The text of an error. Its first conversion puts another error in the second place of the list,
/// as another thread or a finalizer might at that moment.
struct Interrupted(String);

impl FromLua for Interrupted {
    fn from_lua(value: Value, lua: &Lua) -> Result<Self> {
        lua.load("if rawequal(list[2], X) then list[2] = caught('late') end").exec()?;
        Ok(Self(Error::from_lua(value, lua)?.to_string()))
    }
}

#[test]
fn the_error_that_a_method_returns_is_the_one_that_it_took_out() {
    within_time_limit(|| {
        let takers: [fn(&Case) -> Result<Interrupted>; 4] = [
            |case| case.list.remove(2),
            |case| case.list.shift_remove(2),
            |case| case.list.replace::<_, Value>(2, "b").map(|(old_value, _)| old_value),
            |case| case.index_of.replace::<Value, _>("b", 2).map(|(_, old_key)| old_key),
        ];
        for take in takers {
            let case = Case::new(CAUGHT_ERROR)?;
            let Interrupted(text) = take(&case)?;
            assert!(text.contains("runtime error: late"), "{text}");
            assert!(!case.list.get::<Value>(2)?.is_error());
        }
        Ok(())
    });
}

/// mlua resumes a panic that a script has caught when it first reaches Rust, and gives nil after.
#[test]
fn a_panic_that_a_script_caught_hangs_no_method() {
    within_time_limit(|| {
        let calls: [fn(&Map) -> Result<()>; 5] = [
            |list| list.remove::<Value>(2).map(drop),
            |list| list.shift_remove::<Value>(2).map(drop),
            |list| list.replace::<Value, Value>(2, "b").map(drop),
            |list| list.inverse()?.replace::<Value, Value>("b", 2).map(drop),
            |list| list.inverse()?.pairs::<Value, Value>().try_for_each(|pair| pair.map(drop)),
        ];
        for call in calls {
            let lua = host()?;
            let panics = lua.create_function(|_, ()| -> Result<()> { panic!("on purpose") })?;
            let script = "local _, caught = pcall(...); return (otom.new({ 'a', caught, 'c' }))";
            let list: Map = lua.load(script).call(panics)?;
            assert!(panic::catch_unwind(AssertUnwindSafe(|| list.get::<Value>(2))).is_err());
            call(&list)?;
            assert_eq!(list.get::<String>(1)?, "a");
        }
        Ok(())
    });
}

/// A map whose second key is a panic that mlua has resumed, and whose last value is a table with that key.
fn map_with_a_caught_panic(lua: &Lua) -> Result<Map> {
    let panics = lua.create_function(|_, ()| -> Result<()> { panic!("on purpose") })?;
    let script = "local _, caught = pcall(...); local m = otom.new({ a = 1 })
        m[caught] = 2; m.last = { [caught] = 3 }; return m";
    let map: Map = lua.load(script).call(panics)?;
    assert!(panic::catch_unwind(AssertUnwindSafe(|| map.at::<Value, Value>(2))).is_err());
    Ok(map)
}

#[test]
fn a_pair_whose_key_is_a_caught_panic_has_its_place() -> Result<()> {
    let lua = host()?;
    let map = map_with_a_caught_panic(&lua)?;
    assert_eq!(map.at::<Value, i64>(2)?, Some((Nil, 2)));
    assert_eq!(map.pairs::<Value, Value>().count(), 3);
    Ok(())
}

#[cfg(feature = "serde")]
#[test]
fn a_table_with_a_caught_panic_for_a_key_hangs_no_serializer() {
    within_time_limit(|| {
        let lua = host()?;
        let table: Table = map_with_a_caught_panic(&lua)?.get("last")?;
        let holder = Map::from_pairs(&lua, [("inner", table)])?;
        assert!(serde_json::to_string(&holder).is_err());
        Ok(())
    });
}
