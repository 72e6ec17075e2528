//! Looks up a whole list: in the side's cache if the map is small and has one, and otherwise in
//! batches, so that the waits for memory overlap.

use crate::bimap::Token;
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::state::LARGE;
use crate::map::storage::{Anchors, Part, Proxy, values};
use crate::map::token;
use crate::sys::{Lua, Table, Type, Value};

const BATCH: usize = 12;
/// The length of a table with holes, or a `__len`, can be far above what is there.
const MOST_PRESIZED: i64 = 1 << 20;

#[derive(Clone, Copy)]
struct Translation<'a> {
    map: Proxy<'a>,
    list: Value<'a>,
    default: Option<Value<'a>>,
    result: Table<'a>,
}

/// A list of the partners of the items of `list`.
pub fn translate<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    list: Value,
    default: Option<Value>,
) -> Result<Table<'s>> {
    let len = lua.len(list).max(0);
    let presized = len.min(MOST_PRESIZED);
    let result = Table::new(lua, presized as usize, 0);
    let translation = Translation { map, list, default, result };
    let is_small = map.len(lua) <= LARGE;
    if is_small && map.peek(lua, |state| state.cache(map.side()).is_none()) {
        cache::count_reads(lua, map, presized as u64);
    }
    let cache = map.part(lua, Part::Cache(map.side())).filter(|_| is_small);
    // A list's metamethods may change the map, so such a list goes one item at a time.
    let plain = Table::of(lua, list).filter(|_| Table::metatable_of(lua, list).is_none());
    if let Some((list, cache)) = plain.zip(cache) {
        (1..=len).try_for_each(|index| translation.through_cache(lua, list, cache, index))?;
        return Ok(result);
    }
    let (mut done, most) = (0, if plain.is_some() { BATCH as i64 } else { 1 });
    while done < len {
        let count = most.min(len - done);
        lua.nested(|lua| translation.batch(lua, plain, done + 1, count as usize))?;
        done += count;
    }
    Ok(result)
}

impl Translation<'_> {
    fn through_cache(self, lua: &mut Lua, list: Table, cache: Table, index: i64) -> Result<()> {
        self.result.set_made(lua, index, |lua| match cache.get(lua, list.item(index)) {
            (_, Type::NIL) => self.default_for(lua, index),
            (partner, _) => Ok(partner),
        })
    }

    #[inline(never)]
    fn batch(self, lua: &mut Lua, plain: Option<Table>, first: i64, count: usize) -> Result<()> {
        let (map, index) = (self.map, |at: usize| first + at as i64);
        let mut items = [(self.list, Token::NONE); BATCH];
        for (at, place) in items.iter_mut().enumerate().take(count) {
            let (item, its_type) = match plain {
                Some(list) => list.get(lua, index(at)),
                None => lua.element(self.list, index(at)),
            };
            lua.try_intern(item);
            *place = (item, token::identity(lua, item, its_type));
        }
        let mut positions = [None; BATCH];
        let anchors = lua.atomically(|lua| {
            for (position, &(item, token)) in positions.iter_mut().zip(&items).take(count) {
                *position = values::lookup(lua, map, map.side(), item, token).position();
            }
            Anchors::of(lua, map, !map.side())
        });
        for (at, &position) in positions.iter().enumerate().take(count) {
            self.result.set_made(lua, index(at), |lua| match position {
                Some(position) => {
                    Ok(lua.atomically(|lua| values::partner(lua, map, anchors, position)))
                }
                None => self.default_for(lua, index(at)),
            })?;
        }
        Ok(())
    }

    fn default_for<'s>(self, lua: &mut Lua<'s>, index: i64) -> Result<Value<'s>> {
        Ok(lua.hold(self.default.ok_or(Error::MissingItem(index))?))
    }
}
