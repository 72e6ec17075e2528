//! How open loops learn which key a position had, after a write has put another there.
//!
//! The loops over one side share a journal: a table that they own and the map holds weakly, so it
//! dies with them. The map holds it as a key, since Lua clears a weak value even when a finalizer
//! can still reach it.
//!
//! | Index | Holds |
//! | --- | --- |
//! | `2n - 1`, `2n` | the key of note `n`, and the number of the note before it on that position |
//! | `-1 - position` | the number of the latest note on that position |
//! | `0` | once the journal is closed, the keys by position as they were then |
//!
//! A note only says what a position held, so one for a write that then fails is harmless.

use super::change::Change;
use super::ledger::{NoteNumber, Ticket};
use super::proxy::{Part, Proxy};
use super::read;
use super::token::Spelling;
use crate::bimap::{Position, Side};
use crate::sys::{Atomic, Key, Lua, Slot, Table, Type};

const CLOSING_KEYS: i64 = 0;

/// In the registry, the metatable of the holders.
static WEAK_KEYS: Key = Key::new();

fn latest_note(position: Position) -> i64 {
    -1 - i64::from(position)
}

/// Zero where there is none.
fn number_at(lua: &Lua, journal: Table, index: i64) -> NoteNumber {
    journal.push_item(lua, index);
    let number = lua.to_integer(Slot::TOP).unwrap_or(0);
    lua.pop(1);
    number
}

pub fn register_metatable(lua: &mut Lua) {
    Table::new(lua, 0, 1).set_field(lua, "__mode", |lua| lua.push_string("k"));
    Table::REGISTRY.set_private(lua, &WEAK_KEYS);
}

/// `[-0, +(1..4)]` Finds the journal of `side`, among scratch values.
fn find(lua: &mut Atomic, map: Proxy, side: Side) -> Option<Table> {
    let holder = map.facing(lua, side).push_part(lua, Part::JournalHolder)?;
    if !holder.push_first(lua) {
        retire(lua, map, side);
        return None;
    }
    Table::at(lua, holder.slot().above(1))
}

/// Stops taking notes in the journal of `side`. Its loops will visit only keys that it names.
pub fn retire(lua: &mut Atomic, map: Proxy, side: Side) {
    let top = lua.top();
    map.facing(lua, side).set_part(lua, Part::JournalHolder, None);
    map.change(lua, |state| state.ledgers[side].retire());
    lua.set_top(top);
}

/// Gives the proxy's side a journal, unless a finalizer is first. It must be joined before the
/// next allocation.
pub fn create(lua: &mut Lua, map: Proxy) {
    let top = lua.top();
    let (journal, holder) = (Table::new(lua, 0, 0), Table::new(lua, 0, 1));
    Table::REGISTRY.push_private(lua, &WEAK_KEYS);
    holder.set_metatable(lua);
    lua.push_copy(journal.slot());
    lua.push_boolean(true);
    holder.set(lua);
    lua.atomically(|lua| {
        if find(lua, map, map.side()).is_none() {
            map.set_part(lua, Part::JournalHolder, Some(holder));
        }
    });
    lua.set_top(top);
}

/// Enters a loop over the proxy's side, and puts the journal in `owner`. `None` if there is none.
pub fn join(lua: &mut Atomic, map: Proxy, owner: Slot) -> Option<Ticket> {
    let top = lua.top();
    let ticket = find(lua, map, map.side()).map(|journal| {
        lua.copy(journal.slot(), owner);
        map.change(lua, |state| state.ledgers[map.side()].join(state.bimap.end()))
    });
    lua.set_top(top);
    ticket
}

/// The last loop to leave keeps an empty journal for the next, until the collector takes it.
pub fn leave(lua: &mut Atomic, map: Proxy, ticket: Ticket, owner: Slot) {
    if ticket == Ticket::NONE {
        return;
    }
    lua.push_nil();
    lua.pop_into(owner);
    let is_spent = map.change(lua, |state| {
        let ledger = &mut state.ledgers[map.side()];
        if ledger.honours(ticket) {
            ledger.leave();
        }
        !ledger.is_open() && ledger.notes() > 0
    });
    if is_spent {
        retire(lua, map, map.side());
    }
}

