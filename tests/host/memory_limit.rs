//! A host saves and lists a map after a script has filled nearly all the memory that it may use.

use std::fmt::Write;

use mlua::{Lua, Result};
use otom::Map;

use crate::support::host;

const FREE_BYTES: usize = 64 * 1024;

/// Each is code that fills `m`, given `large(t, key, value)`, which gives `t` 100,000 pairs.
const LARGE_MAPS: [&str; 6] = [
    "large(m, id, name); m[7] = nil",
    "m.map = large(otom.new(), name, id)",
    "m.list = large({}, id, name)",
    "m.table = large({}, id, id); m.table[0] = 0.5",
    "m.names = large({}, name, name)",
    "large(m, id, function(i) return { i } end)",
];

/// The map `m`, once `script` has filled it.
fn map_after(lua: &Lua, script: &str) -> Result<Map> {
    let prelude = "m = otom.new()
        local function id(i) return i end
        local function name(i) return 'name' .. i end
        local function large(t, key, value)
          for i = 1, 100000 do t[key(i)] = value(i) end
          return t
        end";
    lua.load(format!("{prelude}; {script}; return m")).eval()
}

fn leave_little_free(lua: &Lua) -> Result<()> {
    // Lua shrinks its own tables by half at each collection.
    for _ in 0..4 {
        lua.gc_collect()?;
    }
    lua.set_memory_limit(lua.used_memory() + FREE_BYTES)?;
    Ok(())
}

/// What `show` gives with little memory, and then what it gives with no limit.
fn shown_twice(script: &str, show: fn(&Map) -> String) -> Result<[String; 2]> {
    let lua = host()?;
    let map = map_after(&lua, script)?;
    leave_little_free(&lua)?;
    let under_limit = show(&map);
    lua.set_memory_limit(0)?;
    Ok([under_limit, show(&map)])
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn a_large_map_is_listed() -> Result<()> {
    for script in LARGE_MAPS {
        let [under_limit, unlimited] = shown_twice(script, |map| format!("{map:#?}"))?;
        assert!(unlimited.lines().count() > 100_000, "{script}");
        // Sorting the keys of a table takes memory, if they are strings.
        let is_same = if script.starts_with("m.names") {
            sorted_lines(&under_limit) == sorted_lines(&unlimited)
        } else {
            under_limit == unlimited
        };
        assert!(is_same, "{script}");
    }
    Ok(())
}

/// Takes text, and runs a script when it first meets the name 500.
struct Meddler<'a> {
    text: String,
    script: Option<mlua::chunk::Chunk<'a>>,
}

impl Write for Meddler<'_> {
    fn write_str(&mut self, piece: &str) -> std::fmt::Result {
        self.text += piece;
        if self.text.ends_with("name500")
            && let Some(script) = self.script.take()
        {
            script.exec().unwrap();
        }
        Ok(())
    }
}

#[test]
fn a_listing_shows_that_its_map_has_changed() -> Result<()> {
    let lua = host()?;
    let map = map_after(&lua, "large(m, name, id)")?;
    leave_little_free(&lua)?;
    let script = Some(lua.load("otom.swap(m, 'name1', 'name900')"));
    let mut meddler = Meddler { text: String::new(), script };
    write!(meddler, "{map:#?}").unwrap();
    assert!(meddler.text.ends_with(",\n  ...\n}"));
    Ok(())
}

#[cfg(feature = "serde")]
mod saving {
    use std::io;

    use super::*;

    const CHANGED: &str = "a map or table changed while it was serialized";

    impl io::Write for Meddler<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.write_str(str::from_utf8(bytes).unwrap()).unwrap();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    /// Saves the map that `make` fills with little memory, and runs `change` in the middle of that.
    fn save_during(make: &str, change: &str) -> Result<String> {
        let lua = host()?;
        let map = map_after(&lua, make)?;
        leave_little_free(&lua)?;
        let mut meddler = Meddler { text: String::new(), script: Some(lua.load(change)) };
        let outcome = serde_json::to_writer(&mut meddler, &map);
        assert!(meddler.script.is_none(), "the change has not run");
        Ok(outcome.map_or_else(|error| error.to_string(), |()| meddler.text))
    }

    #[test]
    fn a_large_map_is_saved() -> Result<()> {
        for script in LARGE_MAPS {
            let [under_limit, unlimited] =
                shown_twice(script, |map| serde_json::to_string(map).unwrap())?;
            assert!(unlimited.len() > 1_000_000, "{script}");
            assert!(under_limit == unlimited, "{script}");
        }
        Ok(())
    }

    #[test]
    fn a_write_during_the_save_of_a_large_map_or_table_is_an_error() -> Result<()> {
        for (make, change) in [
            ("large(m, id, name)", "otom.swap(m, 1, 900)"),
            ("large(m, id, name)", "m[1] = nil"),
            ("large(m, id, name)", "otom.clear(m)"),
            ("m.t = large({}, id, name)", "m.t[1], m.t[900] = m.t[900], m.t[1]"),
            ("m.t = large({}, id, name)", "m.t[900] = nil"),
            ("m.t = large({}, name, id)", "m.t.name500 = nil"),
            ("m.t = large({}, id, name); m.t.last = 1", "m.t[1], m.t.last = 0, 1.0"),
        ] {
            assert!(save_during(make, change)? == CHANGED, "{make}: {change}");
        }
        Ok(())
    }

    #[test]
    fn a_small_table_is_still_saved_as_it_was_after_a_copy_has_not_fitted() -> Result<()> {
        let make = "m.large = large({}, id, id); m.small = { 'name500', 'b' }";
        let json = save_during(make, "m.small[2] = 'changed'")?;
        assert!(json.ends_with(r#"100000],"small":["name500","b"]}"#));
        Ok(())
    }
}
