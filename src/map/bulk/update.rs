//! Assigns the pairs of one map to another, all or none: it works out what that would do, makes
//! the space, and only then writes.

use super::{RepeatMode, finish_load};
use crate::bimap::{Position, Side};
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Anchors, Change, PairReader, Proxy, values};
use crate::map::token::{Spelling, is_object};
use crate::map::writing::growth::{self, Need};
use crate::map::writing::steps;
use crate::sys::{Atomic, Key, Lua, Slot, Table, Type};

/// In the registry, an empty map that no call is using, or false.
static SPARE: Key = Key::new();
const LARGEST_SPARE: usize = 32;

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
fn keep_spare(lua: &mut Lua, staged: Proxy) {
    if staged.peek(lua, |state| state.bimap().capacity() <= LARGEST_SPARE) {
        lua.atomically(|lua| {
            for anchors in Side::BOTH.into_iter().filter_map(|side| Anchors::of(lua, staged, side))
            {
                for position in staged.bimap(lua).positions() {
                    lua.push_nil();
                    anchors.set(lua, position);
                }
            }
            staged.change(lua, |state| state.write().clear());
        });
        lua.push_copy(staged.slot());
        Table::REGISTRY.set_private(lua, &SPARE);
    }
}

/// Leaves scratch values. `staged` is a map that no script has.
pub fn update(lua: &mut Lua, map: Proxy, staged: Proxy, mode: RepeatMode) -> Result<()> {
    let turns = staged.peek(lua, |state| state.bimap().end());
    let skipped = (mode == RepeatMode::First).then(|| Table::new(lua, turns as usize, 0));
    if (Update { map, source: staged, mode, skipped, keys: Spelling::AsWritten }).run(lua)? {
        finish_load(lua, map);
    }
    keep_spare(lua, staged);
    Ok(())
}

/// Fills a new map with the pairs that a loop over `source` would give.
pub fn fill_from_map(lua: &mut Lua, map: Proxy, source: Proxy) -> Result<()> {
    Update { map, source, mode: RepeatMode::Last, skipped: None, keys: Spelling::AsKey }
        .run(lua)
        .map(drop)
}

#[derive(Clone, Copy)]
struct Update {
    map: Proxy,
    /// The position of each of its pairs is that pair's turn.
    source: Proxy,
    mode: RepeatMode,
    /// Under `FIRST`, marks the turns that are left out.
    skipped: Option<Table>,
    keys: Spelling,
}

impl Update {
    /// Tells whether the map was empty.
    fn run(self, lua: &mut Lua) -> Result<bool> {
        let (map, top) = (self.map, lua.top());
        let mut provided = usize::MAX;
        loop {
            let mut need = lua.atomically(|lua| self.plan(lua))?;
            if map.peek(lua, |state| need.is_met(state)) {
                break;
            }
            // A finalizer that adds to the source at each allocation must not keep ahead for ever.
            need.new_pairs *= if need.new_pairs > provided { 2 } else { 1 };
            growth::provide(lua, map, need)?;
            provided = need.new_pairs;
        }
        // No two source pairs share a key or a value, so all that they displace is in the map now.
        if map.peek(lua, |state| state.has_open_loop()) {
            let mut from = 0;
            while let Some(turn) = self.source.peek(lua, |state| state.bimap().next_live(from)) {
                from = turn + 1;
                if !self.is_skipped(lua, turn) {
                    let change = lua.atomically(|lua| self.change(lua, turn, top));
                    journal::note_displaced(lua, map, change);
                }
            }
        }
        let was_empty = map.len(lua) == 0;
        lua.atomically(|lua| self.commit(lua));
        lua.set_top(top);
        Ok(was_empty)
    }

    /// The count of new pairs is exact, so that no room is made for one that never comes.
    fn plan(self, lua: &Atomic) -> Result<Need> {
        let Self { map, source, .. } = self;
        map.state(lua).check_writable()?;
        let pairs = source.bimap(lua);
        let anchors = map.side().arrange(source.side(), !source.side()).map(|side| {
            source.state(lua).has_anchors(side)
                && pairs.positions().any(|at| is_object(pairs.token(side, at)))
        });
        if map.bimap(lua).len() == 0 && self.skipped.is_none() {
            return Ok(Need { new_pairs: pairs.len(), anchors });
        }
        let mut new_pairs = 0;
        for turn in pairs.positions() {
            let [key, value] = values::lookup_pair(lua, map, source, turn);
            let (is_new, is_taken) = match (key.position(), value.position()) {
                (None, None) => (true, false),
                (by_key, by_value) => self.judge(lua, turn, by_key, by_value)?,
            };
            new_pairs += usize::from(is_new);
            if let Some(skipped) = self.skipped {
                lua.push_copy_or_nil(is_taken.then_some(map.slot()));
                skipped.overwrite_item(lua, i64::from(turn) + 1);
            }
        }
        Ok(Need { new_pairs, anchors })
    }

    /// Whether a pair will be new at its turn, and whether another key will then hold its value.
    fn judge(
        self,
        lua: &Atomic,
        turn: Position,
        by_key: Option<Position>,
        by_value: Option<Position>,
    ) -> Result<(bool, bool)> {
        let Self { map, source, .. } = self;
        let turn_sharing = |pair, side: Side, source_side| {
            values::lookup_stored(lua, (source, source_side), (map, side), pair).position()
        };
        // A pair loses its value when its key is assigned, and its key when its value is.
        let value_lost_at = by_value.and_then(|pair| turn_sharing(pair, map.side(), source.side()));
        let key_lost_at = by_key.and_then(|pair| turn_sharing(pair, !map.side(), !source.side()));
        if self.mode == RepeatMode::Err && by_value.is_some() && value_lost_at.is_none() {
            values::push(lua, source, !source.side(), turn, Spelling::AsWritten);
            return Err(Error::ValueTaken(lua.top()));
        }
        let is_past = |earlier| earlier < turn && !self.is_skipped(lua, earlier);
        let has_key = by_key.is_some() && !key_lost_at.is_some_and(is_past);
        let has_value = by_value.is_some() && !value_lost_at.is_some_and(is_past);
        Ok((!has_key && !has_value, has_value && by_value != by_key))
    }

    fn commit(self, lua: &mut Atomic) {
        let Self { map, source, .. } = self;
        let (pairs, top) = (PairReader::push(lua, source), lua.top());
        map.change(lua, |state| _ = state.write());
        let mut from = 0;
        while let Some(turn) = source.bimap(lua).next_live(from) {
            from = turn + 1;
            if !self.is_skipped(lua, turn) {
                pairs.push_key(lua, turn, self.keys);
                pairs.push_value(lua, turn);
                let change = self.change(lua, turn, top);
                cache::follow(lua, map, change);
                steps::commit(lua, map, change);
                lua.set_top(top);
            }
        }
    }

    /// To make the change, the pair must first be pushed just above `top`.
    #[inline(always)]
    fn change(self, lua: &Atomic, turn: Position, top: Slot) -> Change {
        let [mut key, value] = values::lookup_pair(lua, self.map, self.source, turn);
        if self.keys == Spelling::AsKey {
            key.token = key.token.with_note(0);
        }
        Change { key, value, key_slot: top.above(1), value_slot: top.above(2) }
    }

    #[inline]
    fn is_skipped(self, lua: &Lua, turn: Position) -> bool {
        self.skipped.is_some_and(|skipped| {
            let mark = skipped.push_item(lua, i64::from(turn) + 1);
            lua.pop(1);
            mark != Type::NIL
        })
    }
}
