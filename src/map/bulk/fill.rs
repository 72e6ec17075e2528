//! Fills a new map from a source, pair by pair, in no more room than its pairs need.

use crate::bimap::{Layout, Side};
use crate::error::{Error, Result, ValueError};
use crate::map::state::Kind;
use crate::map::storage::{Proxy, values};
use crate::map::writing::room::Need;
use crate::map::writing::{self, Conflict, Outcome, Policy, Request, moving};
use crate::sys::{Lua, Value};

/// One step grows a map about this many times at most, as the pairs that are expected may never
/// come.
const MOST_GROWTH: usize = 16;
/// For that limit a map counts as having at least this many pairs, so its first step can reach
/// 4,096.
const FEWEST_COUNTED: usize = 256;
/// A block with room for this many pairs is too small to be worth trimming.
const LARGEST_UNTRIMMED: usize = 32;

/// What happens when a source gives a value a second time, or gives a strict map a key a second
/// time. Scripts know the modes by these numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepeatMode {
    Err = 0,
    First = 1,
    Last = 2,
}

/// Takes one pair of a source, whose key is not nil. Call [`trim`] after the last pair.
#[inline]
pub fn put(lua: &mut Lua, map: Proxy, mode: RepeatMode, key: Value, value: Value) -> Result<()> {
    let kind = map.kind(lua);
    let policy = match (mode, kind) {
        (RepeatMode::Last, _) => Policy::Evict,
        (_, Kind::Ordinary) => Policy::OnlyNewValue,
        (_, Kind::Strict | Kind::Enum { .. }) => Policy::OnlyNewPair,
    };
    let outcome = writing::write(lua, map, Request::Assign { key, value }, policy);
    let Outcome::Refused(conflict) = outcome else { return Ok(()) };
    match (mode, kind, conflict) {
        (RepeatMode::First | RepeatMode::Last, ..) => Ok(()),
        (RepeatMode::Err, Kind::Ordinary, _) => Err(Error::RepeatedValue),
        (RepeatMode::Err, Kind::Strict, Conflict::SamePair(_)) => Ok(()),
        (RepeatMode::Err, ..) => raise_repeat(lua, map, key, value, conflict),
    }
}

/// Raises an error that shows both the earlier pair and this one.
#[cold]
fn raise_repeat(lua: &mut Lua, map: Proxy, key: Value, value: Value, conflict: Conflict) -> ! {
    let error = lua.atomically(|lua| match conflict {
        Conflict::KeyTaken(earlier) => {
            let first_value = values::hold_value(lua, map, earlier);
            ValueError::KeyTwice { key, first_value, second_value: value }
        }
        Conflict::SamePair(earlier)
        | Conflict::ValueTaken(earlier)
        | Conflict::BothTaken { pair_with_value: earlier } => {
            let first_key = values::hold_key(lua, map, earlier);
            ValueError::ValueTwice { value, first_key, second_key: key }
        }
    });
    error.raise(lua)
}

/// If live pairs fill the map, grows it towards the `expected` number of pairs. A map with
/// tombstones is left to the usual growth.
#[inline]
pub fn reserve(lua: &mut Lua, map: Proxy, expected: usize) {
    let size = map.size(lua);
    if size < map.capacity(lua) || size >= expected {
        return;
    }
    // The steps are counted back from the expected size, so that the last one reaches it exactly.
    let mut capacity = expected;
    while capacity / MOST_GROWTH > size.max(FEWEST_COUNTED) {
        capacity /= MOST_GROWTH;
    }
    moving::resize(lua, map, Layout::exactly(capacity), Need::default());
}

/// Gives back the room that repeated values, deletes or a wrong guess have left unused.
pub fn trim(lua: &mut Lua, map: Proxy) {
    let size = map.size(lua);
    if map.capacity(lua) > LARGEST_UNTRIMMED.max(2 * size) {
        moving::resize(lua, map, Layout::exactly(size), Need::default());
    }
}

/// Ends the filling of a map that was empty. After this, neither `#` nor the place of a later pair
/// depends on the steps by which the pairs came.
#[expect(clippy::disallowed_methods, reason = "the pairs stay the same")]
pub fn settle(lua: &mut Lua, map: Proxy) {
    map.change_state(lua, |state| {
        let bimap = state.write();
        bimap.end_vacancies();
        for side in Side::BOTH {
            bimap.settle_border(side);
        }
    });
}
