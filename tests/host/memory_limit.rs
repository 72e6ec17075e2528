//! A host saves and lists a map after a script has filled nearly all the memory that it may use.

use mlua::Result;
use otom::Map;

use crate::support::{host, leave_free, map_after};

/// Each is code that fills `m`.
const LARGE_MAPS: [&str; 6] = [
    "fill(m, 30000, id, name); m[7] = nil",
    "m.map = fill(otom.new(), 30000, name, id)",
    "m.list = fill({}, 30000, id, name)",
    "m.table = fill({}, 30000, id, id); m.table[0] = 0.5",
    "m.names = fill({}, 30000, name, name)",
    "fill(m, 30000, id, function(i) return { i } end)",
];

/// The listing of the map, and with serde its JSON or the error too.
fn show(map: &Map) -> String {
    let listing = format!("{map:#?}");
    #[cfg(feature = "serde")]
    let listing = listing + &serde_json::to_string(map).unwrap_or_else(|error| error.to_string());
    listing
}

/// Asserts that with each amount of free memory, the map is shown as it is with no limit.
fn assert_shown_with(free_bytes: impl IntoIterator<Item = usize>, script: &str) -> Result<String> {
    let lua = host()?;
    let map = map_after(&lua, script)?;
    // The limits come first, since a success may leave mlua with room that a later try would use.
    let mut shown = Vec::new();
    for free in free_bytes {
        leave_free(&lua, free)?;
        shown.push((free, show(&map)));
    }
    lua.set_memory_limit(0)?;
    let unlimited = show(&map);
    for (free, text) in shown {
        assert!(text == unlimited, "{script}, with {free} bytes free");
    }
    Ok(unlimited)
}

#[test]
fn a_large_map_is_shown_with_no_memory_free() -> Result<()> {
    for script in LARGE_MAPS {
        assert!(assert_shown_with([0], script)?.lines().count() > 30_000, "{script}");
    }
    Ok(())
}

#[test]
fn a_deep_table_is_shown_with_any_memory_free() -> Result<()> {
    let script = "fill(m, 2000, id, name)
        local deep = { 'innermost' }
        for _ = 1, 40 do deep = { deep } end
        m.deep = deep";
    // The second range is where a copy of the 2,000 pairs would only just fit.
    for free_bytes in [0..5000, 62_000..69_000] {
        assert!(assert_shown_with(free_bytes.step_by(150), script)?.contains("innermost"));
    }
    Ok(())
}

/// An allocation that does not fit makes Lua collect its whole heap, so one for each map would make
/// the work quadratic.
#[test]
fn many_small_maps_at_the_limit_cause_no_collection() -> Result<()> {
    let lua = host()?;
    let map = map_after(&lua, "fill(m, 5000, id, function(i) return otom.new({ i, -i }) end)")?;
    let unlimited = show(&map);
    lua.gc_stop();
    let watch = "local weak = setmetatable({ {} }, { __mode = 'v' }); return weak";
    let weak: mlua::Table = lua.load(watch).eval()?;
    lua.set_memory_limit(lua.used_memory())?;
    assert!(show(&map) == unlimited);
    assert_eq!(weak.raw_len(), 1);
    Ok(())
}

#[test]
fn nothing_panics_when_mlua_has_no_room_for_a_handle() -> Result<()> {
    let lua = host()?;
    let map = map_after(&lua, "m.table = setmetatable({ 1 }, {}); m.file = io.stdout")?;
    let list = lua.create_sequence_from(["text"])?;
    leave_free(&lua, 0)?;
    // Each handle on an existing string takes a place, and no other memory.
    let mut handles: Vec<mlua::Value> =
        std::iter::from_fn(|| list.raw_get(1).ok()).take(100_000).collect();
    assert!(handles.len() < 100_000, "mlua has not run out of handles");
    for _ in 0..4 {
        assert!(show(&map).starts_with("{\n  table = {\n    1,"));
        handles.pop();
    }
    Ok(())
}

#[cfg(feature = "serde")]
mod userdata {
    use mlua::Lua;

    use super::*;

    const SIZE: usize = 100;

    /// A map of numbers that a host keeps in userdata.
    fn map_of_userdata(lua: &Lua) -> Result<Map> {
        let map = Map::new(lua)?;
        for number in 0..SIZE {
            map.set(number, lua.create_ser_any_userdata(number)?)?;
        }
        Ok(map)
    }

    #[test]
    fn a_save_works_or_says_that_their_list_does_not_fit() -> Result<()> {
        let lua = host()?;
        let map = map_of_userdata(&lua)?;
        let unlimited = serde_json::to_string(&map).unwrap();
        let mut has_worked = Vec::new();
        for free in (0..4000).step_by(16) {
            leave_free(&lua, free)?;
            let outcome = serde_json::to_string(&map);
            match &outcome {
                Ok(json) => assert_eq!(*json, unlimited),
                Err(error) => {
                    assert!(error.to_string().contains("list the 100 userdata"), "{error}")
                }
            }
            has_worked.push(outcome.is_ok());
            assert_eq!(format!("{map:#?}").lines().count(), SIZE + 2);
        }
        assert!(has_worked.is_sorted() && has_worked.first() < has_worked.last());
        Ok(())
    }

    #[test]
    fn nothing_stays_alive_afterwards() -> Result<()> {
        let lua = host()?;
        let map = map_of_userdata(&lua)?;
        let watch = "local m = ...
            m[{ { 'key' } }] = { [{}] = { otom.new({ {} }) } }
            local weak = setmetatable({}, { __mode = 'k' })
            local function watch(x)
              weak[x] = true
              for k, v in pairs(x) do
                for _, half in ipairs({ k, v }) do
                  if type(half) == 'table' or otom.type(half) then watch(half) end
                  if type(half) == 'userdata' then weak[half] = true end
                end
              end
            end
            watch(m)
            return weak";
        let weak: mlua::Table = lua.load(watch).call(&map)?;
        assert!(!weak.is_empty() && show(&map).contains("key"));
        drop(map);
        leave_free(&lua, 0)?;
        assert!(weak.is_empty());
        Ok(())
    }
}
