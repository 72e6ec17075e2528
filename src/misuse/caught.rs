//! Mistakes that compile, and so must end in a Lua error or do no harm. No check that stops them
//! is left out of a release build. mlua's Lua checks each call of its API here.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::Result;
use crate::map::{Proxy, writing};
use crate::sys::{Arguments, Function, Lua, Operand, Results, Table, native};

const MANY: i64 = 2_000_000;

/// The function's result or error, as text.
fn outcome(function: Function, arguments: &str) -> String {
    let lua = mlua::Lua::new();
    lua.globals().set("otom", crate::register(&lua).unwrap()).unwrap();
    let script = format!("return tostring((select(2, pcall((...){arguments}))))");
    let text = lua.load(script).call(function.in_host(&lua).unwrap()).unwrap();
    lua.load("collectgarbage(); assert(otom.new({ 'a' })[1] == 'a')").exec().unwrap();
    text
}

#[track_caller]
fn assert_ends_with(text: String, end: &str) {
    assert!(text.ends_with(end), "{text}");
}

#[test]
fn a_loop_of_writes_needs_a_nested_scope() {
    fn fill<'s, const NESTS: bool>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let write = |lua: &mut Lua, index: i64| {
            let (key, value) = (lua.hold(index), Table::new(lua, 0, 0));
            writing::assign(lua, map, key, value.value())
        };
        for index in 1..=5000 {
            if NESTS { lua.nested(|lua| write(lua, index))? } else { write(lua, index)? }
        }
        Ok(Results::one(map.len(lua) as i64))
    }
    assert_ends_with(outcome(native!(fill::<false>), ", (otom.new())"), "a loop lacks `nested`");
    assert_eq!(outcome(native!(fill::<true>), ", (otom.new())"), "5000");
}

#[test]
fn a_flood_of_values_in_an_atomic_section_is_an_error() {
    fn flood<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        lua.atomically(|lua| (0..MANY).for_each(|index| _ = lua.hold(index)));
        Ok(Results::None)
    }
    assert_ends_with(outcome(native!(flood), ""), "a loop lacks `nested`");
}

#[test]
fn a_missing_argument_is_not_taken_for_a_later_value() {
    fn peek<'s>(lua: &mut Lua<'s>, [missing]: Arguments<1>) -> Result<Results<'s>> {
        Table::new(lua, 0, 0);
        Ok(Results::one(Table::of(lua, missing.value).is_some() || missing.is_given))
    }
    assert_eq!(outcome(native!(peek), ""), "false");
}

#[test]
fn a_view_stays_a_table_once_its_proxy_is_found() {
    fn raw_read<'s>(lua: &mut Lua<'s>, [view]: Arguments<'s, 1>) -> Result<Results<'s>> {
        let table = Table::of(lua, view.value);
        Proxy::argument(lua, view);
        Ok(Results::one(table.map(|table| table.item(1))))
    }
    assert_eq!(outcome(native!(raw_read), ", (otom.view(otom.new({ 'a' })))"), "nil");
}

#[test]
fn an_overwrite_with_no_place_is_an_error() {
    fn overwrite<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let table = Table::new(lua, 0, 0);
        lua.atomically(|lua| table.overwrite(lua, Operand::Nil, true));
        Ok(Results::None)
    }
    assert_ends_with(outcome(native!(overwrite), ""), "index is nil");
}

#[test]
fn an_upvalue_that_is_not_there_is_nil() {
    fn read<'s>(_: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        Ok(Results::one(Operand::Upvalue(u8::MAX)))
    }
    assert_eq!(outcome(native!(read), ""), "nil");
}

#[test]
fn a_panic_in_an_atomic_section_is_an_error() {
    fn faulty<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        lua.atomically(|_| panic!("a deliberate fault"))
    }
    assert_ends_with(outcome(native!(faulty), ""), "internal error in otom");
}

#[test]
fn a_panic_that_skips_the_end_of_a_scope_misplaces_no_later_value() {
    fn recover<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let abandon = |lua: &mut Lua| {
            lua.hold(1);
            panic!("a deliberate fault")
        };
        _ = catch_unwind(AssertUnwindSafe(|| lua.nested(abandon)));
        let table = Table::new(lua, 0, 0);
        table.set(lua, 1, 42);
        Ok(Results::one(table.item(1)))
    }
    assert_eq!(outcome(native!(recover), ""), "42");
}
