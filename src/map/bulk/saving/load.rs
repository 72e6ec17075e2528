//! `otom.load`, which trusts nothing in the table that it is given.

use super::item::{self, NoValue};
use super::{
    FORMAT, FROZEN, KEYS, KIND, KINDS, NEXT_KEY, NEXT_VALUE, SIZE, THIS_FORMAT, VALUES, name_of,
};
use crate::bimap::{IdTooLow, Side};
use crate::error::{Damage, Result, SaveError};
use crate::map::bulk::enumeration::has_only;
use crate::map::bulk::run::{NumberedEntries, put_numbered};
use crate::map::bulk::{Draft, RepeatMode};
use crate::map::state::Kind;
use crate::map::storage::Proxy;
use crate::map::token::is_string;
use crate::sys::{Lua, Table, TableEntry, Type, Typed, Value};

/// Gives the proxy for the side that was saved.
pub fn load<'s>(lua: &mut Lua<'s>, saved: Table) -> Result<Proxy<'s>> {
    let saved = Saved(saved);
    let header = lua.nested(|lua| saved.header(lua))?;
    let keys = saved.list(lua, KEYS, header.size)?;
    let values = saved.list(lua, VALUES, header.size)?;

    // Such a draft skips a pair that repeats a key or a value, which its size then shows.
    let draft = Draft::new(lua, Kind::Strict);
    let pairs = Pairs { keys, values, loaded: draft.0 };
    put_numbered(lua, &draft, RepeatMode::First, pairs, header.size)?;
    pairs.check_all_taken(lua, header.size)?;

    restore_next_id(lua, &draft, Side::Left, NEXT_KEY, header.next_key)?;
    restore_next_id(lua, &draft, Side::Right, NEXT_VALUE, header.next_value)?;
    let map = draft.finish(lua)?;
    if let Kind::Enum { names } = header.kind
        && !(header.is_frozen && map.peek(lua, |state| has_only(state.bimap(), names, is_string)))
    {
        return Err(Damage::Enum.into());
    }
    map.change_state(lua, |state| {
        state.set_kind(header.kind);
        if header.is_frozen {
            state.freeze();
        }
    });
    Ok(map)
}

#[expect(clippy::disallowed_methods, reason = "the pairs stay the same")]
fn restore_next_id(
    lua: &mut Lua,
    draft: &Draft,
    side: Side,
    field: &'static str,
    id: Option<i64>,
) -> Result<()> {
    let outcome = draft.0.change_state(lua, |state| state.write().restore_next_id(side, id));
    outcome.map_err(|IdTooLow| Damage::NextIdTooLow(field).into())
}

/// All that a save says, but for its pairs.
struct Header {
    kind: Kind,
    is_frozen: bool,
    size: usize,
    next_key: Option<i64>,
    next_value: Option<i64>,
}

#[derive(Clone, Copy)]
struct Saved<'a>(Table<'a>);

impl Saved<'_> {
    fn header(self, lua: &mut Lua) -> Result<Header> {
        self.check_format(lua)?;
        let kind_name = self.field(lua, KIND).value;
        let is_named = |&kind: &Kind| name_of(kind, Side::Left).as_bytes() == lua.bytes(kind_name);
        let kind = KINDS.into_iter().find(is_named).ok_or(Damage::Field(KIND))?;
        let frozen = self.field(lua, FROZEN);
        if frozen.its_type != Type::BOOLEAN {
            return Err(Damage::Field(FROZEN).into());
        }
        let size = self.field(lua, SIZE);
        let size = integer(lua, size).and_then(|size| usize::try_from(size).ok());
        Ok(Header {
            kind,
            is_frozen: lua.is_truthy(frozen.value),
            size: size.ok_or(Damage::Field(SIZE))?,
            next_key: self.next_id(lua, NEXT_KEY)?,
            next_value: self.next_id(lua, NEXT_VALUE)?,
        })
    }

    fn check_format(self, lua: &mut Lua) -> Result<()> {
        let format = self.field(lua, FORMAT);
        if format.its_type == Type::NIL {
            return Err(SaveError::NoSave.into());
        }
        match integer(lua, format) {
            Some(THIS_FORMAT) => Ok(()),
            Some(newer) if newer > THIS_FORMAT => Err(SaveError::NewerFormat(newer).into()),
            _ => Err(Damage::Field(FORMAT).into()),
        }
    }

    fn next_id(self, lua: &mut Lua, name: &'static str) -> Result<Option<i64>> {
        let id = self.field(lua, name);
        if lua.is_same(id.value, false) {
            return Ok(None);
        }
        Ok(Some(integer(lua, id).ok_or(Damage::Field(name))?))
    }

    fn list<'s>(self, lua: &mut Lua<'s>, name: &'static str, size: usize) -> Result<List<'s>> {
        let table = self.field(lua, name).as_table().ok_or(Damage::Field(name))?;
        let len = lua.raw_len(table.value());
        if len != size {
            return Err(Damage::Length { list: name, len, size }.into());
        }
        Ok(List { table, name })
    }

    fn field<'s>(self, lua: &mut Lua<'s>, name: &str) -> Typed<'s> {
        let name = lua.string(name);
        self.0.get(lua, name)
    }
}

/// The integer that an item stands for.
fn integer<'s>(lua: &mut Lua<'s>, item: Typed<'s>) -> Option<i64> {
    let value = item::value_of(lua, item).ok()?;
    lua.as_integer(value)
}

#[derive(Clone, Copy)]
struct List<'a> {
    table: Table<'a>,
    name: &'static str,
}

impl List<'_> {
    #[inline]
    fn value_at<'s>(self, lua: &mut Lua<'s>, index: i64) -> Result<Value<'s>> {
        let item = self.table.get(lua, index);
        let list = self.name;
        item::value_of(lua, item).map_err(|reason| match reason {
            NoValue::Hole => Damage::Hole { list, index }.into(),
            NoValue::Malformed => Damage::Item { list, index }.into(),
        })
    }
}

#[derive(Clone, Copy)]
struct Pairs<'a> {
    keys: List<'a>,
    values: List<'a>,
    loaded: Proxy<'a>,
}

impl Pairs<'_> {
    /// Checks that the draft has skipped none of the `count` pairs that it was given.
    fn check_all_taken(self, lua: &mut Lua, count: usize) -> Result<()> {
        if self.loaded.size(lua) == count { Ok(()) } else { Err(Damage::Repeat(count).into()) }
    }
}

impl NumberedEntries for Pairs<'_> {
    #[inline]
    fn entry<'s>(self, lua: &mut Lua<'s>, number: usize) -> Result<Option<TableEntry<'s>>> {
        self.check_all_taken(lua, number)?;
        let index = number as i64 + 1;
        let key = self.keys.value_at(lua, index)?;
        lua.intern(key);
        Ok(Some(TableEntry { key, value: self.values.value_at(lua, index)? }))
    }
}
