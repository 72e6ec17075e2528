//! `{:#?}` lists the pairs of an `otom::Map`, in the style of an `mlua::Table`.

use std::io::{self, Write};

use mlua::{Result, Table};
use otom::Map;

use crate::support::{host, within_time_limit};

/// Replaces each address with `0x`.
fn without_addresses(text: &str) -> String {
    let mut parts = text.split("0x");
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        result += "0x";
        result += part.trim_start_matches(|it: char| it.is_ascii_hexdigit());
    }
    result
}

/// The pretty form of the map `m`, once `script` has written to it.
fn pretty_after(script: &str) -> Result<String> {
    let lua = host()?;
    let map: Map = lua.load(format!("local m, inverse = otom.new(); {script}; return m")).eval()?;
    Ok(without_addresses(&format!("{map:#?}")))
}

fn assert_pretty(script: &'static str, lines: &'static [&'static str]) {
    within_time_limit(move || {
        assert_eq!(pretty_after(script)?, lines.join("\n"));
        Ok(())
    });
}

#[test]
fn an_empty_map_is_two_braces() {
    assert_pretty("m.gone = 1; m.gone = nil", &["{}"]);
}

#[test]
fn lists_the_pairs_in_their_order() {
    let script = "m.name = 1; m[2] = 'b'; m.also = true";
    assert_pretty(script, &["{", "  name = 1,", r#"  [2] = "b","#, "  also = true,", "}"]);
}

#[test]
fn lists_the_side_that_it_is_given() {
    assert_pretty("m[1] = 'b'; m[2] = 'a'; m = inverse", &["{", "  b = 1,", "  a = 2,", "}"]);
}

#[test]
fn shows_a_list_as_bare_values() {
    assert_pretty("m[1] = 'b'; m[2] = 'a'", &["{", r#"  "b","#, r#"  "a","#, "}"]);
}

#[test]
fn shows_the_keys_of_a_list_that_is_out_of_order_or_has_a_gap() {
    assert_pretty("m[2] = 20; m[1] = 10", &["{", "  [2] = 20,", "  [1] = 10,", "}"]);
    assert_pretty("m[1] = 10; m[3] = 30", &["{", "  [1] = 10,", "  [3] = 30,", "}"]);
    assert_pretty("m[1] = 10; m.x = 30", &["{", "  [1] = 10,", "  x = 30,", "}"]);
}

#[test]
fn lists_an_enum() {
    assert_pretty("m = otom.enum({ 'SHUT', 'OPEN' })", &["{", "  SHUT = 1,", "  OPEN = 2,", "}"]);
}

#[test]
fn writes_each_key_and_value_as_a_table_does() -> Result<()> {
    let lua = host()?;
    for item in [
        "true",
        "-7",
        "0.5",
        "'_a1'",
        "'1a'",
        "'two words'",
        r#"'"\n'"#,
        r"'\xff'",
        "print",
        "coroutine.create(print)",
        "{ 'b', { 'a' }, {} }",
        "{ z = 1, a = 2, m = 3, [5] = 4 }",
    ] {
        for source in [format!("{{ key = {item} }}"), format!("{{ [{item}] = 'value' }}")] {
            let table: Table = lua.load(source).eval()?;
            let map: Map = lua.load("return otom.new(...)").call(&table)?;
            assert_eq!(format!("{map:#?}"), format!("{table:#?}"));
        }
    }
    Ok(())
}

#[test]
fn expands_the_maps_and_tables_inside() {
    assert_pretty(
        "m.map = otom.new({ x = 1 }); m.list = { (otom.new({ 5 })) }; m.none = otom.new()",
        &[
            "{",
            "  map = {",
            "    x = 1,",
            "  },",
            "  list = {",
            "    {",
            "      5,",
            "    },",
            "  },",
            "  none = {},",
            "}",
        ],
    );
}

#[test]
fn shows_what_it_meets_again_by_its_address() {
    assert_pretty(
        "m.map = otom.new(); m.table = {}; m.again = { m.map, m.table }",
        &[
            "{",
            "  map = {},",
            "  table = {},",
            "  again = {",
            "    otom: 0x,",
            "    table: 0x,",
            "  },",
            "}",
        ],
    );
}

#[test]
fn ends_on_a_map_that_holds_itself() {
    assert_pretty("m.me = m; m.last = 1", &["{", "  me = otom: 0x,", "  last = 1,", "}"]);
}

#[test]
fn ends_on_a_cycle_through_a_table() {
    assert_pretty("m.list = { m }", &["{", "  list = {", "    otom: 0x,", "  },", "}"]);
    assert_pretty(
        "m.list = {}; m.list[1] = m.list",
        &["{", "  list = {", "    table: 0x,", "  },", "}"],
    );
}

#[test]
fn ends_on_a_cycle_through_a_view_the_inverse_or_a_key() {
    within_time_limit(|| {
        for cycle in [
            "m.me = otom.view(m)",
            "m.me = otom.view(inverse)",
            "m.me = inverse",
            "m[m] = 0",
            "m[inverse] = m",
            "m[{ m }] = 0",
        ] {
            let text = pretty_after(&format!("{cycle}; m.last = 1"))?;
            assert!(text.ends_with("\n  last = 1,\n}"), "{cycle}: {text}");
            assert!(text.lines().count() < 20, "{cycle}: {text}");
        }
        Ok(())
    });
}

#[test]
fn ends_on_nesting_that_is_too_deep_for_the_stack() {
    within_time_limit(|| {
        let lua = host()?;
        for wrapped in ["{ inner }", "otom.new({ inner })", "otom.view((otom.new({ inner })))"] {
            let script = format!(
                "local inner = 0; for _ = 1, 20000 do inner = {wrapped} end; return otom.new({{ inner }})"
            );
            let map: Map = lua.load(script).eval()?;
            // A bare sink would skip the formatting.
            write!(io::BufWriter::new(io::sink()), "{map:#?}")?;
        }
        Ok(())
    });
}

#[test]
fn ends_on_tables_that_are_reached_in_countless_ways() {
    within_time_limit(|| {
        let text = pretty_after("local t = {}; for _ = 1, 60 do t = { t, t } end; m.top = t")?;
        assert_eq!(text.matches("table: 0x").count(), 60);
        Ok(())
    });
}

#[test]
fn lists_a_table_that_lies_too_deep_by_one_way_and_not_by_another() -> Result<()> {
    // Lua gives the key 2 first, and the listing the key 0.5.
    let script = "local shared = { { 'innermost' } }
        local deep = shared
        for _ = 1, 97 do deep = { deep } end
        m.both = { false, deep, [0.5] = shared }";
    assert!(pretty_after(script)?.contains("innermost"));
    Ok(())
}

#[test]
fn the_plain_form_is_an_address() -> Result<()> {
    let lua = host()?;
    let map = Map::from_pairs(&lua, [("name", 1)])?;
    assert_eq!(without_addresses(&format!("{map:?}")), "Map(0x)");
    Ok(())
}
