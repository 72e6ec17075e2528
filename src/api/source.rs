//! Reads a source into a draft.
//!
//! A *source* is what a script gives the pairs in. A *factory* is a function like `pairs`, which
//! turns a source into an iterator. There are three ways to read one:
//!
//! - A table without `__pairs` is read from Rust. That is the usual case.
//! - A map or a view has its tokens copied, which gives what a loop over it would. That saves
//!   60% of the time.
//! - Anything else, and any source with a factory, goes through `generic_for.lua`. Only a real
//!   `for` lets the iterator yield, and closes the factory's fourth result.

use super::Reply;
use super::arguments::{self, is_callable, raise_wrong_type};
use crate::error::{Error, Result};
use crate::map::bulk::{Draft, NilValue, Putter, RepeatMode};
use crate::map::{Kind, Proxy};
use crate::sys::{
    AfterYield, Argument, Arguments, Lua, Operand, PAIRS_HAS_FOURTH_RESULT, Results, Scope, Table,
    TableSize, Type, Value, native,
};

// These are the upvalues of a function that reads a source. The first two are the globals as they
// were when otom was loaded.
const PAIRS: Operand = Operand::Upvalue(1);
const IPAIRS: Operand = Operand::Upvalue(2);
const GENERIC_FOR: Operand = Operand::Upvalue(3);

pub fn upvalues<'s>(lua: &mut Lua<'s>) -> [Value<'s>; 3] {
    let pairs = Table::global(lua, "pairs");
    let ipairs = Table::global(lua, "ipairs");
    let chunk = lua.compile(include_str!("generic_for.lua"));
    let callable = lua.function(native!(callable));
    let generic_for = lua.call(chunk.into(), [callable.into()]);
    [pairs, ipairs, generic_for]
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub argument: Argument<'a>,
    pub mode: RepeatMode,
    pub factory: Option<Value<'a>>,
}

/// The arguments that tell `generic_for.lua` how to loop. That file says what each means.
struct ForLoop<'a> {
    source: Operand<'a>,
    factory: Value<'a>,
    closes: bool,
}

impl<'a> Source<'a> {
    /// The source of `otom.new`, `otom.strict` or `otom.update`, from their three arguments for it.
    pub fn new(lua: &mut Lua, source: Argument<'a>, mode: Argument, factory: Argument<'a>) -> Self {
        Self {
            argument: source,
            mode: arguments::repeat_mode(lua, mode),
            factory: arguments::optional_function(lua, factory),
        }
    }

    /// If the source's iterator yields, this never returns. The continuation of `after_yield` runs
    /// in place of the rest of the caller, and must call [`finish_loop`].
    pub fn read_into(self, lua: &mut Lua, draft: &Draft, after_yield: AfterYield) -> Result<()> {
        let source = self.argument.value;
        if let Some(factory) = self.factory {
            let for_loop = ForLoop::with_factory(lua, source, factory);
            return self.run_loop(lua, draft, for_loop, after_yield);
        }
        if !lua.is_truthy(source) {
            return Ok(());
        }
        let Some(pairs_metamethod) = lua.pairs_metamethod(source) else {
            let Some(table) = Table::of(lua, source) else {
                raise_wrong_type(lua, self.argument, "table")
            };
            return draft.fill_from_table(lua, self.mode, table);
        };
        if let Some(other_map) = Proxy::of(lua, source) {
            return draft.fill_from_map(lua, other_map);
        }
        let for_loop = ForLoop::with_metamethod(source, pairs_metamethod);
        self.run_loop(lua, draft, for_loop, after_yield)
    }

    fn run_loop(
        self,
        lua: &mut Lua,
        draft: &Draft,
        for_loop: ForLoop,
        after_yield: AfterYield,
    ) -> Result<()> {
        let expected_pairs = self.expected_pairs(lua);
        // A `__pairs` may give a nil value in order to leave its key out.
        let nil_value = match draft.kind(lua) {
            Kind::Strict if self.factory.is_some() => NilValue::Refused,
            Kind::Enum { .. } if self.factory.is_some() => NilValue::NoMember,
            _ => NilValue::Assigned,
        };
        let putter = Putter { mode: self.mode, nil_value, expected_pairs };
        let put = putter.function_for(lua, draft);
        let arguments = [
            put.into(),
            draft.in_transit().into(),
            for_loop.source,
            for_loop.factory.into(),
            for_loop.closes.into(),
        ];
        let result = lua.call_yielding(GENERIC_FOR, arguments, after_yield);
        finish_loop(lua, result)?;
        Ok(())
    }

    /// A guess at the number of pairs. Only `pairs` and `ipairs` are known to read a whole list, so
    /// for any other factory the guess is zero.
    fn expected_pairs(self, lua: &Scope) -> usize {
        let Some(factory) = self.factory else { return 0 };
        let reads_whole_list = lua.is_same(factory, PAIRS) || lua.is_same(factory, IPAIRS);
        let is_table = lua.type_of(self.argument.value) == Type::TABLE;
        if reads_whole_list && is_table { lua.raw_len(self.argument.value) } else { 0 }
    }
}

/// Takes the `result` of `generic_for.lua`, and gives the draft that it has filled.
pub fn finish_loop<'a, 's: 'a>(lua: &mut Lua<'s>, result: Value<'a>) -> Result<Draft<'a>> {
    let draft = Draft::arrived(lua, result)?;
    draft.trim(lua);
    Ok(draft)
}

impl<'a> ForLoop<'a> {
    /// The loop that the standard `pairs` would make, whatever the global of that name is.
    fn with_metamethod(source: Value<'a>, pairs_metamethod: Value<'a>) -> Self {
        Self { source: source.into(), factory: pairs_metamethod, closes: PAIRS_HAS_FOURTH_RESULT }
    }

    /// The factory is always called, even if it is `pairs`, since a host may have put a function of
    /// its own under that name.
    fn with_factory<'s: 'a>(lua: &mut Lua<'s>, source: Value<'a>, factory: Value<'a>) -> Self {
        let source = if lua.is_truthy(source) {
            source.into()
        } else if is_global(lua, factory, "pairs", PAIRS)
            || is_global(lua, factory, "ipairs", IPAIRS)
        {
            // These two would raise for nil, but a missing source is to give an empty map.
            Table::for_script(lua, TableSize::EMPTY).into()
        } else {
            Operand::Nil
        };
        Self { source, factory, closes: true }
    }
}

/// Whether `value` is what the global with this `name` was when otom was loaded. It may also be the
/// C function that the global has become since, as when the base library is opened after otom.
fn is_global(lua: &mut Lua, value: Value, name: &str, at_loading: Operand) -> bool {
    if lua.is_same(value, at_loading) {
        return true;
    }
    lua.nested(|lua| {
        let now = Table::global(lua, name);
        lua.is_c_function(value) && lua.is_same(value, now)
    })
}

/// Returns its argument if that can be called, and otherwise a function that raises an error at the
/// script's line. Raising here would skip the loop's to-be-closed value.
fn callable<'s>(lua: &mut Lua<'s>, [any]: Arguments<'s, 1>) -> Reply<'s> {
    fn refuse<'s>(_: &mut Lua<'s>, []: Arguments<0>) -> Reply<'s> {
        Err(Error::IteratorNotCallable)
    }

    if is_callable(lua, any.value) {
        Ok(Results::one(any.value))
    } else {
        Ok(Results::one(lua.function(native!(refuse))))
    }
}
