//! Wrong calls of what `map` exports.

use super::{assert_ends_with, outcome};
use crate::bimap::Side;
use crate::error::Result;
use crate::map::bulk::{self, Draft, RepeatMode};
use crate::map::writing::{self, Policy, Ready, Request};
use crate::map::{Kind, Proxy, lists, reading};
use crate::sys::{
    Arguments, Function, Lua, Mark, MetatableFields, Operand, Receiver, Results, Shared,
    SharedUserdata, Table, TableSize, metamethod, native,
};

const PLAIN: &str = "";
const CACHED: &str = "for _ = 1, 1000 do local _ = inverse[m.k1] end";
const FROZEN: &str = "otom.freeze(m)";
const SIZE: i64 = 200;

/// What a function has made of a map.
#[derive(Debug, PartialEq)]
struct Aftermath {
    size: i64,
    error: Option<String>,
}

impl Aftermath {
    fn of_size(size: i64) -> Self {
        Self { size, error: None }
    }

    fn refused(error: &str) -> Self {
        Self { size: SIZE, error: Some(error.into()) }
    }
}

/// Calls the function with a map of `SIZE` strings, `k1 = "v1"` and so on, which the Lua code in
/// `setting` has had first. It checks that the two sides and their caches agree afterwards.
fn aftermath(function: Function, setting: &str) -> Aftermath {
    let script = format!(
        r#"local otom, tested = ...
        local m, inverse = otom.new()
        for i = 1, {SIZE} do m["k" .. i] = "v" .. i end
        {setting}
        local _, problem = pcall(tested, m)
        local size, expected = 0, otom.totable(m)
        for key, value in pairs(m) do
          assert(m[key] == value and inverse[value] == key, "a pair is not found")
          size = size + 1
        end
        for i = 1, {SIZE} do assert(m["k" .. i] == expected["k" .. i], "a cache has kept a pair") end
        assert(size == otom.size(m), "the size is wrong")
        return size, problem and (problem:gsub("^script:%d+: ", ""))"#
    );
    let lua = mlua::Lua::new();
    let arguments = (crate::register(&lua).unwrap(), function.in_host(&lua).unwrap());
    let (size, error) = lua.load(script).set_name("=script").call(arguments).unwrap();
    Aftermath { size, error }
}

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
        _ = Ready::prepare(lua, map, request, Policy::Evict)?;
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(hesitate), CACHED), Aftermath::of_size(SIZE));
}

#[test]
fn nil_is_not_appended() {
    fn append_nil<'s>(lua: &mut Lua<'s>, [map, nil]: Arguments<2>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let nil = lua.typed(nil.value);
        lists::insert(lua, map, None, nil)?;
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

const NO_DRAFT: &str = "internal error in otom: a map is taken for a draft";

#[test]
fn the_map_of_a_script_is_no_draft() {
    fn pretend<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        Draft::arrived(lua, map.value)?;
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(pretend), PLAIN), Aftermath::refused(NO_DRAFT));
}

#[test]
fn a_draft_that_a_script_has_used_is_not_filled() {
    fn lend<'s>(lua: &mut Lua<'s>, [callback]: Arguments<1>) -> Result<Results<'s>> {
        let draft = Draft::new(lua, Kind::Ordinary);
        lua.call(callback.value.into(), [draft.in_transit().into()]);
        let table = Table::new(lua, TableSize::EMPTY);
        draft.fill_from_table(lua, RepeatMode::Err, table)?;
        Ok(Results::None)
    }
    let read = "function(m) for _ = 1, 1000 do local _ = m[1] end end";
    let open_loop = "function(m) m.a, m.b = 1, 2; paused = pairs(m); paused(m) end";
    for callback in ["otom.freeze", read, open_loop] {
        assert_ends_with(outcome(native!(lend), Some(callback)), NO_DRAFT);
    }
}

#[test]
fn a_draft_does_not_update_itself() {
    fn reflect<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>> {
        let draft = Draft::new(lua, Kind::Ordinary);
        let inverse = Proxy::of(lua, draft.in_transit()).unwrap().inverse(lua);
        bulk::update(lua, inverse, draft, RepeatMode::Last)?;
        Ok(Results::None)
    }
    assert_ends_with(outcome(native!(reflect), None), "a map is its own source");
}

#[test]
fn an_enum_whose_names_are_numbers_is_not_served_as_a_list() {
    fn read_past_the_end<'s>(lua: &mut Lua<'s>, [item]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::new(lua, Kind::Enum { names: Side::Left });
        let one = lua.hold(1);
        writing::assign(lua, map, one, item.value)?;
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
    fn read_another<'s>(lua: &mut Lua<'s>, [any]: Arguments<1>) -> Result<Results<'s>> {
        let metamethod = || metamethod!(Stateless, nothing);
        let fields = MetatableFields {
            name: "stateless",
            index: metamethod(),
            newindex: metamethod(),
            len: metamethod(),
            tostring: metamethod(),
            pairs: native!(redirect),
        };
        fields.register(lua, Stateless);
        let redirect = lua.function(native!(redirect));
        let is_refused = !lua.succeeds(redirect.into(), any.value);
        let another = SharedUserdata::new(lua, Stateless, ());
        let item = lua.index(another.value(), 1).value;
        Ok(Results::one(is_refused && lua.is_nil(item)))
    }
    assert_eq!(outcome(native!(read_another), None), "true");
}
