//! `otom.set`: an assignment that evicts even in a strict map, and tells what it replaces.

use super::{Policy, Prepared, Request, commit, prepare};
use crate::error::Result;
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::{Lua, Value};

/// An assignment between its two halves. It must be committed before any Lua code runs, or never.
#[derive(Clone, Copy)]
pub struct Replacement<'a, 's> {
    map: Proxy<'a>,
    change: Change<'a>,
    /// The value that the assignment's key has now.
    pub value_of_key: Option<Value<'s>>,
    /// The key that the assignment's value has now.
    pub key_of_value: Option<Value<'s>>,
}

impl<'a, 's> Replacement<'a, 's> {
    #[inline(always)]
    pub fn prepare(
        lua: &mut Lua<'s>,
        map: Proxy<'a>,
        key: Value<'a>,
        value: Value<'a>,
    ) -> Result<Self> {
        let change = match prepare(lua, map, Request::Assign { key, value }, Policy::Evict)? {
            Prepared::Ready(change) => Some(change),
            Prepared::Refused(_) => None,
        };
        Ok(lua.atomically(|lua| {
            // That policy refuses nothing.
            let change = lua.assured(change);
            let value_of_key = change.key.position().map(|it| values::hold_value(lua, map, it));
            let key_of_value = change
                .value
                .position()
                .map(|it| values::hold(lua, map, map.side(), it, Spelling::AsWritten));
            Self { map, change, value_of_key, key_of_value }
        }))
    }

    #[inline]
    pub fn commit(self, lua: &mut Lua) {
        lua.atomically(|lua| commit(lua, self.map, self.change));
    }
}
