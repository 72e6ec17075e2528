//! Threads that share one Lua state, with mlua's `send` feature, use one map.

#[path = "host/support.rs"]
mod support;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use mlua::{Function, Lua, Result, Value};
use otom::Map;
use support::{host, leave_free, map_after, within_time_limit};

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

/// Few enough to be quick, since each error has a traceback.
const JOBS: i64 = 2_000;

/// The number with which a job failed, if `value` is the error of one.
fn job_of(value: Value) -> Option<i64> {
    let text = value.as_error()?.to_string();
    text.split_once("job ")?.1.split_whitespace().next()?.parse().ok()
}

/// As `assert_each_is_taken_once`, for a list of errors that a script has caught.
fn assert_each_error_is_taken_once(take: fn(&Map, i64) -> Result<Value>) {
    within_time_limit(move || {
        let lua = host()?;
        let fill =
            "local m = otom.new(); for i = 1, ... do m[i] = caught('job ' .. i) end; return m";
        let map: Map = lua.load(fill).call(JOBS)?;
        let take_job = |key| take(&map, key).ok().and_then(job_of);
        let drain = || (1..=JOBS).filter_map(take_job).collect::<Vec<_>>();
        let mut taken = thread::scope(|scope| {
            [scope.spawn(drain), scope.spawn(drain)].map(|thread| thread.join().unwrap()).concat()
        });
        taken.sort_unstable();
        assert!(taken.iter().copied().eq(1..=JOBS), "{} were taken", taken.len());
        Ok(())
    });
}

#[test]
fn remove_gives_an_error_to_one_thread() {
    assert_each_error_is_taken_once(|map, key| map.remove(key));
}

#[test]
fn replace_gives_an_error_to_one_thread() {
    assert_each_error_is_taken_once(|map, key| {
        let (old, _): (Value, Value) = map.replace(key, -key)?;
        Ok(old)
    });
}

#[test]
fn shift_remove_gives_an_error_to_one_thread() {
    // Both threads take the first item, so each often finds another error there than it first saw.
    assert_each_error_is_taken_once(|map, _| map.shift_remove(1));
}

#[test]
fn no_thread_sees_half_of_a_move() {
    let lua = Lua::new();
    let map = Map::from_pairs(&lua, (1..=7).map(|key| (key, key))).unwrap();
    let rotate = || (0..SIZE).for_each(|_| map.move_index(1, 7).unwrap());
    thread::scope(|scope| {
        scope.spawn(rotate);
        scope.spawn(rotate);
    });
    // Each move turns the list by one place, in whatever order the threads take their turns.
    for key in 1..=7 {
        assert_eq!(map.get::<i64>(key).unwrap(), (key - 1 + 2 * SIZE) % 7 + 1);
    }
}

/// Asserts that `show` gives one of two states each time, while another thread keeps running
/// `change`. That is Lua code, which finds the map in `m` and takes it from each state to the other.
fn assert_shown_whole(make: &str, change: &str, show: impl Fn(&Map) -> String) {
    let lua = host().unwrap();
    let map = map_after(&lua, &format!("m = {make}")).unwrap();
    assert_whole_in_each_look(&map, &lua.load(change).into_function().unwrap(), show, 5000);
}

fn assert_whole_in_each_look(
    map: &Map,
    change: &Function,
    show: impl Fn(&Map) -> String,
    looks: usize,
) {
    let states = [(); 2].map(|()| {
        change.call::<()>(()).unwrap();
        show(map)
    });
    assert_ne!(states[0], states[1]);

    let is_done = AtomicBool::new(false);
    let torn = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                change.call::<()>(()).unwrap();
            }
        });
        let torn = (0..looks).map(|_| show(map)).find(|shown| !states.contains(shown));
        is_done.store(true, Relaxed);
        torn
    });
    assert_eq!(torn, None);
}

const TWO_PURSES: &str = "otom.new({ { coins = 1 }, { coins = 0 } })";
/// mlua holds its lock on Lua for the whole of this, so no thread can look between the two writes.
const MOVE_COIN: &str = "m[1].coins, m[2].coins = m[2].coins, m[1].coins";

fn save(map: &Map) -> String {
    serde_json::to_string(map).unwrap_or_else(|error| error.to_string())
}

#[test]
fn a_table_that_a_thread_writes_is_saved_whole_with_any_memory_free() -> Result<()> {
    let lua = host()?;
    let map =
        map_after(&lua, "m.list = fill({}, 25000, id, name); m.t = fill({}, 17500, name, id)")?;
    let change = lua.load("m.t.name1, m.t.name2 = m.t.name2, m.t.name1").into_function()?;
    for free_kilobytes in [8, 400, 800, 875, 950] {
        leave_free(&lua, free_kilobytes << 10)?;
        assert_whole_in_each_look(&map, &change, save, 3);
    }
    Ok(())
}

#[test]
fn a_save_has_all_maps_and_tables_as_they_were_at_one_moment() {
    assert_shown_whole(TWO_PURSES, MOVE_COIN, save);
    let letters = "otom.new({ 'a', 'b', 'c', 'd' })";
    assert_shown_whole(letters, "otom.swap(m, 1, 4)", save);
    assert_shown_whole(letters, "m[5] = not m[5] or nil", save);
    assert_shown_whole(&format!("otom.new({{ ({letters}) }})"), "otom.swap(m[1], 1, 4)", save);
    let with_table = "otom.new({ { 'a', 'b', 'c', 'd' } })";
    assert_shown_whole(with_table, "local t = m[1]; t[1], t[4] = t[4], t[1]", save);
    assert_shown_whole(with_table, "local t = m[1]; t.e = not t.e or nil", save);
}

#[test]
fn a_listing_has_a_map_as_it_was_at_one_moment() {
    let list = |map: &Map| format!("{map:#?}");
    assert_shown_whole("otom.new({ 'a', 'b', 'c', 'd' })", "otom.swap(m, 1, 4)", list);
    assert_shown_whole(TWO_PURSES, MOVE_COIN, list);
}
