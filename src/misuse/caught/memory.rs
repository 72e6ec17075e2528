//! Mistakes with scopes and handles.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{assert_ends_with, outcome};
use crate::error::Result;
use crate::map::{Proxy, writing};
use crate::sys::{
    AfterYield, Arguments, Block, Lua, Operand, Results, Table, TableSize, continuation, native,
};

const MANY: i64 = 2_000_000;

#[test]
fn a_loop_of_writes_needs_a_nested_scope() {
    fn fill<'s, const NESTS: bool>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let write = |lua: &mut Lua, index: i64| {
            let key = lua.hold(index);
            let value = Table::new(lua, TableSize::EMPTY);
            writing::assign(lua, map, key, value.value())
        };
        for index in 1..=5000 {
            if NESTS { lua.nested(|lua| write(lua, index)) } else { write(lua, index) }
        }
        Ok(Results::one(map.size(lua) as i64))
    }
    assert_ends_with(outcome(native!(fill::<false>), Some("otom.new()")), "a loop lacks `nested`");
    assert_eq!(outcome(native!(fill::<true>), Some("otom.new()")), "5000");
}

#[test]
fn a_flood_of_values_in_an_atomic_section_is_an_error() {
    fn flood<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        lua.atomically(|lua| {
            for index in 0..MANY {
                lua.hold(index);
            }
        });
        Ok(Results::None)
    }
    assert!(outcome(native!(flood), None).contains("internal error in otom"));
}

#[test]
fn a_missing_argument_is_not_taken_for_a_later_value() {
    fn peek<'s>(lua: &mut Lua<'s>, [missing]: Arguments<1>) -> Result<Results<'s>> {
        Table::new(lua, TableSize::EMPTY);
        Ok(Results::one(Table::of(lua, missing.value).is_some() || missing.is_given))
    }
    assert_eq!(outcome(native!(peek), None), "false");
}

#[test]
fn a_view_stays_a_table_once_its_proxy_is_found() {
    fn raw_read<'s>(lua: &mut Lua<'s>, [view]: Arguments<'s, 1>) -> Result<Results<'s>> {
        let table = Table::of(lua, view.value);
        Proxy::argument(lua, view);
        Ok(Results::one(table.map(|table| table.item(1))))
    }
    assert_eq!(outcome(native!(raw_read), Some("otom.view(otom.new({ 'a' }))")), "nil");
}

#[test]
fn an_overwrite_with_a_nil_key_is_an_error() {
    fn overwrite<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let table = Table::new(lua, TableSize::EMPTY);
        lua.atomically(|lua| table.overwrite(lua, Operand::Nil, true));
        Ok(Results::None)
    }
    assert_ends_with(outcome(native!(overwrite), None), "index is nil");
}

#[test]
fn an_upvalue_that_is_not_there_is_nil() {
    fn read<'s, const NUMBER: u8>(_: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        Ok(Results::one(Operand::Upvalue(NUMBER)))
    }
    assert_eq!(outcome(native!(read::<0>), None), "nil");
    assert_eq!(outcome(native!(read::<255>), None), "nil");
}

#[test]
fn a_panic_in_an_atomic_section_is_an_error() {
    fn faulty<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        lua.atomically(|_| panic!("a deliberate fault"))
    }
    assert_ends_with(outcome(native!(faulty), None), "internal error in otom");
}

#[test]
fn a_panic_that_skips_the_end_of_a_scope_misplaces_no_later_value() {
    fn recover<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let abandon = |lua: &mut Lua| {
            lua.hold(1);
            panic!("a deliberate fault")
        };
        _ = catch_unwind(AssertUnwindSafe(|| lua.nested(abandon)));
        let table = Table::new(lua, TableSize::EMPTY);
        table.set(lua, 1, 42);
        Ok(Results::one(table.item(1)))
    }
    assert_eq!(outcome(native!(recover), None), "42");
}

#[test]
fn a_continuation_sees_only_what_was_kept_for_it() {
    fn greedy<'s>(_: &mut Lua<'s>, [_, _, more]: Arguments<'s, 3>) -> Result<Results<'s>> {
        Ok(Results::one(more.is_given))
    }
    fn pause<'s>(lua: &mut Lua<'s>, [yielding]: Arguments<1>) -> Result<Results<'s>> {
        for _ in 0..3 {
            Block::new(lua, 24);
        }
        let after_yield =
            AfterYield { continuation: continuation!(greedy), arguments: &[yielding.value] };
        lua.call_yielding(yielding.value.into(), [], after_yield);
        Ok(Results::None)
    }
    let lua = mlua::Lua::new();
    let script =
        "local resume = coroutine.wrap(...); resume(coroutine.yield); return tostring(resume())";
    assert_eq!(
        lua.load(script).call::<String>(native!(pause).in_host(&lua).unwrap()).unwrap(),
        "false"
    );
}
