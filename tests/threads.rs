//! Threads that share one Lua state, with mlua's `send` feature, take pairs from one map.

use std::thread;

use mlua::Lua;
use otom::Map;

const SIZE: i64 = 20_000;

/// Runs `take` for each key in two threads, and asserts that each value came out exactly once.
fn assert_each_is_taken_once(take: impl Fn(&Map, i64) -> Option<i64> + Sync) {
    let lua = Lua::new();
    let map = Map::from_pairs(&lua, (1..=SIZE).map(|key| (key, key))).unwrap();
    let drain = || (1..=SIZE).filter_map(|key| take(&map, key)).collect::<Vec<_>>();
    let mut taken = thread::scope(|scope| {
        [scope.spawn(drain), scope.spawn(drain)].map(|thread| thread.join().unwrap()).concat()
    });
    taken.sort_unstable();
    assert!(taken.iter().copied().eq(1..=SIZE), "{} were taken", taken.len());
}

#[test]
fn remove_gives_a_pair_to_one_thread() {
    assert_each_is_taken_once(|map, key| map.remove(key).unwrap());
}

#[test]
fn replace_gives_an_old_value_to_one_thread() {
    assert_each_is_taken_once(|map, key| {
        let (old, _): (i64, Option<i64>) = map.replace(key, -key).unwrap();
        (old > 0).then_some(old)
    });
}

#[test]
fn shift_remove_gives_an_item_to_one_thread() {
    // The index is out of bounds if the other thread has been there first.
    assert_each_is_taken_once(|map, key| map.shift_remove(SIZE + 1 - key).ok());
}
