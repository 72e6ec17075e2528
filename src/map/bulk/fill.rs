//! Fills a new map from a source, in no more room than its pairs need.

use crate::bimap::{Layout, Side};
use crate::error::{Error, Result};
use crate::map::storage::{Anchors, Proxy, values};
use crate::map::token::{self, is_object};
use crate::map::writing::growth::{self, Need};
use crate::map::writing::steps;
use crate::sys::{Atomic, Lua, Slot, Table};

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

/// Leaves scratch values. Takes one pair of a source. [`trim`] follows the last.
#[inline(always)]
pub fn put(lua: &mut Lua, map: Proxy, mode: RepeatMode, key: Slot, value: Slot) -> Result<()> {
    steps::assign_if(lua, map, key, value, move |_, change| {
        let is_repeat = change.value.is_present() && !change.is_removal();
        match mode {
            RepeatMode::Err if is_repeat => Err(Error::RepeatedValue),
            RepeatMode::First => Ok(!is_repeat),
            _ => Ok(true),
        }
    })
}

pub fn fill_from_table(lua: &mut Lua, map: Proxy, mode: RepeatMode, table: Table) -> Result<()> {
    let expected = sequence_len(lua, table).unwrap_or_else(|| count(lua, table));
    let top = lua.top();
    let (key, value) = (top.above(3), top.above(4));
    lua.set_top(key);
    let mut is_in_run = true;
    while table.next(lua) {
        if is_in_run && !lua.atomically(|lua| append_run(lua, map, mode, table, top)) {
            break;
        }
        reserve(lua, map, expected);
        let len = map.len(lua);
        put(lua, map, mode, key, value)?;
        // Under `LAST`, repeats tend to follow repeats, and each would end a run at once.
        is_in_run = mode != RepeatMode::Last || map.len(lua) > len;
        lua.set_top(key);
    }
    lua.set_top(top);
    trim(lua, map);
    Ok(())
}

/// Takes the pair on top, and those after it, while none needs more than an append: a new map has
/// no loop or cache to tell. Returns false at the end of the table. Above `top` lie two slots for
/// the anchors, and then the pair.
#[inline(never)]
fn append_run(lua: &mut Atomic, map: Proxy, mode: RepeatMode, table: Table, top: Slot) -> bool {
    let (key_slot, value_slot) = (top.above(3), top.above(4));
    let [keys, values] =
        [(Side::Left, top.above(1)), (Side::Right, top.above(2))].map(|(side, slot)| {
            Anchors::of(lua, map, side);
            lua.pop_into(slot);
            Table::at(lua, slot).map(Anchors)
        });
    // Only the general write interns a stray string.
    while !lua.is_stray(value_slot) {
        let key = token::storable(lua, key_slot, keys.is_none());
        let value = token::storable(lua, value_slot, values.is_none());
        let (key_anchors, value_anchors) =
            (keys.filter(|_| is_object(key)), values.filter(|_| is_object(value)));
        if key_anchors.is_some() != is_object(key)
            || value_anchors.is_some() != is_object(value)
            || token::is_nan(value)
        {
            break;
        }
        let key = values::lookup(lua, map, Side::Left, key_slot, key);
        let value = values::lookup(lua, map, Side::Right, value_slot, value);
        if value.is_present() && mode == RepeatMode::First {
            lua.pop(1);
        } else if key.is_present() || value.is_present() || map.bimap(lua).unused_capacity() == 0 {
            break;
        } else {
            let position = map.change(lua, |state| state.write().append(Side::Left, key, value));
            value_anchors.map_or_else(|| lua.pop(1), |anchors| anchors.set(lua, position));
            if let Some(anchors) = key_anchors {
                lua.push_copy(key_slot);
                anchors.set(lua, position);
            }
        }
        if !table.next_at_once(lua) {
            return false;
        }
    }
    true
}

/// Grows a full map towards as many pairs as `list` is long, if that is a table.
#[inline]
pub fn reserve_for(lua: &mut Lua, map: Proxy, list: Slot) {
    if map.peek(lua, |state| state.bimap().unused_capacity() == 0) && Table::at(lua, list).is_some()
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

/// The length of a table that looks like a sequence and nothing more, which spares counting it.
fn sequence_len(lua: &mut Lua, table: Table) -> Option<usize> {
    let (len, top) = (lua.raw_len(table.slot()), lua.top());
    let is_sequence = len > 0 && {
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
