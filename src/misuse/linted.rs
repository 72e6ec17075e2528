//! Code that compiles, but breaks rule 2 of `sys`. Clippy must refuse it.
#![allow(unused)]

use crate::sys::{Lua, Value};

fn a_list_is_held_across_a_call(lua: &mut Lua, keep: Value) {
    let mut doomed = vec![]; // rejected
    doomed.push(lua.call(keep.into(), []));
}

fn owners_are_named() {
    let list = Vec::<i64>::new(); // rejected
    let boxed = Box::new(1); // rejected
    let set = std::collections::HashSet::<i64>::new(); // rejected
    let aliased_set = foldhash::HashSet::<i64>::default(); // rejected
    let values = mlua::Variadic::<i64>::new(); // rejected
}

fn owners_go_unnamed(lua: &mut Lua, string: Value) {
    let bytes = lua.bytes(string).to_vec(); // rejected
    let lower = lua.bytes(string).to_ascii_lowercase(); // rejected
    let text = format!("{} bytes", bytes.len()); // rejected
    let number = bytes.len().to_string(); // rejected
    let file = std::fs::read_to_string("names"); // rejected
}

fn a_sort_of_the_library_calls_lua(lua: &mut Lua, values: &mut [Value]) {
    values.sort_by_key(|&value| lua.len(value)); // rejected
}

fn a_panic_unwinds_through_lua(lua: &mut Lua, list: Value, sizes: &[i64]) {
    assert!(lua.len(list) > 0); // rejected
    let first = sizes[0]; // rejected
    let halves = sizes.split_at(1); // rejected
    let index = lua.len(list).clamp(1, 0); // rejected
    let integer = lua.as_integer(list).unwrap(); // rejected
    unreachable!(); // rejected
}

fn a_panic_is_caught_outside_a_section() {
    _ = std::panic::catch_unwind(|| ()); // rejected
}

fn a_thread_is_started() {
    std::thread::scope(|_| ()); // rejected
}

fn lua_is_reached_through_mlua() {
    _ = mlua::Lua::new().gc_collect(); // rejected
}
