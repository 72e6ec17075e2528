//! Fills a new map from a source, in no more room than its pairs need.

use crate::bimap::{BySide, Layout, Position, Side};
use crate::error::{Error, Mistake, Result};
use crate::map::storage::{Anchors, Proxy, values};
use crate::map::token::{self, is_object};
use crate::map::writing::growth::{self, Need};
use crate::map::writing::steps;
use crate::sys::{Atomic, Lua, Operand, Table, Value, Variable, Visit};

/// Room is made for at most this many times the pairs that are in, as the rest may never come.
const MOST_GROWTH: usize = 16;
/// So a source of up to 4,096 pairs needs one block.
const LEAST_TRUSTED: usize = 256;
/// Below this, a block is not worth trimming.
const LEAST_TRIMMED: usize = 32;

/// What happens when a value comes a second time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepeatMode {
    Err = 0,
    First = 1,
    Last = 2,
}

/// Takes one pair of a source. [`trim`] follows the last.
pub fn put(lua: &mut Lua, map: Proxy, mode: RepeatMode, key: Value, value: Value) -> Result<()> {
    let outcome = steps::assign_if(lua, map, key, value, move |state, change| {
        change.check(state)?;
        let is_repeat = change.value.is_present() && !change.is_removal()
            || change.key.is_present() && state.has_names_on(map.side());
        match mode {
            RepeatMode::Err if is_repeat => Err(Error::RepeatedValue),
            RepeatMode::First => Ok(!is_repeat),
            _ => Ok(true),
        }
    });
    outcome.map(drop).map_err(|error| name_repeat(lua, map, key, value, error))
}

/// In a strict map, raises an [`Error::RepeatedValue`] with the earlier pair and this one. Passes
/// any other error on.
#[cold]
fn name_repeat(lua: &mut Lua, map: Proxy, key: Value, value: Value, error: Error) -> Error {
    if let Error::RepeatedValue = error
        && map.peek(lua, |state| state.is_strict())
    {
        let mut earlier_with =
            |side, it| lua.atomically(|lua| values::pair_with(lua, map, side, it));
        if let Some((earlier, _)) = earlier_with(!map.side(), value) {
            Mistake::ValueTwice { value, keys: [earlier, key] }.raise(lua);
        } else if let Some((_, earlier)) = earlier_with(map.side(), key) {
            Mistake::KeyTwice { key, values: [earlier, value] }.raise(lua);
        }
    }
    error
}

/// How the pairs of a table are taken, until one needs more than that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    /// The keys so far have been 1, 2, 3, and the values objects.
    OfList,
    OfAny,
    /// Under `LAST`, repeats tend to follow repeats, and each would end a run at once.
    None,
}

/// Appends the pairs in runs. A pair that needs more, such as room, ends a run and is [`put`].
pub fn fill_from_table(lua: &mut Lua, map: Proxy, mode: RepeatMode, table: Table) -> Result<()> {
    let expected = lua.nested(|lua| count(lua, table));
    let (last_key, mut run) = (lua.variable(), Run::OfList);
    while lua.nested(|lua| {
        let anchors = lua.atomically(|lua| BySide::from_fn(|side| Anchors::of(lua, map, side)));
        let stopped_at = match (run, anchors[Side::Right]) {
            (Run::OfList, Some(anchors)) => append_items(lua, map, anchors, table, last_key),
            (Run::OfAny, _) => table.scan(lua, last_key, |lua, key, value| {
                lua.atomically(|lua| append(lua, map, mode, anchors, key, value))
            }),
            _ => table.scan(lua, last_key, |_, _, _| Visit::Stop),
        };
        let Some((key, value)) = stopped_at else { return Ok(false) };
        last_key.set(lua, key);
        reserve(lua, map, expected);
        let len = map.len(lua);
        put(lua, map, mode, key, value)?;
        let is_item =
            lua.as_integer(key) == Some(len as i64 + 1) && lua.type_of(value).is_collectable();
        run = match map.len(lua) > len {
            true if run == Run::OfList && is_item => run,
            false if mode == RepeatMode::Last => Run::None,
            _ => Run::OfAny,
        };
        Ok(true)
    })? {}
    trim(lua, map);
    Ok(())
}

