//! `swap`, `move`, `insert` and `remove`. Each is a rotation of values among keys, as
//! `bimap/ring.rs` describes it. `insert` first appends its value, and `remove` afterwards deletes
//! the last pair.
//!
//! Invariant: as for any write, all that can fail comes before the first change.

mod rotation;

use rotation::{note_moves, rotate};

use super::storage::{Proxy, finding, values};
use super::token;
use super::writing::{self, Policy, Prepared, Request, raise_value_taken};
use crate::bimap::{AbsentKey, Position, Ring};
use crate::error::{ArgumentError, Error, Result, ValueError};
use crate::sys::{Argument, Lua, Typed, Value};

/// An index into a list, with the argument that is to blame if it is out of bounds.
#[derive(Clone, Copy)]
pub struct ListIndex<'a> {
    pub number: i64,
    pub argument: Argument<'a>,
}

impl ListIndex<'_> {
    /// Raises unless the index is from 1 to `highest`.
    fn check_bounds(self, lua: &mut Lua, highest: i64) {
        if self.number < 1 || self.number > highest {
            ArgumentError::OutOfBounds.raise(lua, self.argument);
        }
    }
}

#[inline]
pub fn swap(lua: &mut Lua, map: Proxy, one_key: Value, other_key: Value) -> Result<()> {
    lua.intern_if_possible(one_key);
    lua.intern_if_possible(other_key);
    map.check_writable(lua)?;
    let one = position_of_key(lua, map, one_key);
    let other = position_of_key(lua, map, other_key);
    let ring = Ring::of_two(map.side(), one, other);
    note_moves(lua, map, ring);
    lua.atomically(|lua| rotate(lua, map, ring));
    Ok(())
}

/// Raises if the key is absent.
#[inline(always)]
fn position_of_key(lua: &mut Lua, map: Proxy, key: Value) -> Position {
    match lua.atomically(|lua| finding::lookup(lua, map, map.side(), key).position()) {
        Some(position) => position,
        None => ValueError::AbsentKey(key).raise(lua),
    }
}

/// Puts the item at `from` at `to`, and shifts the items between them by one.
pub fn move_item(lua: &mut Lua, map: Proxy, from: ListIndex, to: ListIndex) -> Result<()> {
    map.check_writable(lua)?;
    let last = map.border(lua);
    from.check_bounds(lua, last);
    to.check_bounds(lua, last);
    // A rotation carries the value of the ring's first member to its last.
    let ring = if from.number <= to.number {
        ring_of_items(lua, map, from.number, to.number)
    } else {
        ring_of_items(lua, map, to.number, from.number).reversed()
    };
    note_moves(lua, map, ring);
    lua.atomically(|lua| rotate(lua, map, ring));
    Ok(())
}

/// Puts `value`, which is not nil, at `index`, or else at the end.
pub fn insert(lua: &mut Lua, map: Proxy, index: Option<ListIndex>, value: Typed) -> Result<()> {
    // The write checks these two as well, but their errors must come before that of the index.
    map.check_writable(lua)?;
    if token::is_nan_value(lua, value) {
        return Err(Error::Nan);
    }
    check_index_to_insert_at(lua, map, index)?;
    let prepared =
        writing::prepare(lua, map, Request::Append { value: value.value }, Policy::OnlyNewValue)?;
    // Making room may have run a finalizer that has shortened the list.
    check_index_to_insert_at(lua, map, index)?;
    let change = match prepared {
        Prepared::Ready(change) => change,
        Prepared::Refused(conflict) => raise_value_taken(lua, map, value.value, conflict),
    };

    let last = map.border(lua);
    let first = match index {
        Some(index) if index.number <= last => index.number,
        _ => {
            lua.atomically(|lua| writing::commit(lua, map, change));
            return Ok(());
        }
    };
    let later_items = ring_of_items(lua, map, first, last);
    note_moves(lua, map, later_items);
    lua.atomically(|lua| {
        let new_position = map.bimap(lua).end();
        writing::commit(lua, map, change);
        let with_new_item = later_items.extended(first, new_position);
        rotate(lua, map, with_new_item.reversed());
    });
    Ok(())
}

fn check_index_to_insert_at(lua: &mut Lua, map: Proxy, index: Option<ListIndex>) -> Result<()> {
    let after_last = map.border(lua).checked_add(1).ok_or(Error::NoNextIndex)?;
    if let Some(index) = index {
        index.check_bounds(lua, after_last);
    }
    Ok(())
}

/// Takes out the item at `index`, or else the last item if there is one, and gives it.
pub fn remove<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    index: Option<ListIndex>,
) -> Result<Option<Value<'s>>> {
    map.check_writable(lua)?;
    let last = map.border(lua);
    let mut shifted_items = None;
    if let Some(index) = index {
        index.check_bounds(lua, last);
        if index.number < last {
            let ring = ring_of_items(lua, map, index.number, last);
            note_moves(lua, map, ring);
            shifted_items = Some(ring);
        }
    }
    if last == 0 {
        return Ok(None);
    }
    let item = lua.atomically(|lua| {
        if let Some(ring) = shifted_items {
            rotate(lua, map, ring);
        }
        let position = lua.assured(map.bimap(lua).position_of_integer(map.side(), last));
        let item = values::hold_value(lua, map, position);
        writing::delete(lua, map, position);
        item
    });
    Ok(Some(item))
}

/// The ring of the keys from `low` to `high`. It raises if one of them is absent.
fn ring_of_items(lua: &mut Lua, map: Proxy, low: i64, high: i64) -> Ring {
    match map.peek(lua, |state| Ring::of_keys(state.bimap(), map.side(), low, high)) {
        Ok(ring) => ring,
        Err(AbsentKey(key)) => {
            let key = lua.hold(key);
            ValueError::AbsentKey(key).raise(lua)
        }
    }
}
