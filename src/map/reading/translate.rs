//! Looks up a whole list: in the side's cache if the map is small and has one, and otherwise in
//! batches, so that the waits for memory overlap.

use crate::bimap::Token;
use crate::error::{Error, Result};
use crate::map::cache;
use crate::map::state::LARGE;
use crate::map::storage::{Anchors, Part, Proxy, values};
use crate::map::token::{self, Spelling};
use crate::sys::{Atomic, Lua, Slot, Table, Type};

/// As many as fit in the stack space that every C function has.
const BATCH: usize = 12;
/// The length of a table with holes, or a `__len`, can be far above what is there.
const MOST_PRESIZED: i64 = 1 << 20;

struct Translation {
    map: Proxy,
    list: Slot,
    len: i64,
    default: Option<Slot>,
    result: Table,
}

/// `[-0, +1]` A list of the partners of the items of `list`.
pub fn push_translation(
    lua: &mut Lua,
    map: Proxy,
    list: Slot,
    default: Option<Slot>,
) -> Result<()> {
    let len = lua.len(list).max(0);
    let presized = len.min(MOST_PRESIZED);
    let result = Table::new(lua, presized as usize, 0);
    let translation = Translation { map, list, len, default, result };
    let is_small = map.len(lua) <= LARGE;
    if is_small && map.peek(lua, |state| state.cache(map.side()).is_none()) {
        cache::count_reads(lua, map, presized as u64);
    }
    let cache = map.push_part(lua, Part::Cache(map.side())).filter(|_| is_small);
    // A list's metamethods may change the map, so such a list goes one item at a time.
    let plain = Table::at(lua, list).filter(|_| !lua.has_metatable(list));
    match plain.zip(cache) {
        Some((list, cache)) => translation.through_cache(lua, list, cache)?,
        None => translation.in_batches(lua, plain)?,
    }
    lua.set_top(result.slot());
    Ok(())
}

impl Translation {
    fn through_cache(&self, lua: &mut Lua, list: Table, cache: Table) -> Result<()> {
        for index in 1..self.len.saturating_add(1) {
            list.push_item(lua, index);
            if cache.get(lua) == Type::NIL {
                lua.copy(self.default.ok_or(Error::MissingItem(index))?, Slot::TOP);
            }
            self.result.set_item(lua, index);
        }
        Ok(())
    }

    fn in_batches(&self, lua: &mut Lua, plain: Option<Table>) -> Result<()> {
        let mut types = [Type::NIL; BATCH];
        let mut done = 0;
        while done < self.len {
            lua.set_top(self.result.slot());
            let count = if plain.is_some() { (self.len - done).min(BATCH as i64) } else { 1 };
            for (at, its_type) in types.iter_mut().enumerate().take(count as usize) {
                let index = done + at as i64 + 1;
                *its_type = match plain {
                    Some(list) => list.push_item(lua, index),
                    None => lua.push_element(self.list, index),
                };
                lua.try_intern(self.item(at));
            }
            lua.atomically(|lua| self.batch(lua, &types[..count as usize], done))?;
            for offset in 0..count {
                self.result.set_item(lua, done + offset + 1);
            }
            done += count;
        }
        Ok(())
    }

    fn item(&self, at: usize) -> Slot {
        self.result.slot().above(at as u8 + 1)
    }

    /// Replaces the items with a scratch value and their translations, the first on top.
    fn batch(&self, lua: &Atomic, types: &[Type], done: i64) -> Result<()> {
        let (map, side) = (self.map, self.map.side());
        let mut tokens = [Token::NONE; BATCH];
        for (at, &its_type) in types.iter().enumerate() {
            tokens[at] = token::identity(lua, self.item(at), its_type);
        }
        let mut positions = [None; BATCH];
        for at in 0..types.len() {
            positions[at] = values::lookup(lua, map, side, self.item(at), tokens[at]).position();
            if positions[at].is_none() && self.default.is_none() {
                return Err(Error::MissingItem(done + at as i64 + 1));
            }
        }

        lua.set_top(self.result.slot());
        let anchors = Anchors::of(lua, map, !side);
        for &position in positions[..types.len()].iter().rev() {
            let Some(position) = position else {
                lua.push_copy_or_nil(self.default);
                continue;
            };
            match anchors.map(|anchors| anchors.push(lua, position)) {
                Some(Type::NIL) => lua.pop(1),
                Some(_) => continue,
                None => {}
            }
            token::push_plain(lua, map.bimap(lua).token(!side, position), Spelling::AsWritten);
        }
        Ok(())
    }
}
