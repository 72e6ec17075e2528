//! Reads a source into a map that no script has yet. There are three paths:
//!
//! - A table without `__pairs` is read from Rust. That is the usual case, and it needs no call into
//!   Lua for each pair.
//! - A map or a view has its tokens copied. That gives what a loop would, several times faster.
//! - Anything else, and any source with a factory, goes through `generic_for.lua`. Only a real
//!   `for` lets the iterator yield, and closes the factory's fourth result.

use super::Reply;
use super::arguments::{self, is_callable};
use crate::error::{Error, Expected, Result};
use crate::map::Proxy;
use crate::map::bulk::{self, RepeatMode};
use crate::sys::{
    Argument, Arguments, Continuation, Function, Lua, Operand, PAIRS_HAS_FOURTH_RESULT, Results,
    Table, Type, Value, native,
};

// The globals as they were when otom was loaded, and the function of `generic_for.lua`.
const PAIRS: Operand = Operand::Upvalue(1);
const IPAIRS: Operand = Operand::Upvalue(2);
const GENERIC_FOR: Operand = Operand::Upvalue(3);

/// The upvalues of a function that reads a source.
pub fn upvalues<'s>(lua: &mut Lua<'s>) -> [Value<'s>; 3] {
    let [pairs, ipairs] = ["pairs", "ipairs"].map(|name| Table::global(lua, name));
    let chunk = lua.chunk(include_str!("generic_for.lua"));
    [pairs, ipairs, lua.call(chunk.into(), [native!(callable).into()])]
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub argument: Argument<'a>,
    pub mode: RepeatMode,
    pub factory: Option<Value<'a>>,
}

/// How `generic_for.lua` is to loop. Its parameters of these names say more.
struct Loop<'a> {
    source: Operand<'a>,
    factory: Operand<'a>,
    closes: bool,
    refuses: Option<Function>,
}

impl<'a> Source<'a> {
    pub fn new(
        lua: &mut Lua,
        argument: Argument<'a>,
        mode: Argument,
        factory: Argument<'a>,
    ) -> Self {
        let mode = arguments::repeat_mode(lua, mode);
        Self { argument, mode, factory: arguments::optional_function(lua, factory) }
    }

    /// If the source's iterator yields, `continuation` runs in place of the rest of the caller, as
    /// for [`Lua::call_yielding`], and must call [`finish`].
    pub fn read_into(
        self,
        lua: &mut Lua,
        map: Proxy,
        continuation: (Continuation, &[Value]),
    ) -> Result<()> {
        let (source, has_source) = (self.argument.value, lua.is_truthy(self.argument.value));
        let how = match self.factory {
            Some(factory) => with_factory(lua, source, factory)?,
            None if !has_source => return Ok(()),
            None => {
                let Some(factory) = lua.metafield(source, c"__pairs") else {
                    let table = Table::of(lua, source);
                    let table =
                        table.unwrap_or_else(|| Expected::Type("table").raise(lua, self.argument));
                    return bulk::fill_from_table(lua, map, self.mode, table);
                };
                if let Some(other) = Proxy::of(lua, source) {
                    return bulk::fill_from_map(lua, map, other);
                }
                // As the standard `pairs` would, whatever the global is.
                let (source, factory) = (source.into(), factory.into());
                Loop { source, factory, closes: PAIRS_HAS_FOURTH_RESULT, refuses: None }
            }
        };
        // Only these two are known to read a whole list, so that its length says what room to make.
        let reads_all = |factory| lua.is_same(factory, PAIRS) || lua.is_same(factory, IPAIRS);
        let list = self.factory.is_some_and(reads_all).then_some(source);
        let (put, Loop { source, factory, closes, refuses }) = (put_for(self.mode), how);
        let arguments =
            [put.into(), map.into(), list.into(), source, factory, closes.into(), refuses.into()];
        let result = lua.call_yielding(GENERIC_FOR, arguments, continuation);
        finish(lua, self.argument, result);
        Ok(())
    }
}

