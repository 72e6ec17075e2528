//! Reads a source into a new map, for `otom.new` and `otom.update`.

use super::arguments::{self, RepeatMode};
use super::upvalue;
use crate::bimap::Matches;
use crate::error::{Error, Result};
use crate::map::Need;
use crate::sys::{Atomic, Function, Lua, Proxy, Returns, Slot, Table, Type, native};

/// `[-0, +2]` Pushes both proxies of a new map that holds the pairs of `source`. A repeat mode and
/// an iterator factory must follow `source`, and end the stack.
///
/// If the source's iterator yields, `continuation` runs in place of the rest of the caller.
pub fn read(lua: &mut Lua, source: Slot, continuation: Function) -> Result<()> {
    let (mode, factory) = (arguments::repeat_mode(lua, source.above(1))?, source.above(2));
    let has_factory = lua.is_truthy(factory);
    if has_factory && !arguments::is_callable(lua, factory) {
        return Err(Error::wrong_type(factory, "function"));
    }
    let is_factory = |standard| has_factory && lua.raw_equal(factory, standard);
    let (is_pairs, is_ipairs) = (is_factory(upvalue::PAIRS), is_factory(upvalue::IPAIRS));
    let has_source = lua.is_truthy(source);

    let map = push_empty_map(lua);
    if !has_source && (!has_factory || is_pairs || is_ipairs) {
        return Ok(());
    }
    // A `pairs` written in Lua is the host's own, and may differ from the standard one.
    let is_custom = has_factory && !(is_pairs && lua.is_c_function(factory));
    if !is_custom && !lua.has_metafield(source, c"__pairs") {
        let table = Table::at(lua, source).ok_or(Error::wrong_type(source, "table"))?;
        return read_table(lua, map, mode, table);
    }

    lua.push_copy(upvalue::GENERIC_FOR);
    lua.push_copy(map.slot());
    lua.push_integer(mode as i64);
    lua.push_copy_or_nil(has_source.then_some(source));
    if is_custom {
        lua.push_copy(factory);
    } else if !lua.push_metafield(source, c"__pairs") {
        // A finalizer has just removed it.
        lua.push_copy(upvalue::PAIRS);
    }
    lua.push_boolean(is_custom);
    lua.call(5, continuation);
    Ok(())
}

/// `[-0, +2]`
fn push_empty_map(lua: &mut Lua) -> Proxy {
    let setting = |slot| lua.to_integer(slot).unwrap_or_default();
    let (seed, longest_interned) = (setting(upvalue::SEED), setting(upvalue::LONGEST_INTERNED));
    Proxy::new(lua, seed.cast_unsigned(), longest_interned as u8)
}

fn read_table(lua: &mut Lua, map: Proxy, mode: RepeatMode, table: Table) -> Result<()> {
    let new_pairs = sequence_len(lua, table).unwrap_or_else(|| count(lua, table));
    map.make_room(lua, Need { new_pairs, ..Need::default() })?;

    let key = lua.top().above(1);
    lua.push_nil();
    while table.next(lua) {
        put(lua, map, mode, key, key.above(1))?;
        lua.set_top(key);
    }
    Ok(())
}

/// The length of a table that looks like a sequence and nothing more, which spares counting it.
/// A wrong guess costs only time or room.
fn sequence_len(lua: &mut Lua, table: Table) -> Option<usize> {
    const SAMPLES: usize = 7;
    let (len, top) = (lua.raw_len(table.slot()), lua.top());
    // A border can lie far above the number of items.
    let has = |index: usize| table.push_item(lua, index as i64) != Type::NIL;
    let is_sequence = len > SAMPLES && (1..=SAMPLES).all(|sample| has(len / SAMPLES * sample)) && {
        lua.push_integer(len as i64);
        !table.next(lua)
    };
    lua.set_top(top);
    is_sequence.then_some(len)
}

fn count(lua: &mut Lua, table: Table) -> usize {
    let mut count = 0;
    lua.push_nil();
    while table.next(lua) {
        count += 1;
        lua.pop(1);
    }
    count
}

fn put(lua: &mut Lua, map: Proxy, mode: RepeatMode, key: Slot, value: Slot) -> Result<()> {
    let approve = |_: &Atomic, matches: Matches| match mode {
        RepeatMode::Err if matches.value.is_some() => Err(Error::RepeatedValue),
        RepeatMode::First => Ok(matches.value.is_none()),
        _ => Ok(true),
    };
    map.with_room(lua, |lua| map.assign(lua, key, value, approve))
}

/// `[-0, +1]` Pushes the function that `generic_for.lua` returns.
pub fn push_generic_for(lua: &mut Lua) {
    let below = lua.top();
    lua.push_function(native!(put_from_lua), 0);
    lua.push_function(native!(callable), 0);
    lua.run_chunk(include_str!("generic_for.lua"), [below.above(1), below.above(2)]);
    lua.drop_under_top(2);
}

fn put_from_lua(lua: &mut Lua) -> Result<Returns> {
    let (map, mode) = (arguments::map_of(lua, 4)?, arguments::repeat_mode(lua, Slot::at(2))?);
    put(lua, map, mode, Slot::at(3), Slot::at(4))?;
    Ok(Returns(0))
}

/// Swaps a value that cannot be called for a function that says so at the script's line. Raising
/// here would skip the loop's to-be-closed value.
fn callable(lua: &mut Lua) -> Result<Returns> {
    fn refuse(_: &mut Lua) -> Result<Returns> {
        Err(Error::IteratorNotCallable)
    }

    const VALUE: Slot = Slot::at(1);
    lua.set_top(VALUE);
    if !arguments::is_callable(lua, VALUE) {
        lua.push_function(native!(refuse), 0);
    }
    Ok(Returns(1))
}
