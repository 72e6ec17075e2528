//! `move`, `insert` and `remove`, which check their indexes and shift the items of a list. `insert`
//! first appends its value, and `remove` afterwards deletes the last pair.
//!
//! Invariant: as for any write, all that can fail comes before the first change.

use super::storage::Proxy;
use super::writing::{self, OutOfBounds, Policy, Ready, Request};
use crate::error::{ArgumentError, Result};
use crate::sys::{Argument, Lua, Value};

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

/// Puts the item at `from` at `to`, and shifts the items between them by one.
pub fn move_item(lua: &mut Lua, map: Proxy, from: ListIndex, to: ListIndex) -> Result<()> {
    map.check_writable(lua)?;
    let last = map.border(lua);
    from.check_bounds(lua, last);
    to.check_bounds(lua, last);
    writing::move_value(lua, map, from.number, to.number)
}

/// Puts `value` at `index`, or else at the end.
pub fn insert(lua: &mut Lua, map: Proxy, index: Option<ListIndex>, value: Value) -> Result<()> {
    let request = Request::Append { value };
    let append = Ready::prepare(lua, map, request, Policy::OnlyNewValue);
    let Some(index) = index else {
        append.commit();
        return Ok(());
    };
    match append.commit_at(index.number) {
        Ok(()) => Ok(()),
        Err(OutOfBounds) => ArgumentError::OutOfBounds.raise(lua, index.argument),
    }
}

/// Takes out the item at `index`, or else the last item if there is one, and gives it. If the
/// key that this frees is the last id given, it can be given again, so that the list stays whole.
pub fn remove<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    index: Option<ListIndex>,
) -> Result<Option<Value<'s>>> {
    map.check_writable(lua)?;
    let last = map.border(lua);
    let last_key = lua.hold(last);
    if let Some(index) = index {
        index.check_bounds(lua, last);
        if index.number < last {
            // The scope is nested so that the delete needs no more stack than the move did. Asking
            // for more could raise, after the items have moved.
            lua.nested(|lua| writing::move_value(lua, map, index.number, last))?;
        }
    }
    if last == 0 {
        return Ok(None);
    }
    // After the delete, this step might need more stack, and so raise. Before it, it asks for all
    // that the delete needs.
    map.change_state(lua, |state| state.take_back_id(map.side(), last));
    writing::delete(lua, map, last_key)
}
