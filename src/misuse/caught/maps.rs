//! Wrong calls of what `map` exports.

use super::aftermath::{Aftermath, CACHED, FROZEN, PLAIN, SIZE, aftermath};
use super::{assert_ends_with, outcome};
use crate::bimap::Side;
use crate::error::Result;
use crate::map::writing::{self, Policy, Ready, Request};
use crate::map::{Kind, Proxy, lists, reading};
use crate::sys::{
    Arguments, Lua, Mark, MetatableFields, Operand, Receiver, Results, Shared, SharedUserdata,
    Table, TableSize, metamethod, native,
};

#[test]
fn a_pair_is_deleted_only_once_and_never_from_a_frozen_map() {
    fn delete_twice<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let key = lua.string("k1");
        writing::delete(lua, map, key)?;
        writing::delete(lua, map, key)?;
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(delete_twice), CACHED), Aftermath::of_size(SIZE - 1));
    let refusal = Aftermath::refused("attempt to modify a frozen otom");
    assert_eq!(aftermath(native!(delete_twice), FROZEN), refusal);
}

#[test]
fn a_loop_of_deletes_without_a_nested_scope_stops_between_two_of_them() {
    fn delete_all<'s, const HELD: usize>(
        lua: &mut Lua<'s>,
        [map]: Arguments<'s, 1>,
    ) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let keys = reading::keys(lua, map);
        // These shift the step of a delete at which the limit on handles is reached.
        for _ in 0..HELD {
            lua.hold(Operand::Nil);
        }
        for index in 1..=SIZE {
            let key = lua.hold(keys.item(index));
            writing::delete(lua, map, key)?;
        }
        Ok(Results::None)
    }
    for function in [native!(delete_all::<0>), native!(delete_all::<3>), native!(delete_all::<6>)] {
        let Aftermath { size, error } = aftermath(function, CACHED);
        assert!(size < SIZE);
        assert_ends_with(error.unwrap(), "a loop lacks `nested`");
    }
}

#[test]
fn a_write_that_is_dropped_changes_nothing() {
    fn hesitate<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let request = Request::Append { value: lua.string("new") };
        _ = Ready::prepare(lua, map, request, Policy::Evict);
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(hesitate), CACHED), Aftermath::of_size(SIZE));
}

#[test]
fn a_write_whose_key_is_refused_is_not_prepared() {
    fn add<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let request = Request::Assign { key: lua.string("k1"), value: lua.string("new") };
        Ready::prepare(lua, map, request, Policy::OnlyNewPair).commit();
        Ok(Results::None)
    }
    let error = "internal error in otom: only `write` reports a key that is taken";
    assert_eq!(aftermath(native!(add), PLAIN), Aftermath::refused(error));
}

#[test]
fn nil_is_not_appended() {
    fn append_nil<'s>(lua: &mut Lua<'s>, [map, nil]: Arguments<2>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        lists::insert(lua, map, None, nil.value)?;
        Ok(Results::None)
    }
    let refusal = Aftermath::refused("internal error in otom: nil is appended");
    assert_eq!(aftermath(native!(append_nil), PLAIN), refusal);
}

#[test]
fn what_was_read_outlasts_a_delete() {
    fn take_last<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let pair = reading::at(lua, map, -1).unwrap();
        let value = reading::get(lua, map, pair.key).unwrap();
        writing::delete(lua, map, pair.key)?;
        let as_paired = lua.concat(pair.key, pair.value);
        Ok(Results::one(lua.concat(as_paired, value)))
    }
    assert_eq!(outcome(native!(take_last), Some("otom.new({ 1, a = 'b' })")), "abb");
}

#[test]
fn an_enum_whose_names_are_numbers_is_not_served_as_a_list() {
    fn read_past_the_end<'s>(lua: &mut Lua<'s>, [item]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
        let one = lua.hold(1);
        writing::assign(lua, map, one, item.value);
        for _ in 0..1000 {
            lua.nested(|lua| _ = lua.index(map.value(), 1));
        }
        Ok(Results::one(lua.index(map.value(), 2).value))
    }
    assert_ends_with(outcome(native!(read_past_the_end), Some("{}")), "enum has no member 2");
}

/// Only `map` can reach the userdata of a proxy, so the next test has a kind of its own.
struct Stateless;

impl Shared for Stateless {
    type State<'block> = ();
    const ATTACHMENTS: u8 = 0;

    fn mark() -> &'static Mark<Self> {
        static MARK: Mark<Stateless> = Mark::new();
        &MARK
    }

    fn shorten<'a, 'block: 'a>(state: &'a ()) -> &'a () {
        state
    }
}

#[test]
fn a_userdata_without_its_own_metatable_gets_no_index_table() {
    fn nothing<'s>(
        _: &mut Lua<'s>,
        _: Receiver<Stateless>,
        []: Arguments<0>,
    ) -> Result<Results<'s>> {
        Ok(Results::None)
    }
    fn redirect<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let table = Table::new(lua, TableSize::EMPTY);
        table.set(lua, 1, true);
        let userdata = SharedUserdata::new(lua, Stateless, ());
        lua.atomically(|lua| userdata.set_index_table(lua, table));
        Ok(Results::None)
    }
    fn read_another<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let metamethod = || metamethod!(Stateless, nothing);
        let fields = MetatableFields {
            name: "stateless",
            index: metamethod(),
            newindex: metamethod(),
            len: metamethod(),
            tostring: metamethod(),
            pairs: native!(redirect),
            serialize: native!(redirect),
        };
        fields.register(lua, Stateless);
        let redirect = lua.function(native!(redirect));
        let pcall = Table::global(lua, "pcall");
        let has_succeeded = lua.call(pcall.into(), [redirect.into()]);
        let is_refused = !lua.is_truthy(has_succeeded);
        let another = SharedUserdata::new(lua, Stateless, ());
        let item = lua.index(another.value(), 1).value;
        Ok(Results::one(is_refused && lua.is_nil(item)))
    }
    assert_eq!(outcome(native!(read_another), None), "true");
}
