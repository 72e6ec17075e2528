//! Times `otom::Map` against an `mlua::Table` with the same pairs. Run through `make bench-host`.

use std::hint::black_box;
use std::time::Instant;

use mlua::{FromLua, Function, IntoLua, Lua, Result, Table, Value};
use otom::Map;

const SIZE: i64 = 100_000;
const ROUNDS: usize = 21;

/// Prints the median nanoseconds per pair of each. They take turns, to share the machine's moods.
fn compare(label: &str, contenders: [&dyn Fn() -> Result<()>; 2]) -> Result<()> {
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (work, taken) in contenders.iter().zip(&mut samples) {
            let start = Instant::now();
            work()?;
            taken.push(start.elapsed());
        }
    }
    let [map, table] = samples.map(|mut taken| {
        taken.sort();
        taken[ROUNDS / 2].as_secs_f64() * 1e9 / SIZE as f64
    });
    println!("{label:<34}{map:>12.1}{table:>12.1}{:>12.2}", map / table);
    Ok(())
}

/// A script that passes `argument` to a callback of the host, once for each pair.
fn passing<T: FromLua + IntoLua>(lua: &Lua, argument: T) -> Result<Function> {
    let callback = lua.create_function(|_, argument: T| {
        black_box(argument);
        Ok(())
    })?;
    let script = "local f, argument, count = ...; for _ = 1, count do f(argument) end";
    lua.load(script).into_function()?.bind((callback, argument, SIZE))
}

fn check(pairs: impl Iterator<Item = Result<(i64, String)>>) -> Result<()> {
    let sum: i64 = pairs.map(|pair| black_box(pair).map(|(id, _)| id)).sum::<Result<_>>()?;
    assert_eq!(sum, SIZE * (SIZE + 1) / 2);
    Ok(())
}

/// Times saving to JSON a table that `script` makes, and a map of its pairs. A small one is saved
/// again and again, until that makes `SIZE` pairs.
fn compare_saves(lua: &Lua, label: &str, script: &str) -> Result<()> {
    let table: Table = lua.load(script).eval()?;
    let map = Map::from_pairs(lua, table.pairs::<Value, Value>().collect::<Result<Vec<_>>>()?)?;
    let repeats = SIZE as usize / map.size()?;
    let len = to_json(&table)?.len();
    let save = |to_json: &dyn Fn() -> Result<String>| {
        for _ in 0..repeats {
            assert_eq!(to_json()?.len(), len);
        }
        Ok(())
    };
    compare(label, [&|| save(&|| to_json(&map)), &|| save(&|| to_json(&table))])
}

fn to_json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(mlua::Error::external)
}

/// Lua code that makes a table with `count` names as its keys, each with this `value` of `i`.
fn names(count: usize, value: &str) -> String {
    format!("local t = {{}}; for i = 1, {count} do t['name' .. i] = {value} end; return t")
}

fn main() -> Result<()> {
    let lua = Lua::new();
    let pairs = || (1..=SIZE).map(|id| (id, format!("name{id}")));
    let (map, table) = (Map::from_pairs(&lua, pairs())?, lua.create_table_from(pairs())?);
    println!("{:<34}{:>12}{:>12}{:>12}", "Nanoseconds per pair", "Map", "Table", "Map/Table");

    let (pass_map, pass_table) =
        (passing::<Map>(&lua, map.clone())?, passing::<Table>(&lua, table.clone())?);
    compare(
        "taking it as a callback's argument",
        [&|| pass_map.call(()), &|| pass_table.call(())],
    )?;
    compare("pairs", [&|| check(map.pairs()), &|| check(table.pairs())])?;
    compare(
        "get",
        [&|| check((1..=SIZE).map(|id| Ok((id, map.get(id)?)))), &|| {
            check((1..=SIZE).map(|id| Ok((id, table.get(id)?))))
        }],
    )?;
    compare(
        "making it from pairs",
        [&|| Map::from_pairs(&lua, pairs()).map(drop), &|| {
            lua.create_table_from(pairs()).map(drop)
        }],
    )?;
    compare_saves(&lua, "JSON of 100,000 names", &names(100_000, "i"))?;
    compare_saves(
        &lua,
        "JSON of 20,000 small tables",
        &names(20_000, "{ id = i, x = i / 4, tag = 'a' }"),
    )?;
    compare_saves(&lua, "JSON of 10 names", &names(10, "i"))
}
