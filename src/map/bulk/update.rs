//! Assigns the pairs of one map to another, all or none: it works out what that would do, makes
//! the space, and only then writes.

use super::spare::keep_spare;
use super::{RepeatMode, finish_load};
use crate::bimap::{Cursor, Position, Side};
use crate::error::{Mistake, Result};
use crate::map::loops::journal;
use crate::map::storage::{Change, PairReader, Proxy, values};
use crate::map::token::{Spelling, is_object};
use crate::map::writing::growth::{self, Need};
use crate::map::writing::steps;
use crate::sys::{Atomic, Lua, Table};

/// `staged` is a map that no script has.
pub fn update(lua: &mut Lua, map: Proxy, staged: Proxy, mode: RepeatMode) -> Result<()> {
    let turns = staged.peek(lua, |state| state.bimap().end());
    let skipped = (mode == RepeatMode::First).then(|| Table::new(lua, turns as usize, 0));
    let update = Update { map, source: staged, mode, skipped, keys: Spelling::AsWritten };
    update.prepare(lua)?;
    let was_empty = map.len(lua) == 0;
    lua.atomically(|lua| update.commit(lua));
    if was_empty {
        finish_load(lua, map);
    }
    keep_spare(lua, staged);
    Ok(())
}

/// Fills a new map with the pairs that a loop over `source` would give.
pub fn fill_from_map(lua: &mut Lua, map: Proxy, source: Proxy) -> Result<()> {
    let update =
        Update { map, source, mode: RepeatMode::Last, skipped: None, keys: Spelling::AsKey };
    update.prepare(lua).map(|()| lua.atomically(|lua| update.commit(lua)))
}

#[derive(Clone, Copy)]
struct Update<'a> {
    map: Proxy<'a>,
    /// The position of each of its pairs is that pair's *turn*.
    source: Proxy<'a>,
    mode: RepeatMode,
    /// Under `FIRST`, has 1 for each turn that is skipped.
    skipped: Option<Table<'a>>,
    keys: Spelling,
}

/// What a pair of the source will find in the map when its turn comes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finds {
    Nothing,
    ItsKey,
    /// Its value, under a key that the source gives a new value later.
    ValueHeldForNow,
    /// Its value, under a key that the source does not have.
    ValueHeldForGood,
}

