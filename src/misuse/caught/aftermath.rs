//! Runs a mistake on a map, and checks what it has left.

use crate::sys::Function;

pub const PLAIN: &str = "";
pub const CACHED: &str = "for _ = 1, 1000 do local _ = inverse[m.k1] end";
pub const FROZEN: &str = "otom.freeze(m)";
pub const SIZE: i64 = 200;

/// What a function has made of a map.
#[derive(Debug, PartialEq)]
pub struct Aftermath {
    pub size: i64,
    pub error: Option<String>,
}

impl Aftermath {
    pub fn of_size(size: i64) -> Self {
        Self { size, error: None }
    }

    pub fn refused(error: &str) -> Self {
        Self { size: SIZE, error: Some(error.into()) }
    }
}

/// Calls the function with a map of `SIZE` strings, `k1 = "v1"` and so on, which the Lua code in
/// `setting` has had first. It checks that the two sides and their caches agree afterwards.
pub fn aftermath(function: Function, setting: &str) -> Aftermath {
    let script = format!(
        r#"local otom, tested = ...
        local m, inverse = otom.new()
        for i = 1, {SIZE} do m["k" .. i] = "v" .. i end
        {setting}
        local _, problem = pcall(tested, m)
        local size, expected = 0, otom.totable(m)
        for key, value in pairs(m) do
          assert(m[key] == value and inverse[value] == key, "a pair is not found")
          size = size + 1
        end
        for i = 1, {SIZE} do assert(m["k" .. i] == expected["k" .. i], "a cache has kept a pair") end
        assert(size == otom.size(m), "the size is wrong")
        return size, problem and (problem:gsub("^script:%d+: ", ""))"#
    );
    let lua = mlua::Lua::new();
    let arguments = (crate::register(&lua).unwrap(), function.in_host(&lua).unwrap());
    let (size, error) = lua.load(script).set_name("=script").call(arguments).unwrap();
    Aftermath { size, error }
}
