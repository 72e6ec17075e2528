//! `otom.translate`. It works in batches, so that the cache misses of a large map overlap.

use super::arguments;
use crate::error::{Error, Result};
use crate::map::{Spelling, identity};
use crate::sys::{Atomic, Lua, Proxy, Returns, Slot, Table, Type};

const LIST: Slot = Slot::at(2);
const DEFAULT: Slot = Slot::at(3);
const RESULT: Slot = Slot::at(4);

/// As many as fit in the stack space that every C function has.
const BATCH: usize = 12;
/// The length of a table with holes, or a `__len`, can be far above what is there.
const MOST_PRESIZED: i64 = 1 << 20;

pub fn translate(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::proxy(lua, Slot::at(1))?;
    let table = Table::at(lua, LIST);
    if table.is_none()
        && !(lua.has_metafield(LIST, c"__index") && lua.has_metafield(LIST, c"__len"))
    {
        return Err(Error::wrong_type(LIST, "table"));
    }
    lua.set_top(DEFAULT);
    let len = lua.len(LIST).max(0);
    let result = Table::new(lua, len.min(MOST_PRESIZED) as usize, 0);
    let plain = table.filter(|_| !lua.has_metatable(LIST));

    let mut types = [Type::NIL; BATCH];
    let mut done = 0;
    while done < len {
        // A list's metamethods may change the map, so such a list goes one item at a time.
        let count = if plain.is_some() { (len - done).min(BATCH as i64) } else { 1 };
        for (its_type, index) in types.iter_mut().zip(done + 1..=done + count) {
            *its_type = match plain {
                Some(list) => list.push_item(lua, index),
                None => lua.push_element(LIST, index),
            };
        }
        lua.atomically(|lua| translate_batch(lua, map, &types[..count as usize], done))?;
        for offset in 0..count {
            result.set_item(lua, done + offset + 1);
        }
        lua.set_top(RESULT);
        done += count;
    }
    Ok(Returns(1))
}

/// Replaces the items above `RESULT` with a scratch value and their translations, the first on top.
fn translate_batch(lua: &Atomic, map: Proxy, types: &[Type], done: i64) -> Result<()> {
    let slot = |at: usize| RESULT.above(at as u8 + 1);
    let mut tokens = [None; BATCH];
    for (at, &its_type) in types.iter().enumerate() {
        tokens[at] = identity(lua, slot(at), its_type);
    }
    let mut positions = [None; BATCH];
    for at in 0..types.len() {
        positions[at] =
            tokens[at].and_then(|token| map.locate(lua, map.side(), slot(at), token).position);
        if positions[at].is_none() && lua.type_of(DEFAULT) == Type::NIL {
            return Err(Error::MissingItem(done + at as i64 + 1));
        }
    }

    lua.set_top(RESULT);
    let values = map.push_column(lua, !map.side());
    for position in positions[..types.len()].iter().rev() {
        match *position {
            Some(position) => values.push(lua, position, Spelling::AsWritten),
            None => lua.push_copy(DEFAULT),
        }
    }
    Ok(())
}
