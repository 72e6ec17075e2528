//! Appends many pairs to a draft.
//!
//! A draft has no loop or cache to tell, and most pairs of a source are simply appended. So they
//! are appended in *runs*, which fetch the anchors once. A pair that needs more than that, such as
//! room, ends the run and is [`put`]. Runs save 45% of the time that a `put` for each pair takes.

use std::ops::Range;

use super::Draft;
use super::fill::{RepeatMode, put, reserve};
use crate::bimap::{BySide, Side, Token};
use crate::error::Result;
use crate::map::storage::{Anchors, Proxy, finding};
use crate::map::token::{self, is_object};
use crate::sys::{Atomic, Lua, TableEntry, Visit};

#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// The left proxy of the draft.
    map: Proxy<'a>,
    anchors: BySide<Option<Anchors<'a>>>,
    mode: RepeatMode,
    expected_pairs: usize,
}

impl<'a> Run<'a> {
    pub fn begin<'s: 'a>(
        lua: &mut Lua<'s>,
        draft: &Draft<'a>,
        mode: RepeatMode,
        expected_pairs: usize,
    ) -> Result<Self> {
        // The end of any earlier run may have run a finalizer.
        draft.check(lua)?;
        let map = draft.0;
        let anchors = lua.atomically(|lua| BySide::from_fn(|side| Anchors::of(lua, map, side)));
        Ok(Self { map, anchors, mode, expected_pairs })
    }

    /// Appends the entry if that is all that it needs, and leaves it to the caller to anchor the
    /// value. For any other entry it says to stop. The key must be interned, as a table's keys are.
    #[inline(always)]
    #[expect(clippy::disallowed_methods, reason = "the map is a draft")]
    pub fn append_if_simple(
        self,
        lua: &mut Atomic,
        entry: TableEntry,
        key_token: Token,
    ) -> Visit<'a> {
        let Self { map, anchors, .. } = self;
        if lua.is_uninterned_short_string(entry.value) {
            return Visit::Stop;
        }
        let value_token = token::storable(lua, entry.value);
        let key = finding::lookup_with_token(lua, map, Side::Left, entry.key, key_token);
        let value = finding::lookup_with_token(lua, map, Side::Right, entry.value, value_token);
        if value.is_present() && self.mode == RepeatMode::First {
            return Visit::Next;
        }
        let has_room = map.bimap(lua).unused_capacity() > 0
            && (anchors[Side::Left].is_some() || !is_object(key.token))
            && (anchors[Side::Right].is_some() || !is_object(value.token));
        let is_unfit = token::is_unfit(key.token) || token::is_unfit(value.token);
        if !has_room || key.is_present() || value.is_present() || is_unfit {
            return Visit::Stop;
        }

        let position = map.with_state(lua, |state| state.write().append(Side::Left, key, value));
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

    /// Takes the entry at which the run has stopped.
    pub fn end_with(self, lua: &mut Lua, entry: TableEntry) -> Result<()> {
        reserve(lua, self.map, self.expected_pairs);
        put(lua, self.map, self.mode, entry.key, entry.value)
    }
}

/// Pairs that are read by their numbers, from 0.
pub trait NumberedEntries: Copy {
    /// The key is interned, and neither half is nil. It is `None` for an entry that has gone.
    fn entry<'s>(self, lua: &mut Lua<'s>, number: usize) -> Result<Option<TableEntry<'s>>>;
}

/// Takes the first `count` of the `entries`, in order.
pub fn put_numbered(
    lua: &mut Lua,
    draft: &Draft,
    mode: RepeatMode,
    entries: impl NumberedEntries,
    count: usize,
) -> Result<()> {
    let mut numbers = 0..count;
    while !numbers.is_empty() {
        lua.nested(|lua| {
            let run = Run::begin(lua, draft, mode, count)?;
            take_numbered(lua, run, entries, &mut numbers)
        })?;
    }
    Ok(())
}

#[derive(PartialEq, Eq)]
enum RunStatus {
    GoesOn,
    Ended,
}

/// Takes a run of entries, and the entry that ends it.
fn take_numbered(
    lua: &mut Lua,
    run: Run,
    entries: impl NumberedEntries,
    numbers: &mut Range<usize>,
) -> Result<()> {
    for number in numbers {
        let status = lua.nested(|lua| -> Result<RunStatus> {
            let Some(entry) = entries.entry(lua, number)? else { return Ok(RunStatus::GoesOn) };
            let key = token::storable(lua, entry.key);
            match lua.atomically(|lua| run.append_if_simple(lua, entry, key)) {
                Visit::Next => {}
                Visit::StoreValue(anchors, index) => anchors.set(lua, index, entry.value),
                Visit::Stop => return run.end_with(lua, entry).map(|()| RunStatus::Ended),
            }
            Ok(RunStatus::GoesOn)
        })?;
        if status == RunStatus::Ended {
            break;
        }
    }
    Ok(())
}
