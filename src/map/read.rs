//! Finding Lua values in a map, and pushing them back.
//!
//! A slot that is looked up must not be relative to the top, nor hold a stray string that has an
//! interned twin. A function named `leave_` pushes its results over scratch values, which saves
//! calls where the C function ends anyway.

use super::anchors::Anchors;
use super::proxy::Proxy;
use super::token::{self, Spelling, is_object};
use crate::bimap::{Lookup, Position, Side, Token};
use crate::error::Result;
use crate::sys::{Atomic, Lua, Slot, Table, Type};

/// Looks up the value in `slot`, given its [`identity`](token::identity).
#[inline(always)]
pub fn lookup(lua: &Atomic, map: Proxy, side: Side, slot: Slot, token: Token) -> Lookup {
    let lookup = map.bimap(lua).lookup(side, token);
    // The length is checked last, so that a hit never touches the string's memory.
    if !lookup.is_present() && token::is_long_string(lua, slot, token) {
        return lookup_long_string(lua, map, side, slot);
    }
    lookup
}

#[inline(always)]
fn lookup_long_string(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Lookup {
    let digest = token::digest(lua, slot, map.bimap(lua).seed());
    map.bimap(lua).lookup_digest(side, digest, move |position| {
        Anchors::under(lua, map, side, 0).push(lua, position);
        let is_equal = lua.raw_equal(Slot::TOP, slot);
        lua.pop(2);
        is_equal
    })
}

pub fn lookup_any(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Lookup {
    lookup(lua, map, side, slot, token::identity(lua, slot, lua.type_of(slot)))
}

/// The pair that has the value in `slot` on `side`.
pub fn find(lua: &Atomic, map: Proxy, side: Side, slot: Slot) -> Option<Position> {
    lookup(lua, map, side, slot, token::identity(lua, slot, lua.type_of(slot))).position()
}

/// `[-0, +(1..3)]` Leaves `map[key]`.
#[inline(always)]
pub fn leave_partner(lua: &Atomic, map: Proxy, key: Slot) {
    let token = token::identity(lua, key, lua.type_of(key));
    let Some(position) = lookup(lua, map, map.side(), key, token).position() else {
        return lua.push_nil();
    };
    let side = !map.side();
    // Trying the anchor first spares a cache miss on the pair.
    if !map.state(lua).anchored[side]
        || Anchors::under(lua, map, side, 0).push(lua, position) == Type::NIL
    {
        token::push_plain(lua, map.bimap(lua).token(side, position), Spelling::AsWritten);
    }
}

/// `[-0, +(1|2)]` Leaves one side of a pair, and tells whether a scratch value lies under it.
#[inline]
pub fn leave(lua: &Atomic, map: Proxy, side: Side, position: Position, spelling: Spelling) -> bool {
    let token = map.bimap(lua).token(side, position);
    if is_object(token) {
        Anchors::under(lua, map, side, 0).push(lua, position);
    } else {
        token::push_plain(lua, token, spelling);
    }
    is_object(token)
}

/// `[-0, +(2..4)]` Leaves the key and the value of a pair.
#[inline(always)]
pub fn leave_pair(lua: &Atomic, map: Proxy, position: Position, key_spelling: Spelling) {
    let side = map.side();
    let [key, value] = [side, !side].map(|side| map.bimap(lua).token(side, position));
    let values =
        is_object(value).then(|| Anchors::under(lua, map, !side, 1 + u8::from(is_object(key))));
    if is_object(key) {
        Anchors::under(lua, map, side, 0).push(lua, position);
    } else {
        token::push_plain(lua, key, key_spelling);
    }
    match values {
        Some(values) => _ = values.push(lua, position),
        None => token::push_plain(lua, value, Spelling::AsWritten),
    }
}

/// `[-0, +1]` Pushes one side of a pair.
pub fn push(lua: &Atomic, map: Proxy, side: Side, position: Position, spelling: Spelling) {
    lua.drop_under_top(leave(lua, map, side, position, spelling).into());
}

/// `[-0, +(2|0)]` Pushes the key and value, as written, of the first pair at or after `from`.
fn push_next_pair(lua: &Atomic, map: Proxy, from: Position) -> Option<Position> {
    let position = map.bimap(lua).next_live(from)?;
    push(lua, map, map.side(), position, Spelling::AsWritten);
    push(lua, map, !map.side(), position, Spelling::AsWritten);
    Some(position)
}

/// Calls `visit` with each pair in order, as the slots of its key and value, until it returns
/// false. Whatever `visit` leaves on the stack is dropped, unless it fails.
pub fn all_pairs(
    lua: &mut Atomic,
    map: Proxy,
    mut visit: impl FnMut(&mut Atomic, Position, [Slot; 2]) -> Result<bool>,
) -> Result<bool> {
    let below = lua.top();
    let mut from = 0;
    while let Some(position) = push_next_pair(lua, map, from) {
        let goes_on = visit(lua, position, [below.above(1), below.above(2)])?;
        lua.set_top(below);
        if !goes_on {
            return Ok(false);
        }
        from = position + 1;
    }
    Ok(true)
}

/// As [`all_pairs`], for a `visit` that may raise, but must run no Lua code.
pub fn for_each_pair(
    lua: &mut Lua,
    map: Proxy,
    mut visit: impl FnMut(&mut Lua, Position, [Slot; 2]),
) {
    let below = lua.top();
    let mut from = 0;
    while let Some(position) = lua.atomically(|lua| push_next_pair(lua, map, from)) {
        visit(lua, position, [below.above(1), below.above(2)]);
        lua.set_top(below);
        from = position + 1;
    }
}

/// `[-0, +1]` A plain table of the map's pairs. No Lua code runs once it has begun to fill.
pub fn push_table(lua: &mut Lua, map: Proxy) -> Table {
    let (sequence, others) = lua.atomically(|lua| table_sizes(lua, map));
    let table = Table::new(lua, sequence, others);
    for_each_pair(lua, map, |lua, _, _| table.set(lua));
    table
}

/// As Lua would, it gives small integers an array if they fill half of it.
fn table_sizes(lua: &Atomic, map: Proxy) -> (usize, usize) {
    let bimap = map.bimap(lua);
    let (count, highest) = bimap
        .positions()
        .filter_map(|position| {
            usize::try_from(bimap.token(map.side(), position).as_integer()?).ok()
        })
        .filter(|&key| key > 0 && key / 2 <= bimap.len())
        .fold((0, 0), |(count, highest), key| (count + 1, key.max(highest)));
    if highest <= 2 * count { (highest, bimap.len() - count) } else { (0, bimap.len()) }
}
