//! `otom.set`: an assignment that evicts even in a strict map, and tells what it has replaced.

use super::{Policy, Prepared, Request, commit, prepare};
use crate::error::Result;
use crate::map::storage::{Change, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::{Atomic, Lua, Value};

/// What the key and the value of an assignment were paired with before it.
#[derive(Clone, Copy)]
pub struct Former<'s> {
    pub value_of_key: Option<Value<'s>>,
    pub key_of_value: Option<Value<'s>>,
}

pub fn replace<'s>(lua: &mut Lua<'s>, map: Proxy, key: Value, value: Value) -> Result<Former<'s>> {
    let change = prepare_to_evict(lua, map, key, value)?;
    let former = lua.atomically(|lua| Former::of(lua, map, change));
    lua.atomically(|lua| commit(lua, map, change));
    Ok(former)
}

/// As [`replace`], but it writes only if `is_expected` says yes to what would be replaced. It gives
/// `None` otherwise.
pub fn replace_if_former_is<'s>(
    lua: &mut Lua<'s>,
    map: Proxy,
    key: Value,
    value: Value,
    is_expected: impl FnOnce(&Atomic, Former) -> bool,
) -> Result<Option<Former<'s>>> {
    let change = prepare_to_evict(lua, map, key, value)?;
    let former = lua.atomically(|lua| Former::of(lua, map, change));
    if !lua.peek(|lua| is_expected(lua, former)) {
        return Ok(None);
    }
    lua.atomically(|lua| commit(lua, map, change));
    Ok(Some(former))
}

#[inline(always)]
fn prepare_to_evict<'a>(
    lua: &mut Lua,
    map: Proxy,
    key: Value<'a>,
    value: Value<'a>,
) -> Result<Change<'a>> {
    let change = match prepare(lua, map, Request::Assign { key, value }, Policy::Evict)? {
        Prepared::Ready(change) => Some(change),
        Prepared::Refused(_) => None,
    };
    // This policy refuses nothing.
    Ok(lua.peek(|lua| lua.assured(change)))
}

impl<'s> Former<'s> {
    #[inline]
    fn of(lua: &mut Atomic<'s>, map: Proxy, change: Change) -> Self {
        let mut former = Self { value_of_key: None, key_of_value: None };
        if let Some(position) = change.key.position() {
            former.value_of_key = Some(values::hold_value(lua, map, position));
        }
        if let Some(position) = change.value.position() {
            let key = values::hold(lua, map, map.side(), position, Spelling::AsWritten);
            former.key_of_value = Some(key);
        }
        former
    }
}
