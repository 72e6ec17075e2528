//! Fills a draft from a plain table.
//!
//! A *scan* is a walk with `next`, whose order is that of Lua's hash. So that ids load the same on
//! every run, a table whose keys are all integers is read in the order of those keys. Any other is
//! scanned, and then sorted if its values are all integers.

use super::Draft;
use super::by_value::sort_if_values_are_integers;
use super::fill::{RepeatMode, trim};
use super::run::{NumberedEntries, Run, put_numbered};
use crate::bimap::Token;
use crate::error::Result;
use crate::map::{token, writing};
use crate::sys::{Block, Lua, Operand, Table, TableEntry, Type, Variable, Visit};

/// The keys of a table with at most this many pairs are sorted on Rust's stack, with no garbage.
const FEW_KEYS: usize = 32;

#[derive(Clone, Copy)]
struct Load<'a> {
    draft: &'a Draft<'a>,
    mode: RepeatMode,
    table: Table<'a>,
}

pub fn fill_from_table(lua: &mut Lua, draft: &Draft, mode: RepeatMode, table: Table) -> Result<()> {
    draft.check(lua)?;
    let load = Load { draft, mode, table };
    if !lua.nested(|lua| load.try_as_list(lua))? {
        lua.nested(|lua| load.take_any_table(lua))?;
    }
    trim(lua, draft.0);
    Ok(())
}

impl Load<'_> {
    /// A scan of a list nearly always gives its keys in order, and no key follows the one that is
    /// its length. Trusting in that spares a survey, which would make the load a fifth slower. If
    /// a key comes out of order after all, this empties the draft again and gives false.
    fn try_as_list(self, lua: &mut Lua) -> Result<bool> {
        let len = lua.raw_len(self.table.value());
        if len == 0 || self.table.scan(lua, len as i64, |_, _| Visit::Stop).is_some() {
            return Ok(false);
        }
        let mut previous_key = 0;
        let is_rising = |key: Token| match key.as_integer() {
            Some(key) if key > previous_key => {
                previous_key = key;
                true
            }
            _ => false,
        };
        if self.scan(lua, len, is_rising)? == Scanned::Everything {
            return Ok(true);
        }
        writing::clear(lua, self.draft.0)?;
        Ok(false)
    }

    fn take_any_table(self, lua: &mut Lua) -> Result<()> {
        let mut few_keys = [0; FEW_KEYS];
        let mut block;
        let mut room = few_keys.as_mut_slice();
        let mut survey = Survey::of(lua, self.table, room);
        if survey.has_only_integer_keys && survey.pairs > FEW_KEYS {
            block = Block::new(lua, survey.pairs.saturating_mul(size_of::<i64>()));
            room = bytemuck::cast_slice_mut(block.bytes());
            survey = Survey::of(lua, self.table, room);
        }
        // The keys lack room only if a finalizer has added to the table meanwhile.
        if survey.has_only_integer_keys
            && let Some(keys) = room.get_mut(..survey.pairs)
        {
            keys.sort_unstable();
            let entries = ByKeys { table: self.table, keys };
            return put_numbered(lua, self.draft, self.mode, entries, survey.pairs);
        }
        self.scan(lua, survey.pairs, |_| true)?;
        sort_if_values_are_integers(lua, self.draft)
    }

    /// Takes the pairs in the order of a scan, for as long as it `accepts` their keys.
    fn scan(
        self,
        lua: &mut Lua,
        expected_pairs: usize,
        mut accepts: impl FnMut(Token) -> bool,
    ) -> Result<Scanned> {
        let last_key = lua.variable();
        loop {
            let scanned =
                lua.nested(|lua| self.take_run(lua, last_key, expected_pairs, &mut accepts))?;
            if scanned != Scanned::OneRun {
                return Ok(scanned);
            }
        }
    }

    /// Takes a run of the pairs after `last_key`, and the pair that ends it.
    #[inline(never)]
    fn take_run(
        self,
        lua: &mut Lua,
        last_key: Variable,
        expected_pairs: usize,
        accepts: &mut impl FnMut(Token) -> bool,
    ) -> Result<Scanned> {
        let run = Run::begin(lua, self.draft, self.mode, expected_pairs)?;
        let mut is_accepted = true;
        let stopped_at = self.table.scan(lua, last_key, |lua, entry| {
            let key = token::storable(lua, entry.key);
            is_accepted = accepts(key);
            if !is_accepted {
                return Visit::Stop;
            }
            lua.atomically(move |lua| run.append_if_simple(lua, entry, key))
        });
        let Some(entry) = stopped_at else { return Ok(Scanned::Everything) };
        if !is_accepted {
            return Ok(Scanned::UpToRefusedKey);
        }
        last_key.set(lua, entry.key);
        run.end_with(lua, entry)?;
        Ok(Scanned::OneRun)
    }
}

/// How far a scan has come.
#[derive(PartialEq, Eq)]
enum Scanned {
    OneRun,
    UpToRefusedKey,
    Everything,
}

struct Survey {
    pairs: usize,
    has_only_integer_keys: bool,
}

impl Survey {
    /// As long as the keys are integers, it puts as many of them in `keys` as fit.
    fn of(lua: &mut Lua, table: Table, keys: &mut [i64]) -> Self {
        let mut survey = Self { pairs: 0, has_only_integer_keys: true };
        table.scan(lua, Operand::Nil, |lua, entry| {
            if survey.has_only_integer_keys {
                match (lua.as_integer(entry.key), keys.get_mut(survey.pairs)) {
                    (Some(key), Some(slot)) => *slot = key,
                    (Some(_), None) => {}
                    (None, _) => survey.has_only_integer_keys = false,
                }
            }
            survey.pairs += 1;
            Visit::Next
        });
        survey
    }
}

/// The entries of a table under these keys.
#[derive(Clone, Copy)]
struct ByKeys<'a> {
    table: Table<'a>,
    keys: &'a [i64],
}

impl NumberedEntries for ByKeys<'_> {
    #[inline]
    fn entry<'s>(self, lua: &mut Lua<'s>, number: usize) -> Result<Option<TableEntry<'s>>> {
        let Some(&key) = self.keys.get(number) else { return Ok(None) };
        let value = self.table.get(lua, key);
        // A finalizer may have deleted the key.
        if value.its_type == Type::NIL {
            return Ok(None);
        }
        Ok(Some(TableEntry { key: lua.hold(key), value: value.value }))
    }
}
