//! Fills a new map from a source, in no more room than its pairs need.

use super::anchors::Anchors;
use super::change::Change;
use super::proxy::Proxy;
use super::room::{self, Need};
use super::token::{self, is_object};
use super::{read, write};
use crate::bimap::{Layout, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Key, Lua, Slot, Table};

/// Room is made for at most this many times the pairs that are in, as the rest may never come.
const MOST_GROWTH: usize = 16;
/// So a source of up to 4,096 pairs needs one block.
const LEAST_TRUSTED: usize = 256;
/// Below this, a block is not worth trimming.
const LEAST_TRIMMED: usize = 32;

/// In the registry, an empty map that no call is using, or false.
static SPARE: Key = Key::new();

/// What happens when a value comes a second time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepeatMode {
    Err = 0,
    First = 1,
    Last = 2,
}

/// Leaves scratch values.
#[inline(always)]
pub fn put(lua: &mut Lua, map: Proxy, mode: RepeatMode, key: Slot, value: Slot) -> Result<()> {
    Change::intern(lua, key, value);
    write::one(
        lua,
        map,
        #[inline(always)]
        move |lua| Change::of(lua, map, key, value),
        move |lua, change| {
            change.check(map.state(lua))?;
            let is_repeat = change.value.is_present() && !change.is_removal();
            match mode {
                RepeatMode::Err if is_repeat => Err(Error::RepeatedValue),
                RepeatMode::First => Ok(!is_repeat),
                _ => Ok(true),
            }
        },
    )
}

pub fn from_table(lua: &mut Lua, map: Proxy, mode: RepeatMode, table: Table) -> Result<()> {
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
        let len = map.peek(lua, |state| state.bimap.len());
        put(lua, map, mode, key, value)?;
        // Under `LAST`, repeats tend to follow repeats, and each would end a run at once.
        is_in_run = mode != RepeatMode::Last || map.peek(lua, |state| state.bimap.len()) > len;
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
    if map.bimap(lua).room() == 0 {
        return true;
    }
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
        let key = read::lookup(lua, map, Side::Left, key_slot, key);
        let value = read::lookup(lua, map, Side::Right, value_slot, value);
        if value.is_present() && mode == RepeatMode::First {
            lua.pop(1);
        } else if key.is_present() || value.is_present() || map.bimap(lua).room() == 0 {
            break;
        } else {
            let position = map.change(lua, |state| state.bimap.append(Side::Left, key, value));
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

/// `[-0, +2]` Pushes both proxies of an empty map for an update to read its source into. Making one
/// would cost a small update more than all the rest.
pub fn take_spare(lua: &mut Lua) -> Proxy {
    Table::REGISTRY.push_private(lua, &SPARE);
    let Some(spare) = Proxy::sealed(lua, lua.top()) else {
        lua.pop(1);
        return Proxy::new(lua);
    };
    forget_spare(lua);
    spare.push_inverse(lua);
    spare
}

/// The first call makes the spare's place in the registry, so that no later one allocates.
pub fn forget_spare(lua: &mut Lua) {
    lua.push_boolean(false);
    Table::REGISTRY.set_private(lua, &SPARE);
}

/// Leaves scratch values. Empties a small map that an update is done with, for the next.
pub fn keep_spare(lua: &mut Lua, staged: Proxy) {
    if staged.peek(lua, |state| state.bimap.capacity() <= LEAST_TRIMMED) {
        lua.atomically(|lua| {
            for anchors in Side::BOTH.into_iter().filter_map(|side| Anchors::of(lua, staged, side))
            {
                for position in staged.bimap(lua).positions() {
                    lua.push_nil();
                    anchors.set(lua, position);
                }
            }
            staged.change(lua, |state| state.bimap.clear());
        });
        lua.push_copy(staged.slot());
        Table::REGISTRY.set_private(lua, &SPARE);
    }
}

/// Grows a full map towards `expected` pairs.
#[inline]
pub fn reserve(lua: &mut Lua, map: Proxy, expected: usize) {
    let (len, room) = map.peek(lua, |state| (state.bimap.len(), state.bimap.room()));
    if room > 0 || len >= expected {
        return;
    }
    let mut capacity = expected;
    while capacity / MOST_GROWTH > len.max(LEAST_TRUSTED) {
        capacity /= MOST_GROWTH;
    }
    room::try_move(lua, map, map, Layout::exactly(capacity), Need::default());
}

/// Gives back the room that repeated values, deletes or a wrong guess have left unused.
pub fn trim(lua: &mut Lua, map: Proxy) {
    let (len, capacity) = map.peek(lua, |state| (state.bimap.len(), state.bimap.capacity()));
    if capacity > LEAST_TRIMMED.max(2 * len) {
        room::try_move(lua, map, map, Layout::exactly(len), Need::default());
    }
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
