//! `pairs(m)` and its iterator.

use super::arguments;
use crate::bimap::{Cursor, Position, Token};
use crate::error::{Error, Result};
use crate::map::{Spelling, identity};
use crate::sys::{Atomic, Lua, Proxy, Returns, Slot, Step, Traversal};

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
    fn step(lua: &mut Atomic, traversal: Option<Traversal>) -> Result<Returns> {
        // Like `next`, the iterator works on any map, though without the help of its cursor.
        let (map, cursor) = match traversal {
            Some(traversal) => (traversal.proxy(), traversal.cursor()),
            None => (arguments::proxy(lua, MAP)?, Cursor::NEW),
        };
        let from = match identity(lua, CONTROL, lua.type_of(CONTROL)) {
            None => 0,
            Some(key) => match map.bimap(lua).position_of_cursor(cursor, key) {
                Some(position) => position + 1,
                None => resume_point(lua, map, cursor, key)? + 1,
            },
        };
        let Some(position) = map.bimap(lua).next_live(from) else {
            lua.push_nil();
            return Ok(Returns(1));
        };
        if let Some(traversal) = traversal {
            traversal.set_cursor(map.bimap(lua).cursor_at(map.side(), position));
        }
        map.push_last(lua, map.side(), position, Spelling::AsKey);
        map.push(lua, !map.side(), position, Spelling::AsWritten);
        Ok(Returns(2))
    }
}

#[inline(always)]
fn resume_point(lua: &Atomic, map: Proxy, cursor: Cursor, key: Token) -> Result<Position> {
    let key = map.locate(lua, map.side(), CONTROL, key);
    map.bimap(lua)
        .resume_point(cursor, map.side(), key.token, key.position)
        .ok_or(Error::UnknownKey)
}
