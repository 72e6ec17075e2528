//! Slips that compile inside this folder. In a debug build each must raise, and leave the map
//! whole.

use super::rotation::rotate;
use super::{commit, delete_at};
use crate::bimap::Ring;
use crate::error::Result;
use crate::map::storage::{Change, Proxy};
use crate::sys::{Arguments, Function, Lua, Results, Table, TableSize, native};

/// Calls `slip(m, "x", 9, write)` for the map `b = 2, c = 3, d = 4`, whose first position holds a
/// tombstone. Calling `write` sets `m.y = 9`, and so does a finalizer if the Lua code in `setting`
/// calls `arm()`. Asserts that the slip raises, and gives the pairs that are left.
fn pairs_after(slip: Function, setting: &str) -> String {
    let script = format!(
        r#"local otom, slip = ...
        local m, inverse = otom.new()
        m.a = 1; m.b = 2; m.c = 3; m.d = 4; m.e = 5; m.a = nil; m.e = nil
        local function write() m.y = 9 end
        local function arm()
          collectgarbage()
          setmetatable({{}}, {{ __gc = write }})
        end
        {setting}
        local _, problem = pcall(slip, m, "x", 9, write)
        assert(tostring(problem):find("internal error in otom"), "the slip went unnoticed")
        local left = {{}}
        for key, value in pairs(m) do
          assert(m[key] == value and inverse[value] == key, "the sides are out of step")
          left[#left + 1] = key .. value
        end
        assert(#left == otom.size(m), "the size is wrong")
        return table.concat(left, " ")"#
    );
    let lua = mlua::Lua::new();
    let arguments = (crate::register(&lua).unwrap(), slip.in_host(&lua).unwrap());
    lua.load(script).call(arguments).unwrap()
}

/// Looks up an assignment, runs `between`, and commits the assignment.
fn commit_after<'s>(
    lua: &mut Lua<'s>,
    [map, key, value, _]: Arguments<'s, 4>,
    between: impl FnOnce(&mut Lua<'s>, Proxy, Change),
) -> Result<Results<'s>> {
    let map = Proxy::argument(lua, map);
    let change = lua.atomically(|lua| Change::assigning(lua, map, key.value, value.value));
    between(lua, map, change);
    lua.atomically(|lua| commit(lua, map, change));
    Ok(Results::None)
}

#[test]
fn a_change_is_committed_twice() {
    fn slip<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 4>) -> Result<Results<'s>> {
        commit_after(lua, given, |lua, map, change| lua.atomically(|lua| commit(lua, map, change)))
    }
    assert_eq!(pairs_after(native!(slip), ""), "b2 c3 d4 x9");
}

#[test]
fn a_change_is_committed_after_a_callback() {
    fn slip<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 4>) -> Result<Results<'s>> {
        let [.., write] = given;
        commit_after(lua, given, |lua, _, _| _ = lua.call(write.value.into(), []))
    }
    assert_eq!(pairs_after(native!(slip), ""), "b2 c3 d4 y9");
}

#[test]
fn a_change_is_committed_after_an_allocation() {
    fn slip<'s>(lua: &mut Lua<'s>, given: Arguments<'s, 4>) -> Result<Results<'s>> {
        commit_after(lua, given, |lua, _, _| {
            // This is garbage enough for several cycles of the collector.
            for _ in 0..1000 {
                lua.nested(|lua| _ = Table::new(lua, TableSize::array(1000)));
            }
        })
    }
    assert_eq!(pairs_after(native!(slip), "arm()"), "b2 c3 d4 y9");
}

#[test]
fn a_position_is_deleted_twice() {
    fn slip<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        for _ in 0..2 {
            lua.atomically(|lua| delete_at(lua, map, 2));
        }
        Ok(Results::None)
    }
    assert_eq!(pairs_after(native!(slip), ""), "b2 d4");
}

#[test]
fn ranks_are_taken_for_positions() {
    fn slip<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        lua.atomically(|lua| rotate(lua, map, Ring::of_two(map.side(), 0, 1)));
        Ok(Results::None)
    }
    assert_eq!(pairs_after(native!(slip), ""), "b2 c3 d4");
}
