//! Runs the Lua scripts of this folder in a host whose allocator fails on demand.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::ptr;

use mlua::ffi;

unsafe extern "C" {
    fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn free(block: *mut c_void);
}

thread_local! {
    /// How many allocations succeed, and how many fail after those.
    static PLAN: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
    /// An allocation of fewer bytes than this succeeds, and does not count.
    static GRANTED_BELOW: Cell<usize> = const { Cell::new(1) };
}

fn should_fail() -> bool {
    let (grants, failures) = PLAN.get();
    PLAN.set(if grants > 0 { (grants - 1, failures) } else { (0, (failures - 1).max(0)) });
    grants == 0 && failures > 0
}

unsafe extern "C" fn allocate(
    _: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    if (block.is_null() || new > old) && new >= GRANTED_BELOW.get() && should_fail() {
        return ptr::null_mut();
    }
    // SAFETY: Lua passes null or a block that came from here.
    unsafe {
        if new > 0 {
            return realloc(block, new);
        }
        free(block);
        ptr::null_mut()
    }
}

/// `starved(grants, failures, f, ...)` returns the call's status, and whether anything failed.
unsafe extern "C-unwind" fn starved(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: the script passes the arguments above, and two pushes fit in any frame.
    unsafe {
        let failures = ffi::lua_tointeger(state, 2);
        PLAN.set((ffi::lua_tointeger(state, 1), failures));
        let status = ffi::lua_pcall(state, ffi::lua_gettop(state) - 3, 0, 0);
        let (_, failures_left) = PLAN.take();
        ffi::lua_pushinteger(state, status.into());
        ffi::lua_pushboolean(state, (failures_left < failures).into());
    }
    2
}

/// `grant_below(bytes)` exempts all smaller allocations from `starved`.
unsafe extern "C-unwind" fn grant_below(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: reads the first argument, which cannot raise.
    GRANTED_BELOW.set(unsafe { ffi::lua_tointeger(state, 1) } as usize);
    0
}

fn run_script(path: &CStr, collector_mode: &CStr) {
    // Tests that run one after another can share a thread.
    GRANTED_BELOW.set(1);
    // SAFETY: the state is used as the Lua manual says, and no allocation fails outside `starved`.
    let failure = unsafe {
        #[cfg(not(feature = "lua55"))]
        let state = ffi::lua_newstate(allocate, ptr::null_mut());
        #[cfg(feature = "lua55")]
        let state = ffi::lua_newstate(allocate, ptr::null_mut(), 0);
        ffi::luaL_openlibs(state);
        ffi::lua_register(state, c"starved".as_ptr(), starved);
        ffi::lua_register(state, c"grant_below".as_ptr(), grant_below);
        ffi::lua_register(state, c"open_otom".as_ptr(), otom::luaopen_otom);
        ffi::lua_pushstring(state, collector_mode.as_ptr());
        ffi::lua_setglobal(state, c"collector_mode".as_ptr());
        let failed = ffi::luaL_dofile(state, path.as_ptr()) != ffi::LUA_OK;
        let failure = failed
            .then(|| CStr::from_ptr(ffi::luaL_tolstring(state, -1, ptr::null_mut())).to_owned());
        ffi::lua_close(state);
        failure
    };
    assert_eq!(failure, None);
}

#[test]
fn every_operation_completes_or_changes_nothing_under_the_incremental_collector() {
    run_script(c"tests/host/out_of_memory/each_allocation.lua", c"incremental");
}

#[test]
#[cfg_attr(feature = "lua53", ignore = "Lua 5.3 has no generational collector")]
fn every_operation_completes_or_changes_nothing_under_the_generational_collector() {
    run_script(c"tests/host/out_of_memory/each_allocation.lua", c"generational");
}

#[test]
fn a_failed_write_misleads_no_later_loop_or_sort() {
    run_script(c"tests/host/out_of_memory/failed_writes.lua", c"incremental");
}

#[test]
fn a_failed_first_use_leaves_the_state_fit_for_the_next() {
    run_script(c"tests/host/out_of_memory/first_use.lua", c"incremental");
}

#[test]
fn a_call_whose_stack_cannot_grow_completes_or_changes_nothing() {
    run_script(c"tests/host/out_of_memory/full_stack.lua", c"incremental");
}

#[test]
fn a_string_that_cannot_be_interned_is_never_stored_and_fails_no_read() {
    run_script(c"tests/host/out_of_memory/unseen_strings.lua", c"incremental");
}
