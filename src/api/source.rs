//! Reads a source into a new map, for `otom.new` and `otom.update`.
//!
//! The stack holds the source, a repeat mode and a factory, and above them both new proxies.

use super::arguments::{self, is_callable, receiver};
use crate::error::{Error, Result};
use crate::map::{Proxy, bulk};
use crate::sys::{Function, Lua, PAIRS_HAS_FOURTH_RESULT, Returns, Slot, Table, Type, native};

// The upvalues of a function that reads a source.
const PAIRS: Slot = Slot::upvalue(1);
const IPAIRS: Slot = Slot::upvalue(2);
const GENERIC_FOR: Slot = Slot::upvalue(3);
pub const UPVALUES: u8 = 3;

/// `[-0, +UPVALUES]`
pub fn push_upvalues(lua: &mut Lua) {
    Table::push_global(lua, "pairs");
    Table::push_global(lua, "ipairs");
    lua.push_chunk(include_str!("generic_for.lua"));
    lua.push_function(native!(callable), 0);
    lua.call(1);
}

/// `[-0, +2]` Pushes both proxies of a `new` map that holds the pairs of `source`.
///
/// If the source's iterator yields, `continuation` runs in place of the rest of the caller, and
/// must call [`finish`].
pub fn read(
    lua: &mut Lua,
    source: Slot,
    new: fn(&mut Lua) -> Proxy,
    continuation: Function,
) -> Result<Proxy> {
    let mode = arguments::repeat_mode(lua, source.above(1))?;
    let factory = arguments::optional_function(lua, source.above(2))?;
    let map = new(lua);
    let has_source = lua.is_truthy(source);
    if factory.is_none() && !(has_source && lua.has_metafield(source, c"__pairs")) {
        return match Table::at(lua, source) {
            Some(table) => bulk::fill_from_table(lua, map, mode, table).map(|()| map),
            None if has_source => Err(Error::wrong_type(source, "table")),
            None => Ok(map),
        };
    }

    if factory.is_none()
        && let Some(other) = Proxy::at(lua, source)
    {
        return bulk::fill_from_map(lua, map, other).map(|()| map);
    }

    lua.push_copy(GENERIC_FOR);
    lua.push_function(PUT[mode as usize], 0);
    lua.push_copy(map.slot());
    let reads_all = |factory| lua.raw_equal(factory, PAIRS) || lua.raw_equal(factory, IPAIRS);
    lua.push_copy_or_nil(factory.is_some_and(reads_all).then_some(source));
    match factory {
        Some(factory) => push_custom_arguments(lua, source, factory)?,
        None => push_default_arguments(lua, source),
    }
    lua.call_yielding(7, continuation);
    finish(lua, source)
}

/// `[-1, +0]` Takes the result of the generic `for`.
pub fn finish(lua: &mut Lua, source: Slot) -> Result<Proxy> {
    if lua.is_truthy(Slot::TOP) {
        return Err(Error::wrong_type(source, "table"));
    }
    lua.pop(1);
    let map = arguments::map(lua, source.above(3))?;
    bulk::trim(lua, map);
    Ok(map)
}

/// `[-0, +4]` The last arguments of the generic `for`, to do what the standard `pairs` does.
fn push_default_arguments(lua: &mut Lua, source: Slot) {
    lua.push_copy(source);
    if !lua.push_metafield(source, c"__pairs") {
        // A finalizer has just removed it.
        lua.push_copy(PAIRS);
    }
    lua.push_boolean(PAIRS_HAS_FOURTH_RESULT);
    lua.push_nil();
}

/// `[-0, +4]` Any factory is called, since a host's own `pairs` looks just like the standard one.
/// But what the standard one refuses gets the same errors as without a factory.
fn push_custom_arguments(lua: &mut Lua, source: Slot, factory: Slot) -> Result<()> {
    let is_pairs = is_global(lua, factory, PAIRS, "pairs");
    if lua.is_truthy(source) {
        lua.push_copy(source);
    } else if is_pairs || is_global(lua, factory, IPAIRS, "ipairs") {
        Table::new(lua, 0, 0);
    } else {
        lua.push_nil();
    }
    lua.push_copy(factory);
    lua.push_boolean(true);
    if !is_pairs || !lua.is_c_function(factory) {
        lua.push_nil();
    } else if !lua.push_metafield(source, c"__pairs") {
        lua.push_function(native!(is_refused_by_next), 0);
    } else if is_callable(lua, Slot::TOP) {
        lua.pop(1);
        lua.push_nil();
    } else {
        return Err(Error::IteratorNotCallable);
    }
    Ok(())
}

/// Whether `value` is what a global was at loading, or the C function that it has become since,
/// as when the base library is opened after otom.
fn is_global(lua: &mut Lua, value: Slot, at_loading: Slot, name: &str) -> bool {
    Table::push_global(lua, name);
    let is_now = lua.is_c_function(value) && lua.raw_equal(value, Slot::TOP);
    lua.pop(1);
    is_now || lua.raw_equal(value, at_loading)
}

fn is_refused_by_next(lua: &mut Lua) -> Result<Returns> {
    const STEP: Slot = Slot::at(1);
    const STATE: Slot = Slot::at(2);
    Table::push_global(lua, "next");
    let is_refused =
        lua.type_of(STATE) != Type::TABLE && lua.raw_equal(STEP, Slot::TOP) && !lua.try_call(STATE);
    lua.push_boolean(is_refused);
    Ok(Returns(1))
}

/// The body of the generic `for`, for each repeat mode. No script can reach it, so it need not
/// check its map's metatable.
const PUT: [Function; 3] = {
    fn put<const MODE: usize>(lua: &mut Lua) -> Result<Returns> {
        let map = receiver(lua)?;
        bulk::reserve_for(lua, map, Slot::at(4));
        bulk::put(lua, map, arguments::REPEAT_MODES[MODE].1, Slot::at(2), Slot::at(3))
            .map(|()| Returns(0))
    }
    [native!(put::<0>), native!(put::<1>), native!(put::<2>)]
};

/// Swaps a value that cannot be called for a function that says so at the script's line. Raising
/// here would skip the loop's to-be-closed value.
fn callable(lua: &mut Lua) -> Result<Returns> {
    fn refuse(_: &mut Lua) -> Result<Returns> {
        Err(Error::IteratorNotCallable)
    }

    const VALUE: Slot = Slot::at(1);
    lua.set_top(VALUE);
    if !is_callable(lua, VALUE) {
        lua.push_function(native!(refuse), 0);
    }
    Ok(Returns(1))
}
