//! A Rust host saves an `otom::Map` through serde.

use mlua::{Lua, LuaSerdeExt, Value};
use otom::Map;

use crate::support::host;

/// A state that also has mlua's array metatable, and `hold(map)`, which makes a [`Holder`].
fn host_with_serde() -> Lua {
    let lua = host().unwrap();
    lua.globals().set("as_array", lua.array_metatable()).unwrap();
    let hold = lua.create_function(|lua, map| lua.create_ser_any_userdata(Holder(map)));
    lua.globals().set("hold", hold.unwrap()).unwrap();
    lua
}

/// The JSON of the map that `script` leaves in `m`, or the error.
fn json(script: &str) -> String {
    let lua = host_with_serde();
    let map: Map = lua.load(format!("local m = otom.new(); {script}; return m")).eval().unwrap();
    serde_json::to_string(&map).unwrap_or_else(|error| error.to_string())
}

#[test]
fn writes_a_map_in_the_order_of_its_pairs() {
    assert_eq!(json(""), "{}");
    assert_eq!(json("m[1] = 'a'; m[2] = 'b'"), r#"{"1":"a","2":"b"}"#);
    assert_eq!(
        json("m.z = 1; m.x = 0; m.a = 2.5; m.k = false; m.x = nil"),
        r#"{"z":1,"a":2.5,"k":false}"#
    );
}

#[test]
fn writes_the_maps_views_and_tables_inside_it_whole() {
    let script = "local inner = otom.new({ 'x' }); m.map = inner; m.view = otom.view(inner)
        m.list = { inner, (otom.view(inner)) }; m.empty = {}; m.none = setmetatable({}, as_array)";
    let expected =
        r#"{"map":{"1":"x"},"view":{"1":"x"},"list":[{"1":"x"},{"1":"x"}],"empty":{},"none":[]}"#;
    assert_eq!(json(script), expected);
    assert_eq!(json("m.mixed = { 'a', b = 2 }"), r#"{"mixed":{"1":"a","b":2}}"#);
}

#[test]
fn refuses_what_the_format_cannot_hold() {
    assert_eq!(json("m.f = print"), "cannot serialize <function>");
    assert_eq!(json("m.co = coroutine.create(print)"), "cannot serialize <thread>");
    assert_eq!(json("m.file = io.stdout"), "userdata is not expected type");
    assert_eq!(json("m[{ 1 }] = 1"), "key must be a string");
}

#[test]
fn refuses_a_map_that_holds_itself_or_lies_too_deep() {
    for cycle in ["m", "otom.view(m)", "{ m }", "{ (otom.view(m)) }"] {
        let message = json(&format!("m.cycle = {cycle}"));
        assert!(message.contains("holds itself"), "{message}");
    }
    assert!(json("m.cycle = { otom.new({ m }) }").contains("holds itself"));
    assert!(json("for _ = 1, 20000 do m = otom.new({ m }) end").contains("nested so deeply"));
    assert!(json("for _ = 1, 99 do m = otom.new({ m }) end").starts_with(r#"{"1":{"1":"#));
}

#[test]
fn writes_a_table_with_the_array_metatable_as_mlua_does() {
    for items in ["1, nil, 3", "nil, 2, 3, 4", "1, 2, x = 3", "x = 1", "nil, nil, 3"] {
        let array = format!("setmetatable({{ {items} }}, as_array)");
        let lua = host_with_serde();
        let expected = serde_json::to_string(&lua.load(&array).eval::<Value>().unwrap()).unwrap();
        assert_eq!(json(&format!("m.a = {array}")), format!(r#"{{"a":{expected}}}"#));
    }
    // A table with a hole has several lengths, and the versions of Lua choose different ones.
    let length: i64 = Lua::new().load("return #{ 1, nil, 3 }").eval().unwrap();
    let expected = if length == 3 { r#"{"a":[1,null,3]}"# } else { r#"{"a":[1]}"# };
    assert_eq!(json("m.a = setmetatable({ 1, nil, 3 }, as_array)"), expected);
}

#[test]
fn writes_each_plain_value_as_mlua_does() {
    let lua = host_with_serde();
    lua.globals().set("null", lua.null()).unwrap();
    for value in [
        "false",
        "-7",
        "2.0",
        "1 / 0",
        "''",
        r"'\xff'",
        "('x'):rep(99)",
        "null",
        "{ [2] = 2, [1] = 1 }",
    ] {
        let list: Value = lua.load(format!("{{ {value} }}")).eval().unwrap();
        let map = Map::from_pairs(&lua, [("list", &list)]).unwrap();
        let expected = format!(r#"{{"list":{}}}"#, serde_json::to_string(&list).unwrap());
        assert_eq!(serde_json::to_string(&map).unwrap(), expected);
    }
}

#[test]
fn writes_a_table_that_several_places_share_in_each() {
    let script = "local t = { ('x'):rep(41) }; m.a = t; m.b = { t, t[1] }";
    let x = "x".repeat(41);
    assert_eq!(json(script), format!(r#"{{"a":["{x}"],"b":[["{x}"],"{x}"]}}"#));
}

/// A host's userdata that holds a map.
struct Holder(Map);

impl serde::Serialize for Holder {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[test]
fn refuses_a_cycle_or_a_depth_that_runs_through_a_userdata() {
    assert!(json("m.cycle = hold(m)").contains("holds itself"));
    assert!(json("m.cycle = { hold((otom.new({ m }))) }").contains("holds itself"));
    assert!(json("for _ = 1, 20000 do m = otom.new({ hold(m) }) end").contains("nested so deeply"));
    let twice =
        "local inner = otom.new({ 'x' }); m.a, m.b = hold(inner), hold(inner); otom.sort(m)";
    assert_eq!(json(twice), r#"{"a":{"1":"x"},"b":{"1":"x"}}"#);
}

/// The manual warns of these.
#[test]
fn mlua_itself_refuses_or_drops_a_proxy_and_empties_a_view() {
    let lua = host_with_serde();
    let convert = |script: &str, denies| {
        let value: Value = lua.load(script).eval().unwrap();
        let json = serde_json::to_string(&value.to_serializable().deny_unsupported_types(denies));
        json.unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(convert("{ ids = otom.new({ 'a' }) }", true), "userdata is not expected type");
    assert_eq!(convert("{ ids = otom.new({ 'a' }) }", false), "{}");
    assert_eq!(convert("{ ids = otom.view(otom.new({ 'a' })) }", true), r#"{"ids":{}}"#);
    assert_eq!(convert("{ ids = otom.totable(otom.new({ 'a' })) }", true), r#"{"ids":["a"]}"#);
    let value: Value = lua.load("{ ids = otom.new({ 'a' }) }").eval().unwrap();
    let error = lua.from_value::<serde_json::Value>(value).unwrap_err();
    assert_eq!(error.to_string(), "deserialize error: unsupported value type `userdata`");
}
