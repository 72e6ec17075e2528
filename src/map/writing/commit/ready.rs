//! The write of one pair: in one step, or with a pause between its two halves.

use super::commit;
use super::rotation::{note_moves, ring_of_items, rotate};
use crate::error::{Error, ValueError};
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::Spelling;
use crate::map::writing::prepare::{Prepared, prepare};
use crate::map::writing::{Conflict, Policy, Request};
use crate::sys::{Lua, Raise, Scope, Value};

/// How a write has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Written,
    /// The policy did not allow the write, and nothing has changed.
    Refused(Conflict),
}

/// It raises for a write that no policy allows.
#[inline(always)]
pub fn write(lua: &mut Lua, map: Proxy, request: Request, policy: Policy) -> Outcome {
    let Prepared { change, refusal } = prepare(lua, map, request, policy);
    if let Some(conflict) = refusal {
        return Outcome::Refused(conflict);
    }
    Ready { lua, map, change }.commit();
    Outcome::Written
}

/// A write between its two halves. It borrows the scope, so that no Lua code can run and make it
/// out of date. Committing uses it up, and dropping it leaves the pairs as they are.
#[must_use = "nothing is written until the write is committed"]
pub struct Ready<'a, 's> {
    lua: &'a mut Lua<'s>,
    map: Proxy<'a>,
    change: Change<'a>,
}

/// What a write is about to replace.
#[derive(Clone, Copy)]
pub struct Replaced<'s> {
    /// The value that the write's key has now.
    pub value_of_key: Option<Value<'s>>,
    /// The key that the write's value has now.
    pub key_of_value: Option<Value<'s>>,
}

/// The error for an index at which a list can take no item.
pub struct OutOfBounds;

impl<'a, 's> Ready<'a, 's> {
    /// Takes the first half of a write. It raises if the policy refuses the write.
    #[inline(always)]
    pub fn prepare(
        lua: &'a mut Lua<'s>,
        map: Proxy<'a>,
        request: Request<'a>,
        policy: Policy,
    ) -> Self {
        let Prepared { change, refusal } = prepare(lua, map, request, policy);
        if let Some(conflict) = refusal {
            raise_value_taken(lua, map, request.value(), conflict);
        }
        Self { lua, map, change }
    }

    /// The scope, for a look at values. It cannot run Lua code.
    pub fn scope(&self) -> &Scope<'s> {
        self.lua
    }

    #[inline]
    pub fn replaced(&mut self) -> Replaced<'s> {
        let Self { map, change, .. } = *self;
        self.lua.atomically(|lua| {
            let value_of_key = change.key.position().map(|it| values::hold_value(lua, map, it));
            let key_of_value = change
                .value
                .position()
                .map(|it| values::hold(lua, map, map.side(), it, Spelling::AsWritten));
            Replaced { value_of_key, key_of_value }
        })
    }

    #[inline(always)]
    pub fn commit(self) {
        let Self { lua, map, change } = self;
        lua.atomically(
            #[inline(always)]
            |lua| commit(lua, map, change),
        );
    }

    /// Commits an append, and in the same step moves the new item down to `index`. It raises if a
    /// key from there on is absent.
    pub(in crate::map) fn commit_at(self, index: i64) -> Result<(), OutOfBounds> {
        let Self { lua, map, change } = self;
        let last = map.border(lua);
        let new_key = change.key.token.as_integer();
        if new_key == Some(index) {
            Self { lua, map, change }.commit();
            return Ok(());
        }
        if index < 1 || index > last {
            return Err(OutOfBounds);
        }
        let later_items = ring_of_items(lua, map, index, last);
        note_moves(lua, map, later_items);
        lua.atomically(|lua| {
            let is_append = change.target().is_none() && new_key == Some(last + 1);
            let new_position = lua.assured(is_append.then_some(change.destination(lua, map)));
            commit(lua, map, change);
            let with_new_item = later_items.extended(index, new_position);
            rotate(lua, map, with_new_item.reversed());
        });
        Ok(())
    }
}

/// Raises the error for a write that was refused since another key has its `value`.
#[cold]
fn raise_value_taken(lua: &mut Lua, map: Proxy, value: Value, conflict: Conflict) -> ! {
    let Some(position) = conflict.pair_with_value() else {
        Error::Misuse("only `write` reports a key that is taken").raise(lua)
    };
    let key = lua.atomically(|lua| values::hold_key(lua, map, position));
    ValueError::Taken { value, key }.raise(lua)
}