/// Takes the `result` of the generic `for`, and gives the map that it has filled.
pub fn finish<'a>(lua: &mut Lua, source: Argument, result: Value<'a>) -> Proxy<'a> {
    let map =
        Proxy::sealed(lua, result).unwrap_or_else(|| Expected::Type("table").raise(lua, source));
    bulk::trim(lua, map);
    map
}

/// The factory is always called. Even `pairs` gets no short cut, since a host may have put its own
/// function under that name. But where the standard `pairs` would fail on this source, the script
/// gets the error that it would get with no factory, which names its own argument.
fn with_factory<'a, 's: 'a>(
    lua: &mut Lua<'s>,
    source: Value<'a>,
    factory: Value<'a>,
) -> Result<Loop<'a>> {
    let is_pairs = is_global(lua, factory, PAIRS, "pairs");
    let mut refuses = None;
    if is_pairs && lua.is_c_function(factory) {
        match lua.metafield(source, c"__pairs") {
            Some(method) if !is_callable(lua, method) => return Err(Error::IteratorNotCallable),
            Some(_) => {}
            None => refuses = Some(native!(is_refused_by_next)),
        }
    }
    let source = if lua.is_truthy(source) {
        source.into()
    } else if is_pairs || is_global(lua, factory, IPAIRS, "ipairs") {
        // These two would raise for nil, but a missing source is to give an empty map.
        Table::new(lua, 0, 0).into()
    } else {
        Operand::Nil
    };
    Ok(Loop { source, factory: factory.into(), closes: true, refuses })
}

/// Whether `value` is what a global was at loading, or the C function that it has become since,
/// as when the base library is opened after otom.
fn is_global(lua: &mut Lua, value: Value, at_loading: Operand, name: &str) -> bool {
    lua.nested(|lua| {
        let now = Table::global(lua, name);
        lua.is_c_function(value) && lua.is_same(value, now) || lua.is_same(value, at_loading)
    })
}

/// Whether `pairs` has returned the standard `next` with a state that is no table, so that the
/// first step would raise an error about `next`.
fn is_refused_by_next<'s>(lua: &mut Lua<'s>, [step, state]: Arguments<2>) -> Reply<'s> {
    let (next, state) = (Table::global(lua, "next"), state.value);
    let is_suspect = lua.type_of(state) != Type::TABLE && lua.is_same(step.value, next);
    Ok(Results::one(is_suspect && !lua.succeeds(next.into(), state)))
}

/// The body of the generic `for`. No script can reach it, so it need not check its map's metatable.
fn put<'s>(
    lua: &mut Lua<'s>,
    [map, key, value, list]: Arguments<4>,
    mode: RepeatMode,
) -> Reply<'s> {
    let map = Proxy::receiver(lua, map);
    bulk::reserve_for(lua, map, list.value);
    bulk::put(lua, map, mode, key.value, value.value).map(|()| Results::None)
}

fn put_for(mode: RepeatMode) -> Function {
    match mode {
        RepeatMode::Err => native!(|lua, arguments| put(lua, arguments, RepeatMode::Err)),
        RepeatMode::First => native!(|lua, arguments| put(lua, arguments, RepeatMode::First)),
        RepeatMode::Last => native!(|lua, arguments| put(lua, arguments, RepeatMode::Last)),
    }
}

/// Swaps a value that cannot be called for a function that says so at the script's line. Raising
/// here would skip the loop's to-be-closed value.
fn callable<'s>(lua: &mut Lua<'s>, [any]: Arguments<'s, 1>) -> Reply<'s> {
    fn refuse<'s>(_: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
        Err(Error::IteratorNotCallable)
    }

    Ok(if is_callable(lua, any.value) {
        Results::one(any.value)
    } else {
        Results::one(native!(refuse))
    })
}
