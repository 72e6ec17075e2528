use super::function::run;
use super::*;

#[test]
fn a_panic_arrives_as_a_lua_error() {
    unsafe extern "C-unwind" fn faulty(state: *mut mlua::ffi::lua_State) -> std::ffi::c_int {
        // SAFETY: only Lua calls this.
        unsafe { run(state, |lua: &mut Lua| lua.atomically(|_| panic!("a deliberate fault"))) }
    }

    let lua = mlua::Lua::new();
    // SAFETY: `faulty` is a `lua_CFunction`.
    let faulty = unsafe { lua.create_c_function(faulty) }.unwrap();
    let message: String = lua.load("return select(2, pcall(...))").call(faulty).unwrap();
    assert!(message.ends_with("internal error in otom"), "{message}");
}
