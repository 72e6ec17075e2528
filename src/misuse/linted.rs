//! Code that compiles, but breaks rule 2 of `sys` or skips the checks of a write. Clippy must
//! refuse it.
#![allow(unused)]

use crate::sys::{Atomic, Lua, Shared, SharedUserdata, Value};

fn a_list_is_held_across_a_call(lua: &mut Lua, keep: Value) {
    let mut doomed = vec![]; // rejected: disallowed_macros disallowed_types
    doomed.push(lua.call(keep.into(), []));
}

fn owners_are_named() {
    let list = Vec::<i64>::new(); // rejected: disallowed_types
    let boxed = Box::new(1); // rejected: disallowed_types
    let set = std::collections::HashSet::<i64>::new(); // rejected: disallowed_types
    let aliased_set = foldhash::HashSet::<i64>::default(); // rejected: disallowed_types
    let values = mlua::Variadic::<i64>::new(); // rejected: disallowed_types
}

fn owners_go_unnamed(lua: &mut Lua, string: Value) {
    let bytes = lua.bytes(string).to_vec(); // rejected: disallowed_methods
    let lower = lua.bytes(string).to_ascii_lowercase(); // rejected: disallowed_methods
    let text = format!("{} bytes", bytes.len()); // rejected: disallowed_macros
    let number = bytes.len().to_string(); // rejected: disallowed_methods
    let file = std::fs::read_to_string("names"); // rejected: disallowed_methods
}

fn a_sort_of_the_library_calls_lua(lua: &mut Lua, values: &mut [Value]) {
    values.sort_by_key(|&value| lua.len(value)); // rejected: disallowed_methods
}

fn a_panic_unwinds_through_lua(lua: &mut Lua, list: Value, sizes: &[i64]) {
    assert!(lua.len(list) > 0); // rejected: disallowed_macros
    let first = sizes[0]; // rejected: indexing_slicing
    let halves = sizes.split_at(1); // rejected: disallowed_methods
    let index = lua.len(list).clamp(1, 0); // rejected: disallowed_methods
    let integer = lua.as_integer(list).unwrap(); // rejected: unwrap_used
    unreachable!(); // rejected: disallowed_macros
}

fn a_size_of_zero_panics(from_script: usize, sizes: &mut [i64]) {
    _ = (0..9).step_by(from_script); // rejected: disallowed_methods
    _ = sizes.chunks(from_script); // rejected: disallowed_methods
    _ = sizes.chunks_mut(from_script); // rejected: disallowed_methods
    _ = sizes.windows(from_script); // rejected: disallowed_methods
}

fn a_state_is_replaced<T: Shared>(lua: &mut Atomic, own: SharedUserdata<T>) {
    own.replace_state(lua, None, |_, _| std::process::abort()); // rejected: disallowed_methods
}

fn a_panic_is_caught_outside_a_section() {
    _ = std::panic::catch_unwind(|| ()); // rejected: disallowed_methods
}

fn a_thread_is_started() {
    std::thread::scope(|_| ()); // rejected: disallowed_methods
}

fn lua_is_reached_through_mlua() {
    _ = mlua::Lua::new().gc_collect(); // rejected: disallowed_types
}
