//! Fills a new map from a source, in no more room than its pairs need.

use super::change::Change;
use super::proxy::Proxy;
use super::room::{self, Need};
use super::write;
use crate::bimap::Layout;
use crate::error::{Error, Result};
use crate::sys::{Lua, Slot, Table};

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

/// Leaves scratch values.
#[inline(never)]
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
    let key = lua.top().above(1);
    let mut room = 0;
    lua.push_nil();
    while table.next(lua) {
        room = if room == 0 { reserve(lua, map, expected) } else { room }.saturating_sub(1);
        put(lua, map, mode, key, key.above(1))?;
        lua.set_top(key);
    }
    trim(lua, map);
    Ok(())
}

/// Grows a full map towards `expected` pairs. Returns the room that it has.
#[cold]
fn reserve(lua: &mut Lua, map: Proxy, expected: usize) -> usize {
    let (len, room) = map.peek(lua, |state| (state.bimap.len(), state.bimap.room()));
    if room > 0 || len >= expected {
        return room;
    }
    let mut capacity = expected;
    while capacity / MOST_GROWTH > len.max(LEAST_TRUSTED) {
        capacity /= MOST_GROWTH;
    }
    room::try_move(lua, map, map, Layout::exactly(capacity), Need::default());
    capacity - len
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
