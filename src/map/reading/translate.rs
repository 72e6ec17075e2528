//! `otom.translate`, which looks up each item of a list.

use crate::bimap::{Position, Token};
use crate::error::{Error, Result};
use crate::map::storage::{PairReader, Proxy, finding};
use crate::map::token;
use crate::sys::{Lua, Table, TableSize, Value};

/// So many items are looked up together, so that their waits for memory overlap. In a map of
/// 500,000 pairs that saves half the time.
const BATCH: usize = 12;
/// The length of a table with holes, or a `__len`, can be far above the number of items.
const MOST_PRESIZED: i64 = 1 << 20;

#[derive(Clone, Copy)]
struct Translation<'a> {
    map: Proxy<'a>,
    default: Option<Value<'a>>,
    result: Table<'a>,
}

/// A new list with `map[item]` for each item of `list`. An item that is no key gives the `default`,
/// or else an error.
pub fn translate<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    list: Value,
    default: Option<Value>,
) -> Result<Table<'s>> {
    let len = lua.len(list).max(0);
    let result = Table::for_script(lua, TableSize::array(len.min(MOST_PRESIZED) as usize));
    let translation = Translation { map, default, result };
    match Table::of(lua, list) {
        Some(table) if !lua.has_metafield(list, c"__index") => {
            translation.in_batches(lua, table, len)?
        }
        _ => translation.one_by_one(lua, list, len)?,
    }
    Ok(result)
}

/// An item of a batch.
#[derive(Clone, Copy)]
struct Item<'s> {
    value: Value<'s>,
    identity: Token,
    position: Option<Position>,
}

impl Translation<'_> {
    /// This suits any list, even one whose metamethods change the map.
    fn one_by_one(self, lua: &mut Lua, list: Value, len: i64) -> Result<()> {
        for index in 1..=len {
            lua.nested(|lua| -> Result<()> {
                let item = lua.index(list, index).value;
                match super::get(lua, self.map, item) {
                    Some(value) => self.result.set(lua, index, value),
                    None => self.use_default(lua, index)?,
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn in_batches(self, lua: &mut Lua, list: Table, len: i64) -> Result<()> {
        let mut done = 0;
        while done < len {
            let count = (len - done).min(BATCH as i64);
            lua.nested(|lua| self.batch(lua, list, done + 1, count as usize))?;
            done += count;
        }
        Ok(())
    }

    /// Translates `count` items, from the index `first` on.
    #[inline(never)]
    fn batch(self, lua: &mut Lua, list: Table, first: i64, count: usize) -> Result<()> {
        let map = self.map;
        let unread = Item { value: list.value(), identity: Token::NONE, position: None };
        let mut all_items = [unread; BATCH];
        let items = all_items.get_mut(..count).unwrap_or_default();
        for (item, index) in items.iter_mut().zip(first..) {
            let typed = list.get(lua, index);
            lua.intern_if_possible(typed.value);
            item.value = typed.value;
            item.identity = token::identity(lua, typed);
        }
        let reader = lua.atomically(|lua| {
            for item in items.iter_mut() {
                let found =
                    finding::lookup_with_token(lua, map, map.side(), item.value, item.identity);
                item.position = found.position();
            }
            PairReader::new(lua, map)
        });
        for (item, index) in items.iter().zip(first..) {
            match item.position {
                Some(position) => {
                    let value = lua.peek(|lua| reader.value(lua, position));
                    self.result.set(lua, index, value);
                }
                None => self.use_default(lua, index)?,
            }
        }
        Ok(())
    }

    fn use_default(self, lua: &mut Lua, index: i64) -> Result<()> {
        let default = self.default.ok_or(Error::MissingItem(index))?;
        self.result.set(lua, index, default);
        Ok(())
    }
}
