//! Who keeps a journal alive. Its loops own it and the map holds it weakly, so it dies with them.
//!
//! The map holds it as a key, since Lua clears a weak value even when a finalizer can still reach
//! it.

use super::Journal;
use crate::bimap::Side;
use crate::map::state::LoopStart;
use crate::map::storage::{Part, Proxy};
use crate::sys::{Atomic, Key, Lua, Operand, Table, Variable};

/// In the registry, the metatable of the holders.
static WEAK_KEYS: Key = Key::new();

pub fn register_metatable(lua: &mut Lua) {
    let (metatable, mode) = (Table::new(lua, 0, 1), lua.string("k"));
    metatable.set_field(lua, "__mode", mode);
    WEAK_KEYS.register(lua, metatable);
}

impl<'s> Journal<'s> {
    /// The journal of `side`. If the collector has taken it, then its loops are gone too.
    pub(super) fn of(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Option<Self> {
        let holder = map.facing(lua, side).part(lua, Part::JournalHolder)?;
        let journal = holder.first_key(lua).and_then(|key| Table::of(lua, key));
        if journal.is_none() {
            retire(lua, map, side);
        }
        journal.map(Self)
    }

    pub fn owned_by(lua: &mut Atomic<'s>, owner: Variable) -> Option<Self> {
        let journal = lua.hold(owner);
        Table::of(lua, journal).map(Self)
    }
}

/// As the state's method of this name, but it looks whether the loops have been collected.
pub fn has_open_loop(lua: &mut Atomic, map: Proxy) -> bool {
    Side::BOTH.into_iter().any(|side| {
        map.state(lua).loops(side).is_open()
            && lua.nested(|lua| Journal::of(lua, map, side).is_some())
    })
}

/// Stops taking notes in the journal of `side`. Its loops will visit only keys that it names.
pub fn retire(lua: &mut Atomic, map: Proxy, side: Side) {
    lua.nested(|lua| map.facing(lua, side).set_part(lua, Part::JournalHolder, None));
    map.change(lua, |state| state.loops_mut(side).retire());
}

/// Gives the proxy's side a journal, unless a finalizer is first. It must be joined before the
/// next allocation.
pub fn create(lua: &mut Lua, map: Proxy) {
    lua.nested(|lua| {
        let (journal, holder) = (Table::new(lua, 0, 0), Table::new(lua, 0, 1));
        if let Some(weak_keys) = WEAK_KEYS.registered_table(lua) {
            holder.set_metatable(lua, weak_keys);
        }
        holder.set(lua, journal, true);
        lua.atomically(|lua| {
            if Journal::of(lua, map, map.side()).is_none() {
                map.set_part(lua, Part::JournalHolder, Some(holder));
            }
        });
    });
}

/// Enters a loop over the proxy's side, and puts the journal in `owner`. `None` if there is none.
pub fn join(lua: &mut Atomic, map: Proxy, owner: Variable) -> Option<LoopStart> {
    let end = map.bimap(lua).end();
    lua.nested(|lua| Journal::of(lua, map, map.side()).map(|journal| owner.set(lua, journal.0)))?;
    Some(map.change(lua, |state| state.loops_mut(map.side()).join(end)))
}

/// After the last loop, a journal without notes stays for the next, until the collector takes it.
pub fn quit(lua: &mut Atomic, map: Proxy, start: LoopStart, owner: Variable) {
    if start == LoopStart::NONE {
        return;
    }
    owner.set(lua, Operand::Nil);
    let is_of_no_more_use = map.change(lua, |state| {
        let loops = state.loops_mut(map.side());
        if loops.has_journal_of(start) {
            loops.quit();
        }
        !loops.is_open() && loops.notes() > 0
    });
    if is_of_no_more_use {
        retire(lua, map, map.side());
    }
}
