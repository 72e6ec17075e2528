//! Fills a new map from a plain table.
//!
//! A new map has no loop or cache to tell, and most pairs of a table are simply appended. So they
//! are appended in *runs*, each within one scan of the table. A pair that needs more than that,
//! such as room, ends the run and is [`put`]. Runs save 45% of the time that a `put` for each pair
//! takes.

use super::Draft;
use super::fill::{RepeatMode, put, reserve, trim};
use crate::bimap::{BySide, Side};
use crate::error::Result;
use crate::map::storage::{Anchors, Proxy, finding};
use crate::map::token::{self, is_object};
use crate::sys::{Atomic, Lua, Operand, Table, TableEntry, Variable, Visit};

/// What is left of the table after a run.
#[derive(PartialEq, Eq)]
enum Rest {
    MorePairs,
    Nothing,
}

#[derive(Clone, Copy)]
struct Load<'a> {
    /// The left proxy of the new map.
    map: Proxy<'a>,
    mode: RepeatMode,
    table: Table<'a>,
    expected_pairs: usize,
    /// The next run starts after this key of the table.
    last_key: Variable<'a>,
}

pub fn fill_from_table(lua: &mut Lua, draft: &Draft, mode: RepeatMode, table: Table) -> Result<()> {
    let map = draft.0;
    let expected_pairs = lua.nested(|lua| count_pairs(lua, table));
    let load = Load { map, mode, table, expected_pairs, last_key: lua.variable() };
    let mut rest = Rest::MorePairs;
    while rest == Rest::MorePairs {
        // Any run may have run a finalizer.
        draft.check(lua)?;
        rest = lua.nested(|lua| load.take_run(lua))?;
    }
    trim(lua, map);
    Ok(())
}

impl Load<'_> {
    /// Takes a run of pairs, and the pair that ends it.
    #[inline(never)]
    fn take_run(self, lua: &mut Lua) -> Result<Rest> {
        let anchors =
            lua.atomically(|lua| BySide::from_fn(|side| Anchors::of(lua, self.map, side)));
        let stopped_at = self.table.scan(lua, self.last_key, move |lua, entry| {
            lua.atomically(move |lua| self.append_if_simple(lua, anchors, entry))
        });
        let Some(entry) = stopped_at else { return Ok(Rest::Nothing) };
        self.last_key.set(lua, entry.key);
        reserve(lua, self.map, self.expected_pairs);
        put(lua, self.map, self.mode, entry.key, entry.value)?;
        Ok(Rest::MorePairs)
    }

    /// Appends the entry if that is all that it needs, and otherwise stops the scan.
    #[inline]
    #[expect(clippy::disallowed_methods, reason = "the map is a draft")]
    fn append_if_simple<'a>(
        self,
        lua: &mut Atomic,
        anchors: BySide<Option<Anchors<'a>>>,
        entry: TableEntry,
    ) -> Visit<'a> {
        // A table's keys are never uninterned, but its values can be.
        if lua.is_uninterned_short_string(entry.value) {
            return Visit::Stop;
        }
        let key_token = token::storable(lua, entry.key);
        let value_token = token::storable(lua, entry.value);
        let key = finding::lookup_with_token(lua, self.map, Side::Left, entry.key, key_token);
        let value =
            finding::lookup_with_token(lua, self.map, Side::Right, entry.value, value_token);
        if value.is_present() && self.mode == RepeatMode::First {
            return Visit::Next;
        }
        let has_room = self.map.bimap(lua).unused_capacity() > 0
            && (anchors[Side::Left].is_some() || !is_object(key.token))
            && (anchors[Side::Right].is_some() || !is_object(value.token));
        let is_unfit = token::is_unfit(key.token) || token::is_unfit(value.token);
        if !has_room || key.is_present() || value.is_present() || is_unfit {
            return Visit::Stop;
        }

        let position =
            self.map.with_state(lua, |state| state.write().append(Side::Left, key, value));
        if let Some(key_anchors) = anchors[Side::Left]
            && is_object(key.token)
        {
            key_anchors.set(lua, position, entry.key);
        }
        match anchors[Side::Right] {
            Some(value_anchors) if is_object(value.token) => {
                Visit::StoreValue(value_anchors.0, Anchors::index(position))
            }
            _ => Visit::Next,
        }
    }
}

/// How many pairs a table has. If no key follows the one that is its length, then it is most likely
/// a sequence, and the length is taken on trust. Counting would make its load a fifth slower.
fn count_pairs(lua: &mut Lua, table: Table) -> usize {
    let len = lua.raw_len(table.value());
    if len > 0 {
        let entry_after_last_index = table.scan(lua, len as i64, |_, _| Visit::Stop);
        if entry_after_last_index.is_none() {
            return len;
        }
    }
    let mut count = 0;
    table.scan(lua, Operand::Nil, |_, _| {
        count += 1;
        Visit::Next
    });
    count
}
