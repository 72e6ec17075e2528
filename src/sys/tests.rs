use super::*;

#[test]
fn a_panic_arrives_as_a_lua_error() {
    struct Faulty;
    impl Native for Faulty {
        fn call(lua: &mut Lua) -> Returns {
            lua.atomically(|_| panic!("a deliberate fault"))
        }
    }

    let lua = mlua::Lua::new();
    let faulty = Function::of::<Faulty>().in_host(&lua).unwrap();
    let message: String = lua.load("return select(2, pcall(...))").call(faulty).unwrap();
    assert!(message.ends_with("internal error in otom"), "{message}");
}
