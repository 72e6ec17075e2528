//! A write that has been looked up, and not yet made.

use super::proxy::{Proxy, State};
use super::read;
use super::token::{self, is_nan, is_nil};
use crate::bimap::{Lookup, Position, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Lua, Slot};

/// `map[key] = value`, where either may be nil. It holds until the map next changes.
#[derive(Clone, Copy)]
pub struct Change {
    pub key: Lookup,
    pub value: Lookup,
    pub key_slot: Slot,
    pub value_slot: Slot,
}

impl Change {
    /// Readies the operands for [`Change::of`]. A delete stores neither, so it never lacks memory.
    #[inline]
    pub fn intern(lua: &mut Lua, key: Slot, value: Slot) {
        let is_done = lua.try_intern(key) & lua.try_intern(value);
        if !is_done && !lua.type_of(key).is_nil() && !lua.type_of(value).is_nil() {
            lua.intern(key);
            lua.intern(value);
        }
    }

    #[inline(always)]
    pub fn of(lua: &Atomic, map: Proxy, key_slot: Slot, value_slot: Slot) -> Self {
        let (side, bimap) = (map.side(), map.bimap(lua));
        let key = token::storable(lua, key_slot, !map.state(lua).anchored[side]);
        let value = token::storable(lua, value_slot, !map.state(lua).anchored[!side]);
        // With no call between them, the cache misses of the two lookups overlap.
        let key = bimap.lookup(side, key);
        let value = if is_nil(value) { Lookup::absent(value) } else { bimap.lookup(!side, value) };
        let key = read::or_by_content(lua, map, side, key_slot, key);
        let value = read::or_by_content(lua, map, !side, value_slot, value);
        Self { key, value, key_slot, value_slot }
    }

    #[inline]
    pub fn check(self, state: &State) -> Result<()> {
        state.check_writable()?;
        if is_nan(self.key.token) || is_nan(self.value.token) { Err(Error::Nan) } else { Ok(()) }
    }

    /// The same change, as made through the other proxy.
    pub fn inverse(self) -> Self {
        let Self { key, value, key_slot, value_slot } = self;
        Self { key: value, value: key, key_slot: value_slot, value_slot: key_slot }
    }

    pub fn is_removal(self) -> bool {
        is_nil(self.key.token) || is_nil(self.value.token)
    }

    /// The pair that a removal is of.
    pub fn removed(self) -> Option<Position> {
        self.key.position().or(self.value.position())
    }

    /// Whether neither key nor value is in the map.
    pub fn is_new(self) -> bool {
        !self.key.is_present() && !self.value.is_present()
    }

    /// The keys that an assignment through `side` takes out of the map, by side and position.
    pub fn displaced(self, side: Side) -> [(Side, Option<Position>); 2] {
        let unless_same =
            |lookup: Lookup| lookup.position().filter(|_| !self.key.agrees_with(self.value));
        [(side, unless_same(self.value)), (!side, unless_same(self.key))]
    }
}
