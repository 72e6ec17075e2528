//! What the tests of a Rust host share.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use mlua::{Error, Lua, Result};
use otom::Map;

/// Far more than any test needs, even on a busy machine.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A state with the global `otom`, and with `caught(text)`, which gives the error that a script
/// catches from a Rust function that fails with that text.
pub fn host() -> Result<Lua> {
    let lua = Lua::new();
    lua.globals().set("otom", otom::register(&lua)?)?;
    let fail = lua.create_function(|_, text: String| Err::<(), _>(Error::runtime(text)))?;
    let script =
        "local fail = ...; function caught(text) return (select(2, pcall(fail, text))) end";
    lua.load(script).call::<()>(fail)?;
    Ok(lua)
}

/// The global map `m`, once `script` has filled it. `fill(t, count, key, value)` gives `t` so many
/// pairs, which functions such as `id` and `name` make of 1, 2 and so on.
pub fn map_after(lua: &Lua, script: &str) -> Result<Map> {
    let prelude = "m = otom.new()
        local function id(i) return i end
        local function name(i) return 'name' .. i end
        local function fill(t, count, key, value)
          for i = 1, count do t[key(i)] = value(i) end
          return t
        end";
    lua.load(format!("{prelude}; {script}; return m")).eval()
}

/// Collects all garbage, and lets Lua take only so many `bytes` more.
pub fn leave_free(lua: &Lua, bytes: usize) -> Result<()> {
    lua.set_memory_limit(0)?;
    // Lua shrinks its own tables by half at each collection.
    for _ in 0..4 {
        lua.gc_collect()?;
    }
    lua.set_memory_limit(lua.used_memory() + bytes)?;
    Ok(())
}

/// Runs `test` in a thread of its own, so that a call which never returns fails the test.
pub fn within_time_limit(test: impl FnOnce() -> Result<()> + Send + 'static) {
    let (running, ended) = mpsc::channel::<()>();
    let worker = thread::spawn(move || {
        // Dropping the sender tells the receiver that the test has ended, even by a panic.
        let _running = running;
        test().unwrap();
    });
    assert_ne!(ended.recv_timeout(TIME_LIMIT), Err(RecvTimeoutError::Timeout), "the test hangs");
    if let Err(failure) = worker.join() {
        panic::resume_unwind(failure);
    }
}
