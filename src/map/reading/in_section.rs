//! Reading a map from within a caller's atomic section, in which it cannot change.

use crate::bimap::Cursor;
use crate::map::storage::{Pair, PairReader, Proxy, values};
use crate::sys::Atomic;

pub fn size(lua: &Atomic, map: Proxy) -> usize {
    map.bimap(lua).len()
}

/// The pair that the `cursor` comes to next.
pub fn next_pair<'s>(lua: &mut Atomic<'s>, map: Proxy, cursor: &mut Cursor) -> Option<Pair<'s>> {
    let position = cursor.next(map.bimap(lua))?;
    Some(values::hold_pair(lua, map, position))
}

/// Shows `visit` each pair in order, in a nested scope.
#[inline]
pub fn for_each_pair(lua: &mut Atomic, map: Proxy, mut visit: impl FnMut(&mut Atomic, Pair)) {
    let reader = PairReader::new(lua, map);
    let mut cursor = Cursor::default();
    while let Some(position) = cursor.next(map.bimap(lua)) {
        lua.nested(|lua| {
            let operands = reader.pair(lua, position);
            let pair = Pair { key: lua.hold(operands.key), value: lua.hold(operands.value) };
            visit(lua, pair);
        });
    }
}
