//! Fills a new map from a source, in no more room than its pairs need.

use crate::bimap::Layout;
use crate::error::{Error, Mistake, Result};
use crate::map::storage::{Proxy, values};
use crate::map::writing::growth::{self, Need};
use crate::map::writing::steps;
use crate::sys::{Lua, Table, Value};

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
pub fn reserve(lua: &mut Lua, map: Proxy, expected: usize) {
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

/// Ends the filling of a map that was empty, by settling what `#` gives for each side.
pub fn finish_load(lua: &mut Lua, map: Proxy) {
    lua.atomically(|lua| map.change(lua, |state| state.write().raise_borders_to_top()));
}
