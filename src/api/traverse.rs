//! `pairs(m)` and its iterator.

use super::arguments;
use crate::bimap::{Cursor, Position};
use crate::error::{Error, Result};
use crate::map::{Spelling, identity};
use crate::sys::{Lua, Proxy, Returns, Slot, Step, Traversal};

const MAP: Slot = Slot::at(1);
const CONTROL: Slot = Slot::at(2);

pub fn pairs(lua: &mut Lua) -> Result<Returns> {
    arguments::receiver(lua)?.push_iterator::<Next>(lua);
    lua.push_copy(MAP);
    lua.push_nil();
    Ok(Returns(3))
}

struct Next;

impl Step for Next {
    #[inline(always)]
    fn step(lua: &mut Lua, traversal: Option<Traversal>) -> Result<Returns> {
        // Like `next`, the iterator works on any map, though without the help of its cursor.
        let (map, cursor) = match traversal {
            Some(traversal) => (traversal.proxy(), traversal.cursor()),
            None => (arguments::proxy(lua, MAP)?, Cursor::NEW),
        };
        let from = match identity(lua, CONTROL, lua.type_of(CONTROL)) {
            None => 0,
            Some(key) => {
                match map.read(lua, |state| state.bimap.position_of_cursor(cursor, key))? {
                    Some(position) => position + 1,
                    None => resume_point(lua, map, cursor)? + 1,
                }
            }
        };
        let Some(position) = map.next_position(lua, from)? else {
            lua.push_nil();
            return Ok(Returns(1));
        };
        if let Some(traversal) = traversal {
            traversal
                .set_cursor(map.read(lua, |state| state.bimap.cursor_at(map.side(), position))?);
        }
        map.push_last(lua, map.side(), position, Spelling::AsKey)?;
        map.push(lua, !map.side(), position, Spelling::AsWritten)?;
        Ok(Returns(2))
    }
}

#[inline(never)]
fn resume_point(lua: &Lua, map: Proxy, cursor: Cursor) -> Result<Position> {
    let key = map.operand(lua, CONTROL).ok().flatten().ok_or(Error::UnknownKey)?;
    let holder = map.find_operand(lua, map.side(), key)?;
    map.read(lua, |state| state.bimap.resume_point(cursor, map.side(), key.token, holder))?
        .ok_or(Error::UnknownKey)
}