/// Notes the keys that an assignment is about to displace. May raise, but runs no Lua code.
pub fn note_displaced(lua: &mut Lua, map: Proxy, change: Change) {
    let [old_key, old_value] = change.displaced(map.side());
    // The value of an evicted pair stays in the map, but moves.
    let moved_value = (!map.side(), old_value.1.and(old_key.1));
    for (side, position) in [old_key, old_value, moved_value] {
        let end = map.peek(lua, |state| state.ledgers[side].end());
        if let Some(position) = position.filter(|&position| position < end) {
            note(lua, map, side, position);
        }
    }
}

fn note(lua: &mut Lua, map: Proxy, side: Side, position: Position) {
    let top = lua.top();
    let entry = lua.atomically(|lua| {
        let journal = find(lua, map, side)?;
        let latest = number_at(lua, journal, latest_note(position));
        let ledger = &map.state(lua).ledgers[side];
        (!ledger.is_seen_by_all(latest)).then(|| {
            lua.push_integer(ledger.notes() + 1);
            lua.push_integer(latest);
            read::push(lua, map, side, position, Spelling::AsKey);
            (journal, ledger.notes() + 1)
        })
    });
    if let Some((journal, number)) = entry {
        // The note counts only once the last of these has succeeded.
        for index in [2 * number - 1, 2 * number, latest_note(position)] {
            journal.set_item(lua, index);
        }
        lua.atomically(|lua| map.change(lua, |state| state.ledgers[side].count_note()));
    }
    lua.set_top(top);
}

/// Gives the loops over `side` a list of its keys, so that they no longer need notes or positions.
/// May run finalizers, which may open new loops.
pub fn close(lua: &mut Lua, map: Proxy, side: Side) {
    let top = lua.top();
    let open_journal = |lua: &mut Atomic| {
        let journal = map.state(lua).ledgers[side].is_open().then(|| find(lua, map, side))??;
        Some((journal, map.state(lua).ledgers[side].end()))
    };
    if let Some((_, end)) = lua.atomically(open_journal) {
        lua.set_top(top);
        let keys = Table::new(lua, end as usize, 0);
        if let Some((journal, end)) = lua.atomically(open_journal) {
            list_keys(lua, map, side, keys, end);
            lua.push_copy(keys.slot());
            journal.set_item(lua, CLOSING_KEYS);
            lua.atomically(|lua| retire(lua, map, side));
        }
    }
    lua.set_top(top);
}

fn list_keys(lua: &mut Lua, map: Proxy, side: Side, keys: Table, end: Position) {
    let mut from = 0;
    while let Some(position) = lua.atomically(|lua| {
        let position = map.bimap(lua).next_live(from).filter(|&position| position < end)?;
        read::push(lua, map, side, position, Spelling::AsKey);
        Some(position)
    }) {
        from = position + 1;
        keys.set_item(lua, from.into());
    }
}

/// The pair that now has the key which stood at `position` when the ticket's loop began.
pub fn follow(
    lua: &Atomic,
    map: Proxy,
    journal: Table,
    ticket: Ticket,
    position: Position,
) -> Option<Position> {
    let (mut earliest, mut note) = (None, number_at(lua, journal, latest_note(position)));
    while note >= ticket.first_note() {
        (earliest, note) = (Some(note), number_at(lua, journal, 2 * note));
    }
    let top = lua.top();
    if let Some(note) = earliest {
        journal.push_item(lua, 2 * note - 1);
    } else if map.state(lua).ledgers[map.side()].honours(ticket) {
        return map.bimap(lua).is_live(position).then_some(position);
    } else if journal.push_item(lua, CLOSING_KEYS) == Type::TABLE {
        Table::at(lua, Slot::TOP)?.push_item(lua, i64::from(position) + 1);
    }
    let found = read::find(lua, map, map.side(), lua.top());
    lua.set_top(top);
    found
}
