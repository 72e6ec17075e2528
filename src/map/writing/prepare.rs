//! The first half of a write, which does all that can fail.

use super::room::{self, Need};
use super::{Conflict, Policy};
use crate::bimap::NoId;
use crate::error::Error;
use crate::map::loops::journal;
use crate::map::storage::{Change, Place, Proxy};
use crate::sys::{Atomic, Lua, Raise, Value};

/// What a caller wants written.
#[derive(Clone, Copy)]
pub enum Request<'a> {
    /// `map[key] = value`. If either is nil, that deletes the pair which has the other.
    Assign { key: Value<'a>, value: Value<'a> },
    /// `map[#map + 1] = value`. A nil value is an error.
    Append { value: Value<'a> },
    /// As `Append`, but the key is the side's next id.
    GiveId { value: Value<'a> },
}

/// It is no enum, nor part of a `Result`, since the compiler would then take the change apart and
/// put it together again in each write.
pub(super) struct Prepared<'a> {
    pub change: Change<'a>,
    /// Why the policy does not allow the change, which must then not be committed.
    pub refusal: Option<Conflict>,
}

/// It raises for a write that no policy allows.
#[inline(always)]
pub(super) fn prepare<'a>(
    lua: &mut Lua,
    map: Proxy,
    request: Request<'a>,
    policy: Policy,
) -> Prepared<'a> {
    request.intern_strings(lua);
    // Making room moves pairs, and may run a finalizer that writes. So the write then starts again.
    loop {
        let change = lua.atomically(
            #[inline(always)]
            |lua| request.look_up(lua, map),
        );
        let verdict = map.peek(lua, |state| policy.judge(state, change));
        let refusal = verdict.unwrap_or_else(|error| error.raise(lua));
        if refusal.is_some() {
            return Prepared { change, refusal };
        }
        // A delete takes no room, and a loop can tell by itself that a pair is deleted.
        if change.is_delete() {
            request.check_may_delete(lua, map, change);
            return Prepared { change, refusal };
        }
        let place = lua.peek(
            #[inline(always)]
            move |lua| change.place(lua, map),
        );
        if place.is_new()
            && lua.atomically(
                #[inline(always)]
                |lua| room::reclaim_position(lua, map, change),
            )
        {
            continue;
        }
        let need = Need::of_assignment(change, place);
        if !need.is_met(lua, map) {
            room::provide(lua, map, need).unwrap_or_else(|error| error.raise(lua));
            continue;
        }
        if place == Place::AboveLastItem {
            lua.atomically(move |lua| room::append_vacancy(lua, map, change.key.token));
            continue;
        }
        journal::note_displaced(lua, map, change);
        return Prepared { change, refusal };
    }
}

impl<'a> Request<'a> {
    pub(super) fn value(self) -> Value<'a> {
        match self {
            Self::Assign { value, .. } | Self::Append { value } | Self::GiveId { value } => value,
        }
    }

    /// A map stores a short string by its address, so the string must be interned. A delete stores
    /// nothing, and so goes on even if there is no memory for that.
    #[inline]
    fn intern_strings(self, lua: &mut Lua) {
        match self {
            Self::Append { value } | Self::GiveId { value } => lua.intern(value),
            Self::Assign { key, value } => {
                intern_half(lua, key, value);
                intern_half(lua, value, key);
            }
        }
    }

    /// Only an assignment may delete. Any other change has no key if no integer is left for it.
    #[inline(always)]
    fn check_may_delete(self, lua: &mut Lua, map: Proxy, change: Change) {
        let error = match self {
            Self::Assign { .. } => return,
            _ if change.value.token.is_none() => Error::Misuse("nil is appended"),
            Self::Append { .. } => Error::NoNextIndex,
            Self::GiveId { .. } => why_no_id(lua, map),
        };
        error.raise(lua)
    }

    #[inline]
    fn look_up(self, lua: &mut Atomic, map: Proxy) -> Change<'a> {
        match self {
            Self::Assign { key, value } => Change::assigning(lua, map, key, value),
            Self::Append { value } => {
                let index = map.bimap(lua).border(map.side()).checked_add(1);
                Change::numbering(lua, map, index, value)
            }
            Self::GiveId { value } => {
                let id = map.bimap(lua).id_to_give(map.side()).ok();
                Change::numbering(lua, map, id, value)
            }
        }
    }
}

#[cold]
fn why_no_id(lua: &mut Lua, map: Proxy) -> Error {
    match map.peek(lua, |state| state.bimap().id_to_give(map.side())) {
        Err(NoId::NotNumbered) => Error::NotNumbered,
        _ => Error::NoNextIndex,
    }
}

#[inline]
fn intern_half(lua: &mut Lua, half: Value, other_half: Value) {
    if !lua.is_uninterned_short_string(half) {
        return;
    }
    if lua.is_nil(other_half) { lua.intern_if_possible(half) } else { lua.intern(half) }
}
