//! Who keeps a journal alive.
//!
//! A loop that is left early never quits. So the loops own their journal, and the map holds it only
//! weakly: once those loops are garbage, the journal goes too, and writes need no more notes.
//!
//! The map holds the journal as a key of a weak table, the *holder*. The holder has it as its first
//! item too, which is quicker to get. That alone would not do, since Lua clears a weak value even
//! while a finalizer can still reach it.

use super::Journal;
use crate::bimap::Side;
use crate::map::state::LoopStart;
use crate::map::storage::{Part, Proxy};
use crate::sys::{Atomic, Lua, Operand, RegistryKey, Table, TableSize, Variable};

static METATABLE_OF_HOLDERS: RegistryKey = RegistryKey::new();

pub fn register_metatable(lua: &mut Lua) {
    let metatable = Table::new(lua, TableSize::hashed(1));
    let weak_keys_and_values = lua.string("kv");
    metatable.set_field(lua, "__mode", weak_keys_and_values);
    METATABLE_OF_HOLDERS.set(lua, metatable);
}

impl<'s> Journal<'s> {
    /// The present journal of `side`. If the collector has taken it, then its loops are gone too,
    /// and this retires it.
    pub(super) fn of(lua: &mut Atomic<'s>, map: Proxy, side: Side) -> Option<Self> {
        let holder = map.facing(lua, side).part(lua, Part::JournalHolder)?;
        match holder.get(lua, 1).as_table() {
            Some(journal) => Some(Self(journal)),
            None => Self::key_of_holder(lua, map, side, holder),
        }
    }

    #[cold]
    fn key_of_holder(lua: &mut Atomic<'s>, map: Proxy, side: Side, holder: Table) -> Option<Self> {
        let Some(entry) = holder.entry_after(lua, Operand::Nil) else {
            retire(lua, map, side);
            return None;
        };
        Table::of(lua, entry.key).map(Self)
    }

    /// The journal that [`join`] has put in `owner`.
    pub fn owned_by(lua: &mut Atomic<'s>, owner: Variable) -> Self {
        let journal = lua.hold(owner);
        Self(lua.assured(Table::of(lua, journal)))
    }
}

/// Whether a loop over either side has begun, and has neither ended nor been collected.
pub fn has_open_loop(lua: &mut Atomic, map: Proxy) -> bool {
    for side in Side::BOTH {
        let may_have_loop = map.state(lua).loops(side).is_open();
        if may_have_loop && lua.nested(|lua| Journal::of(lua, map, side).is_some()) {
            return true;
        }
    }
    false
}

/// Lets go of the journal of `side`. From now on its loops visit only the keys that it holds.
pub fn retire(lua: &mut Atomic, map: Proxy, side: Side) {
    lua.nested(|lua| {
        let proxy = map.facing(lua, side);
        proxy.set_part(lua, Part::JournalHolder, None);
    });
    map.with_state(lua, |state| state.loops_mut(side).retire_journal());
}

/// Gives the proxy's side a journal. A loop must join it before the next allocation, which could
/// collect it.
pub fn create(lua: &mut Lua, map: Proxy) {
    lua.nested(|lua| {
        let journal = Table::new(lua, TableSize::EMPTY);
        let holder = Table::new(lua, TableSize { array: 1, hashed: 1 });
        if let Some(metatable) = METATABLE_OF_HOLDERS.get(lua).as_table() {
            holder.set_metatable(lua, metatable);
        }
        holder.set(lua, journal, true);
        holder.set(lua, 1, journal);
        lua.atomically(|lua| {
            // A finalizer may have begun a loop meanwhile, whose journal must stay.
            if Journal::of(lua, map, map.side()).is_none() {
                map.set_part(lua, Part::JournalHolder, Some(holder));
            }
        });
    });
}

/// Begins a loop over the proxy's side, and puts the journal in `owner`. It gives `None` if that
/// side has no journal.
pub fn join(lua: &mut Atomic, map: Proxy, owner: Variable) -> Option<LoopStart> {
    lua.nested(|lua| {
        let journal = Journal::of(lua, map, map.side())?;
        owner.copy_from(lua, journal.0.value());
        let end = map.bimap(lua).end();
        Some(map.with_state(lua, |state| state.loops_mut(map.side()).join(end)))
    })
}

/// Ends a loop over the proxy's side.
pub fn quit(lua: &mut Atomic, map: Proxy, start: LoopStart, owner: Variable) {
    let side = map.side();
    owner.set(lua, Operand::Nil);
    map.with_state(lua, |state| state.loops_mut(side).quit(start));
    // A journal without notes stays for the next loop, until the collector takes it.
    let loops = map.state(lua).loops(side);
    if !loops.is_open() && loops.notes() > 0 {
        retire(lua, map, side);
    }
}
