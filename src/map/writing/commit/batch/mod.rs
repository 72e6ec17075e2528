//! Assigns the pairs of one map, the *source*, to another: all of them, or after an error none.
//!
//! This *batch* is the heart of an update. It is a write in two halves like any other, but it
//! prepares all pairs before it commits any, and so cannot use a [`Ready`](super::Ready). The pairs
//! are assigned in their order, so the position of a pair in the source is its *turn*.

mod plan;

use super::commit;
use crate::bimap::{Cursor, Position};
use crate::error::{Error, Result, ValueError};
use crate::map::loops::journal;
use crate::map::storage::finding::Stored;
use crate::map::storage::{Change, Moment, PairReader, Place, Proxy, values};
use crate::map::token::{self, Spelling};
use crate::map::writing::room;
use crate::sys::{Atomic, Lua, Table, TableSize};
use plan::RefusedTurn;

/// Assigns the pairs of `source` to `map`, with their keys in this spelling. Gives the size that
/// the map had just before, which a finalizer may have changed since the call began.
pub fn assign_all(
    lua: &mut Lua,
    map: Proxy,
    source: Proxy,
    taken_value: TakenValue,
    key_spelling: Spelling,
) -> Result<usize> {
    // The source must hold still while the map changes.
    if source.is_same_map(map) {
        return Err(Error::Misuse("a map is its own source"));
    }
    let batch = Batch { map, source, taken_value, key_spelling };
    batch.prepare(lua)?;
    let size_before = map.size(lua);
    // The scope is nested so that the caller's next steps need no more stack than the commit did.
    // Asking for more could raise, after the pairs have changed.
    lua.nested(|lua| lua.atomically(|lua| batch.commit_each_turn(lua)));
    Ok(size_before)
}

#[derive(Clone, Copy)]
struct Batch<'a> {
    map: Proxy<'a>,
    source: Proxy<'a>,
    taken_value: TakenValue<'a>,
    key_spelling: Spelling,
}

/// What happens to a pair of the source whose value another key has when its turn comes.
#[derive(Clone, Copy)]
pub enum TakenValue<'a> {
    /// The update is an error, unless it later gives that other key a new value.
    Refuse,
    Skip(SkippedTurns<'a>),
    Evict,
}

/// A table with 1 for each turn that is skipped, and 0 for the others. The plan fills it in.
#[derive(Clone, Copy)]
pub struct SkippedTurns<'a>(Table<'a>);

impl<'s> SkippedTurns<'s> {
    pub fn new(lua: &mut Lua<'s>, source: Proxy) -> Self {
        let turns = source.peek(lua, |state| state.bimap().end());
        Self(Table::new(lua, TableSize::array(turns as usize)))
    }

    fn set(self, lua: &Atomic, turn: Position, is_skipped: bool) {
        self.0.overwrite(lua, i64::from(turn) + 1, i64::from(is_skipped));
    }

    fn has(self, lua: &Atomic, turn: Position) -> bool {
        self.0.integer_at(lua, i64::from(turn) + 1) == 1
    }
}

impl Batch<'_> {
    /// Takes all the steps that can fail.
    fn prepare(self, lua: &mut Lua) -> Result<()> {
        self.make_room(lua)?;
        if self.map.peek(lua, |state| state.may_have_open_loop()) {
            lua.nested(|lua| self.note_displaced_keys(lua));
        }
        Ok(())
    }

    /// Making room may run a finalizer that writes to either map, so the plan is then made again.
    fn make_room(self, lua: &mut Lua) -> Result<()> {
        let mut earlier_new_pairs = None;
        loop {
            self.map.check_writable(lua)?;
            let mut need = match lua.atomically(|lua| self.plan(lua)) {
                Ok(need) => need,
                Err(RefusedTurn(turn)) => self.raise_value_taken(lua, turn),
            };
            if need.is_met(lua, self.map) {
                return Ok(());
            }
            // If a finalizer keeps adding to the source, twice the room makes sure that this ends.
            if earlier_new_pairs.is_some_and(|earlier| need.new_pairs > earlier) {
                need.new_pairs *= 2;
            }
            earlier_new_pairs = Some(need.new_pairs);
            room::provide(lua, self.map, need)?;
        }
    }

    /// No two pairs of the source share a key or a value. So all that they will displace is in the
    /// map now, and can be noted before the first of them is assigned.
    fn note_displaced_keys(self, lua: &mut Lua) {
        let reader = lua.atomically(|lua| PairReader::new(lua, self.source));
        let mut turns = Cursor::default();
        while let Some(turn) = self.source.peek(lua, |state| turns.next(state.bimap())) {
            if !lua.peek(|lua| self.is_skipped(lua, turn)) {
                let change = lua.atomically(|lua| self.look_up(lua, reader, turn));
                journal::note_displaced(lua, self.map, change);
            }
        }
    }

    #[cold]
    fn raise_value_taken(self, lua: &mut Lua, turn: Position) -> ! {
        let error = lua.atomically(|lua| {
            let value = values::hold_value(lua, self.source, turn);
            let holder = Stored::value(self.source, turn).as_value_of(lua, self.map);
            let key = values::hold_key(lua, self.map, lua.assured(holder.position()));
            ValueError::TakenInUpdate { value, key }
        });
        error.raise(lua)
    }

    #[inline(never)]
    #[expect(clippy::disallowed_methods, reason = "the pairs stay the same")]
    fn commit_each_turn(self, lua: &mut Atomic) {
        // Making room may have dropped the vacancies from before the update, and the order must not
        // depend on that. This also makes even an update without pairs count as a write.
        self.map.with_state(lua, |state| state.write().end_vacancies());
        let reader = PairReader::new(lua, self.source);
        let mut turns = Cursor::default();
        while let Some(turn) = turns.next(self.source.bimap(lua)) {
            if !self.is_skipped(lua, turn) {
                lua.nested(
                    #[inline(always)]
                    |lua| self.commit_turn(lua, reader, turn),
                );
            }
        }
    }

    #[inline(always)]
    fn commit_turn(self, lua: &mut Atomic, reader: PairReader, turn: Position) {
        loop {
            let change = self.look_up(lua, reader, turn);
            // The plan has made no room for `Place::AboveLastItem`, so here that is a rename.
            let is_last = change.place(lua, self.map) == Place::Last;
            if is_last && room::reclaim_position(lua, self.map, change) {
                continue;
            }
            commit(lua, self.map, change);
            return;
        }
    }

    /// The assignment of the pair with this `turn`. `reader` reads the source.
    #[inline(always)]
    fn look_up<'a>(self, lua: &mut Atomic, reader: PairReader<'a>, turn: Position) -> Change<'a> {
        let key = Stored::key(self.source, turn).as_key_of(lua, self.map);
        let mut key = self.map.bimap(lua).with_vacancy(self.map.side(), key);
        key.token = token::spelled(key.token, self.key_spelling);
        let value = Stored::value(self.source, turn).as_value_of(lua, self.map);
        let objects = reader.objects(turn);
        let looked_up_at = Moment::now(lua, self.map);
        Change { key, value, key_object: objects.key, value_object: objects.value, looked_up_at }
    }

    #[inline]
    fn is_skipped(self, lua: &Atomic, turn: Position) -> bool {
        match self.taken_value {
            TakenValue::Skip(skipped) => skipped.has(lua, turn),
            TakenValue::Refuse | TakenValue::Evict => false,
        }
    }
}
