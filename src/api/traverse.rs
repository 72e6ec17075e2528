//! `pairs(m)` and its iterator.

use super::arguments;
use crate::bimap::{Cursor, Span, Token};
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
        let span = match identity(lua, CONTROL, lua.type_of(CONTROL)) {
            None => map.bimap(lua).span_from(0),
            Some(key) => match map.bimap(lua).current_span(cursor, key) {
                Some(span) => span,
                None => span_after(lua, map, cursor, key)?,
            },
        };
        let next = map.change(lua, |state| state.bimap.advance(map.side(), span));
        if let Some(traversal) = traversal {
            traversal.set_cursor(next.map_or(Cursor::NEW, |(_, cursor)| cursor));
        }
        let Some((position, _)) = next else {
            lua.push_nil();
            return Ok(Returns(1));
        };
        map.push_last(lua, map.side(), position, Spelling::AsKey);
        map.push(lua, !map.side(), position, Spelling::AsWritten);
        Ok(Returns(2))
    }
}

#[inline(always)]
fn span_after(lua: &Atomic, map: Proxy, cursor: Cursor, key: Token) -> Result<Span> {
    let key = map.locate(lua, map.side(), CONTROL, key);
    map.bimap(lua).span_after(cursor, map.side(), key.token, key.position).ok_or(Error::UnknownKey)
}