impl Update<'_> {
    /// Takes all the steps that can fail.
    fn prepare(self, lua: &mut Lua) -> Result<()> {
        let (map, mut provided) = (self.map, None);
        loop {
            map.check_writable(lua)?;
            let plan = lua.atomically(|lua| self.plan(lua));
            let mut need = plan.unwrap_or_else(|turn| self.refuse(lua, turn));
            if map.peek(lua, |state| need.is_met(state)) {
                break;
            }
            // If a finalizer keeps adding to the source, ask for double, so that this loop ends.
            need.new_pairs *=
                if provided.is_some_and(|provided| need.new_pairs > provided) { 2 } else { 1 };
            growth::provide(lua, map, need)?;
            provided = Some(need.new_pairs);
        }
        // No two source pairs share a key or a value, so all that they displace is in the map now.
        if map.peek(lua, |state| state.has_open_loop()) {
            let (pairs, mut turns) =
                (lua.atomically(|lua| PairReader::new(lua, self.source)), Cursor::default());
            while let Some(turn) = lua.peek(|lua| self.next_turn(lua, &mut turns)) {
                let change = lua.atomically(|lua| self.change(lua, pairs, turn));
                journal::note_displaced(lua, map, change);
            }
        }
        Ok(())
    }

    /// The space that the update needs, or the turn that `ERR` refuses. The count of new pairs is
    /// exact, so that no room is made for one that never comes.
    fn plan(self, lua: &mut Atomic) -> std::result::Result<Need, Position> {
        let (Self { map, source, .. }, pairs) = (self, self.source.bimap(lua));
        let anchors = map.side().arrange(source.side(), !source.side()).map(|side| {
            source.state(lua).has_anchors(side)
                && pairs.positions().any(|at| is_object(pairs.token(side, at)))
        });
        if map.bimap(lua).len() == 0 && self.skipped.is_none() {
            return Ok(Need { new_pairs: pairs.len(), anchors });
        }
        let (mut new_pairs, mut turns) = (0, Cursor::default());
        while let Some(turn) = turns.next(source.bimap(lua)) {
            let finds = match values::lookup_pair(lua, map, source, turn).map(|it| it.position()) {
                [None, None] => Finds::Nothing,
                [by_key, by_value] => self.foresee(lua, turn, by_key, by_value),
            };
            if finds == Finds::ValueHeldForGood && self.mode == RepeatMode::Err {
                return Err(turn);
            }
            new_pairs += usize::from(finds == Finds::Nothing);
            if let Some(skipped) = self.skipped {
                let is_held = matches!(finds, Finds::ValueHeldForNow | Finds::ValueHeldForGood);
                skipped.overwrite(lua, i64::from(turn) + 1, i64::from(is_held));
            }
        }
        Ok(Need { new_pairs, anchors })
    }

    /// `by_key` and `by_value` are the pairs of the map that have this turn's key and value now.
    fn foresee(
        self,
        lua: &mut Atomic,
        turn: Position,
        by_key: Option<Position>,
        by_value: Option<Position>,
    ) -> Finds {
        let Self { map, source, .. } = self;
        let mut turn_sharing = |pair, side: Side, source_side| {
            values::lookup_stored(lua, (source, source_side), (map, side), pair).position()
        };
        // A pair loses its value when its key is assigned, and its key when its value is.
        let value_lost_at = by_value.and_then(|pair| turn_sharing(pair, map.side(), source.side()));
        let key_lost_at = by_key.and_then(|pair| turn_sharing(pair, !map.side(), !source.side()));
        let is_past = |earlier| earlier < turn && !self.is_skipped(lua, earlier);
        if by_value.is_some() && by_value != by_key && !value_lost_at.is_some_and(is_past) {
            value_lost_at.map_or(Finds::ValueHeldForGood, |_| Finds::ValueHeldForNow)
        } else if by_key.is_some() && !key_lost_at.is_some_and(is_past) {
            Finds::ItsKey
        } else {
            Finds::Nothing
        }
    }

    #[cold]
    fn refuse(self, lua: &mut Lua, turn: Position) -> ! {
        let Self { map, source, .. } = self;
        let mistake = lua.atomically(|lua| {
            let [_, holder] = values::lookup_pair(lua, map, source, turn);
            let holder = holder.position().filter(|_| map.state(lua).is_strict());
            let key = holder.map(|holder| values::pair(lua, map, holder).0);
            Mistake::TakenInUpdate { value: values::pair(lua, source, turn).1, key }
        });
        mistake.raise(lua)
    }

    fn commit(self, lua: &mut Atomic) {
        let (pairs, mut turns) = (PairReader::new(lua, self.source), Cursor::default());
        // Even an empty update counts as a write.
        self.map.change(lua, |state| _ = state.write());
        let mut due = self.next_turn(lua, &mut turns);
        while let Some(turn) = due {
            lua.nested(
                #[inline(always)]
                |lua| {
                    let change = self.change(lua, pairs, turn);
                    let vacated = change.vacated(self.map.bimap(lua));
                    // After a `reclaim` the change is stale, so the same turn comes again.
                    if !vacated.is_some_and(|end| growth::reclaim(lua, self.map, end)) {
                        steps::commit(lua, self.map, change);
                        due = self.next_turn(lua, &mut turns);
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn change<'a>(self, lua: &mut Atomic, pairs: PairReader<'a>, turn: Position) -> Change<'a> {
        let [mut key, value] = values::lookup_pair(lua, self.map, self.source, turn);
        if self.keys == Spelling::AsKey {
            key.token = key.token.with_label(0);
        }
        let [key_object, value_object] = pairs.objects(turn);
        Change { key, value, key_object, value_object }
    }

    #[inline(always)]
    fn next_turn(self, lua: &Atomic, turns: &mut Cursor) -> Option<Position> {
        let mut turn = turns.next(self.source.bimap(lua))?;
        while self.is_skipped(lua, turn) {
            turn = turns.next(self.source.bimap(lua))?;
        }
        Some(turn)
    }

    #[inline]
    fn is_skipped(self, lua: &Atomic, turn: Position) -> bool {
        self.skipped.is_some_and(|skipped| skipped.integer_at(lua, i64::from(turn) + 1) == 1)
    }
}