/// A run of a list of objects. It takes a sixth fewer instructions than [`append`] would.
#[inline(never)]
fn append_items<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    anchors: Anchors,
    list: Table,
    last_key: Variable,
) -> Option<(Value<'s>, Value<'s>)> {
    list.scan(lua, last_key, move |lua, key, item| {
        lua.atomically(move |lua| {
            let (index, its_type, bimap) = (lua.as_integer(key), lua.type_of(item), map.bimap(lua));
            let fits = index == Some(bimap.len() as i64 + 1) && bimap.unused_capacity() > 0;
            if !fits || !its_type.is_collectable() || lua.is_stray(item) {
                return Visit::Stop;
            }
            let value =
                values::lookup(lua, map, Side::Right, item, token::identity(lua, item, its_type));
            if value.is_present() {
                return Visit::Stop;
            }
            let position = map.change(lua, |state| state.write().append_to_list(value));
            store_value(Some(anchors), position)
        })
    })
}

fn store_value(anchors: Option<Anchors>, position: Position) -> Visit {
    anchors.map_or(Visit::Next, |anchors| Visit::StoreValue(anchors.0, Anchors::index(position)))
}

/// Appends a pair if that is all it needs. A new map has no loop or cache to tell.
#[inline]
fn append<'a>(
    lua: &mut Atomic,
    map: Proxy,
    mode: RepeatMode,
    anchors: BySide<Option<Anchors<'a>>>,
    given_key: Value,
    given_value: Value,
) -> Visit<'a> {
    let key = token::storable(lua, given_key, anchors[Side::Left].is_none());
    let value = token::storable(lua, given_value, anchors[Side::Right].is_none());
    let keys = anchors[Side::Left].filter(|_| is_object(key));
    let values = anchors[Side::Right].filter(|_| is_object(value));
    let lacks_anchors = keys.is_some() != is_object(key) || values.is_some() != is_object(value);
    if lacks_anchors || token::is_nan(value) || lua.is_stray(given_value) {
        return Visit::Stop;
    }
    let key = values::lookup(lua, map, Side::Left, given_key, key);
    let value = values::lookup(lua, map, Side::Right, given_value, value);
    if value.is_present() && mode == RepeatMode::First {
        return Visit::Next;
    } else if key.is_present() || value.is_present() || map.bimap(lua).unused_capacity() == 0 {
        return Visit::Stop;
    }
    let position = map.change(lua, |state| state.write().append(Side::Left, key, value));
    if let Some(keys) = keys {
        keys.set(lua, position, given_key);
    }
    store_value(values, position)
}

/// Grows a full map towards as many pairs as `list` is long, if that is a table.
#[inline]
pub fn reserve_for(lua: &mut Lua, map: Proxy, list: Value) {
    if map.peek(lua, |state| state.bimap().unused_capacity() == 0) && Table::of(lua, list).is_some()
    {
        reserve(lua, map, lua.raw_len(list));
    }
}

/// Grows a full map towards `expected` pairs. A source that deletes is left to the usual growth.
#[inline]
fn reserve(lua: &mut Lua, map: Proxy, expected: usize) {
    let (len, capacity) = map.peek(lua, |state| (state.bimap().len(), state.bimap().capacity()));
    if len < capacity || len >= expected {
        return;
    }
    let mut capacity = expected;
    while capacity / MOST_GROWTH > len.max(LEAST_TRUSTED) {
        capacity /= MOST_GROWTH;
    }
    growth::try_move(lua, map, map, Layout::exactly(capacity), Need::default());
}

/// Gives back the room that repeated values, deletes or a wrong guess have left unused.
pub fn trim(lua: &mut Lua, map: Proxy) {
    let (len, capacity) = map.peek(lua, |state| (state.bimap().len(), state.bimap().capacity()));
    if capacity > LEAST_TRIMMED.max(2 * len) {
        growth::try_move(lua, map, map, Layout::exactly(len), Need::default());
    }
}

/// Ends the filling of a map that was empty.
pub fn finish_load(lua: &mut Lua, map: Proxy) {
    lua.atomically(|lua| map.change(lua, |state| state.write().raise_borders_to_top()));
}

/// How many pairs a table has. For one that looks like a sequence, it trusts the length.
fn count(lua: &mut Lua, table: Table) -> usize {
    let len = lua.raw_len(table.value());
    if len > 0 && table.scan(lua, len as i64, |_, _, _| Visit::Stop).is_none() {
        return len;
    }
    let mut count = 0;
    table.scan(lua, Operand::Nil, |_, _, _| {
        count += 1;
        Visit::Next
    });
    count
}
