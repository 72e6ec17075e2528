//! Wrong uses of a draft.

use super::aftermath::{Aftermath, PLAIN, SIZE, aftermath};
use super::{assert_ends_with, outcome};
use crate::error::Result;
use crate::map::bulk::{self, Draft, NilValue, Putter, RepeatMode};
use crate::map::{Kind, Proxy, writing};
use crate::sys::{Arguments, Lua, Results, Table, TableSize, native};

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
fn a_putter_does_not_outlive_its_draft() {
    fn put_late<'s, const IS_UPDATE: bool>(
        lua: &mut Lua<'s>,
        [map]: Arguments<1>,
    ) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let draft = Draft::for_update(lua, map);
        let mode = RepeatMode::Last;
        let putter = Putter { mode, nil_value: NilValue::Assigned, expected_pairs: 0 };
        let put = putter.function_for(lua, &draft);
        if IS_UPDATE {
            bulk::update(lua, map, draft, mode)?;
        } else {
            draft.finish(lua)?;
        }
        lua.call(put.into(), [1.into(), 1.into()]);
        Ok(Results::None)
    }
    for function in [native!(put_late::<true>), native!(put_late::<false>)] {
        assert_ends_with(outcome(function, Some("otom.new()")), NO_DRAFT);
    }
}

#[test]
fn a_draft_that_a_script_has_kept_feeds_no_later_update() {
    fn update_twice<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let draft = Draft::for_update(lua, map);
        let kept = Proxy::of(lua, draft.in_transit()).unwrap();
        bulk::update(lua, map, draft, RepeatMode::Err)?;
        let stray = lua.string("stray");
        writing::assign(lua, kept, stray, stray);
        let later_draft = Draft::for_update(lua, map);
        bulk::update(lua, map, later_draft, RepeatMode::Err)?;
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(update_twice), PLAIN), Aftermath::of_size(SIZE));
}

#[test]
fn a_draft_that_arrives_twice_is_used_up_once() {
    fn update_twice<'s>(lua: &mut Lua<'s>, [map]: Arguments<1>) -> Result<Results<'s>> {
        let map = Proxy::argument(lua, map);
        let draft = Draft::for_update(lua, map);
        let twin = Draft::arrived(lua, draft.in_transit())?;
        bulk::update(lua, map, draft, RepeatMode::Err)?;
        bulk::update(lua, map, twin, RepeatMode::Err)?;
        Ok(Results::None)
    }
    assert_eq!(aftermath(native!(update_twice), PLAIN), Aftermath::refused(NO_DRAFT));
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
