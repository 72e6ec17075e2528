//! A host gives scripts userdata whose memory could be mistaken for a proxy's.
#![allow(unsafe_code)]

use std::{ptr, slice};

use mlua::{AnyUserData, Error, FromLua, LightUserData, Lua, Value, ffi};
use otom::Map;

/// Asserts that nothing takes `foreign` for a map, even once it has a proxy's metatable.
fn assert_refused(lua: &Lua, foreign: Value) {
    let conversion = Map::from_lua(foreign.clone(), lua);
    assert!(matches!(conversion, Err(Error::FromLuaConversionError { .. })), "{conversion:?}");
    let script = r#"
        local otom, foreign = ...
        local m = otom.new({ "a", "b" })
        local metatable = debug.getmetatable(m)
        local function assert_refuses(name, call)
          local ok, problem = pcall(call, foreign, 1, 1)
          assert(not ok and problem:find("otom expected"), name .. " took it for a map")
        end
        for _, disguise in ipairs({ false, {}, metatable }) do
          debug.setmetatable(foreign, disguise or nil)
          assert(otom.type(foreign) == nil, "otom.type took it for a map")
          assert_refuses("otom.size", otom.size)
          assert_refuses("an iterator", (pairs(m)))
          for name, method in pairs(metatable) do
            if type(method) == "function" then assert_refuses(name, method) end
          end
        end
    "#;
    lua.load(script).call::<()>((otom::register(lua).unwrap(), foreign)).unwrap();
}

fn with_debug_library() -> Lua {
    // SAFETY: the script uses the debug library only to get and set metatables.
    unsafe { Lua::unsafe_new() }
}

/// Tries a userdata with the size and the bytes of each proxy, after `fill` has changed those.
fn assert_twins_refused(fill: impl Fn(&mut [u8])) {
    let lua = with_debug_library();
    let map = Map::from_pairs(&lua, [(1, "a")]).unwrap();
    for side in [map.inverse().unwrap(), map] {
        // SAFETY: a proxy is a full userdata, and the new one is as long and not yet shared.
        let foreign: AnyUserData = unsafe {
            lua.exec_raw(&side, |state| {
                let size = ffi::lua_rawlen(state, 1);
                let twin = ffi::lua_newuserdata(state, size).cast::<u8>();
                twin.copy_from_nonoverlapping(ffi::lua_touserdata(state, 1).cast(), size);
                fill(slice::from_raw_parts_mut(twin, size));
                ffi::lua_remove(state, 1);
            })
        }
        .unwrap();
        assert_refused(&lua, Value::UserData(foreign));
    }
}

#[test]
fn a_userdata_of_a_proxys_size_is_no_map() {
    assert_twins_refused(|bytes| bytes.fill(0));
    assert_twins_refused(|bytes| bytes.fill(0xff));
}

#[test]
fn a_copy_of_a_proxys_bytes_is_no_map() {
    assert_twins_refused(|_| {});
}

/// The head of an empty circular list looks like this.
#[test]
fn a_userdata_that_points_at_itself_is_no_map() {
    assert_twins_refused(|bytes| {
        let address = bytes.as_ptr().addr().to_ne_bytes();
        bytes.iter_mut().zip(address.iter().cycle()).for_each(|(byte, part)| *byte = *part);
    });
}

#[test]
fn a_light_userdata_is_no_map_wherever_it_points() {
    let lua = with_debug_library();
    let map = Map::new(&lua).unwrap();
    let proxy = lua.pack(&map).unwrap().to_pointer().cast_mut();
    for pointer in [proxy, ptr::null_mut(), ptr::without_provenance_mut(8)] {
        assert_refused(&lua, Value::LightUserData(LightUserData(pointer)));
    }
}
