//! Fills a new map from a plain table, faster than a [`put`] for each pair would.

use super::fill::{RepeatMode, put, reserve, trim};
use crate::bimap::{BySide, Position, Side};
use crate::error::Result;
use crate::map::storage::{Anchors, Proxy, values};
use crate::map::token::{self, is_object};
use crate::sys::{Atomic, Lua, Operand, Table, Value, Variable, Visit};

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
