//! The pairs of a map or a table as they were at one moment, even if memory is short.
//! `api/for_host/contents.rs` explains the copy, the survey and the fingerprint.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;

use mlua::{Error, Function, Lua, Nil, Result, Table, Value};

use super::Map;
use crate::api::for_host;

#[derive(Clone)]
pub struct Pair {
    pub key: Value,
    pub value: Value,
}

/// A value that has pairs.
pub enum Container {
    Map(Map),
    Table(Table),
    /// A table that counts as a sequence up to its length, whatever keys it has.
    #[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only a save has arrays"))]
    Array(Table),
}

/// Reads all the containers of one save or listing.
///
/// Near the memory limit, each allocation that does not fit makes Lua collect its whole heap. So
/// that this does not happen once for each container, the reader leaves no garbage for each, and
/// does not try again what has failed.
pub struct Reader {
    pub lua: Lua,
    /// The lists of the copies that have been read to their end.
    spare_lists: RefCell<Vec<Table>>,
    /// The fewest pairs for which a copy has not fitted.
    too_many_to_copy: Cell<Option<usize>>,
}

pub struct Contents<'r> {
    pub size: usize,
    /// Whether they are those of a table whose keys are 1 to `size`, or of an array.
    pub is_sequence: bool,
    source: Source,
    reader: &'r Reader,
}

enum Source {
    Copy(Table),
    /// The container itself, which may change while it is read.
    Live(Live),
}

struct Live {
    container: Value,
    fingerprint: i64,
    pair_at: Function,
}

/// How far a reading of a live container has come.
struct Progress {
    fingerprint: i64,
    last_key: Value,
}

impl Container {
    pub fn of(value: &Value, lua: &Lua) -> Result<Option<Self>> {
        if let Some(map) = Map::of(value, lua)? {
            return Ok(Some(Self::Map(map)));
        }
        Ok(value.as_table().cloned().map(Self::Table))
    }

    pub fn address(&self) -> *const c_void {
        self.to_value().to_pointer()
    }

    fn to_value(&self) -> Value {
        match self {
            Self::Map(map) => Value::UserData(map.proxy.clone()),
            Self::Table(table) | Self::Array(table) => Value::Table(table.clone()),
        }
    }

    fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }
}

impl Reader {
    pub fn new(lua: Lua) -> Self {
        Self { lua, spare_lists: RefCell::default(), too_many_to_copy: Cell::new(None) }
    }

    pub fn read(&self, container: &Container) -> Result<Contents<'_>> {
        if let Some(too_many) = self.too_many_to_copy.get() {
            let live = self.survey(container)?;
            if live.size >= too_many {
                return Ok(live);
            }
        }
        match self.copy(container) {
            Err(Error::MemoryError(_)) => {
                let live = self.survey(container)?;
                self.too_many_to_copy.set(Some(live.size));
                Ok(live)
            }
            copy => copy,
        }
    }

    fn copy(&self, container: &Container) -> Result<Contents<'_>> {
        let spare = self.spare_lists.borrow_mut().pop();
        let arguments = (container.to_value(), container.is_array(), spare);
        let (list, size, is_sequence) = for_host::COPY.in_host(&self.lua)?.call(arguments)?;
        Ok(Contents { size, is_sequence, source: Source::Copy(list), reader: self })
    }

    fn survey(&self, container: &Container) -> Result<Contents<'_>> {
        let arguments = (container.to_value(), container.is_array());
        let (fingerprint, size, is_sequence) =
            for_host::SURVEY.in_host(&self.lua)?.call(arguments)?;
        let pair_at = for_host::PAIR_AT.in_host(&self.lua)?;
        let live = Live { container: container.to_value(), fingerprint, pair_at };
        Ok(Contents { size, is_sequence, source: Source::Live(live), reader: self })
    }
}

impl Contents<'_> {
    /// The pairs in order. If the container has changed, an error comes in place of the last pair,
    /// or sooner. The pairs before that error may be of different moments.
    pub fn pairs(&self) -> impl Iterator<Item = Result<Pair>> {
        let mut progress = Progress { fingerprint: 0, last_key: Nil };
        (1..=self.size).map(move |place| match &self.source {
            Source::Copy(list) => self.copied_pair(list, place),
            Source::Live(live) => self.live_pair(live, place, &mut progress),
        })
    }

    fn copied_pair(&self, list: &Table, place: usize) -> Result<Pair> {
        if self.is_sequence {
            return Ok(Pair { key: Value::Integer(place as i64), value: list.raw_get(place)? });
        }
        Ok(Pair { key: list.raw_get(2 * place - 1)?, value: list.raw_get(2 * place)? })
    }

    fn live_pair(&self, live: &Live, place: usize, progress: &mut Progress) -> Result<Pair> {
        let changed = || Error::external("a map or table changed while it was serialized");
        let arguments =
            (&live.container, self.is_sequence, place, progress.fingerprint, &progress.last_key);
        let (fingerprint, key, value): (Option<i64>, Value, Value) =
            live.pair_at.call(arguments)?;
        let fingerprint = fingerprint.ok_or_else(changed)?;
        if place == self.size && fingerprint != live.fingerprint {
            return Err(changed());
        }
        *progress = Progress { fingerprint, last_key: key.clone() };
        Ok(Pair { key, value })
    }
}

impl Drop for Contents<'_> {
    fn drop(&mut self) {
        if let Source::Copy(list) = &self.source {
            self.reader.spare_lists.borrow_mut().push(list.clone());
        }
    }
}
