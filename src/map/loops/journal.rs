//! How open loops learn which key a position had, after a write has put another there.
//!
//! The loops over one side share a journal: a table that they own and the map holds weakly, so it
//! dies with them. The map holds it as a key, since Lua clears a weak value even when a finalizer
//! can still reach it.
//!
//! | Index | Holds |
//! | --- | --- |
//! | `-4n`, `1 - 4n` | the key of note `n`, and the number of the note before it on that position |
//! | `-1 - 4p` | the number of the latest note on position `p` |
//! | `-2 - 4b` | a bit for each marked child of branch `b`, in a tree of the positions |
//! | `0`, `p + 1` | once the journal is closed, true, and the key that was then at position `p` |
//!
//! A position is marked when the journal has a key for it, so that a loop can skip the other gaps.
//! A note only says what a position held, so one for a write that then fails is harmless.

use crate::bimap::{Position, Side};
use crate::map::state::{LoopStart, NoteNumber};
use crate::map::storage::{Change, Part, Proxy, values};
use crate::map::token::Spelling;
use crate::sys::{Atomic, Key, Lua, Slot, Table, Type};

const IS_CLOSED: i64 = 0;

// In the tree of marks the root is 1, and the children of `b` are `64 b` to `64 b + 63`.
const ROOT: i64 = 1;
const FIRST_LEAF: i64 = 1 << 30;

/// In the registry, the metatable of the holders.
static WEAK_KEYS: Key = Key::new();

fn noted_key(note: NoteNumber) -> i64 {
    -4 * note
}

fn earlier_note(note: NoteNumber) -> i64 {
    1 - 4 * note
}

fn latest_note(position: Position) -> i64 {
    -1 - 4 * i64::from(position)
}

fn marks(branch: i64) -> i64 {
    -2 - 4 * branch
}

fn closing_key(position: Position) -> i64 {
    i64::from(position) + 1
}

/// Zero where there is none.
fn number_at(lua: &Lua, journal: Table, index: i64) -> NoteNumber {
    journal.push_item(lua, index);
    let number = lua.to_integer(Slot::TOP).unwrap_or(0);
    lua.pop(1);
    number
}

/// May raise. The parent goes first, so that a mark is never out of the root's reach.
fn mark(lua: &mut Lua, journal: Table, child: i64) {
    let (branch, siblings) = (child / 64, number_at(lua, journal, marks(child / 64)));
    if siblings == 0 && branch > ROOT {
        mark(lua, journal, branch);
    }
    lua.push_integer(siblings | 1 << (child % 64));
    journal.set_item(lua, marks(branch));
}

fn next_marked(lua: &Lua, journal: Table, from: Position) -> Option<Position> {
    let mut child = FIRST_LEAF + i64::from(from);
    while child < 2 * FIRST_LEAF {
        let rest = number_at(lua, journal, marks(child / 64)).cast_unsigned() >> (child % 64);
        let marked = child + i64::from(rest.trailing_zeros());
        child = match rest {
            // Each level ends just below a power of two.
            0 if (child / 64 + 1).count_ones() == 1 => return None,
            0 => child / 64 + 1,
            _ if marked < FIRST_LEAF => marked * 64,
            _ => return Some((marked - FIRST_LEAF) as Position),
        };
    }
    None
}

fn next_live_or_marked(
    lua: &Atomic,
    map: Proxy,
    journal: Table,
    from: Position,
) -> Option<Position> {
    let live = map.bimap(lua).next_live(from);
    if live == Some(from) {
        live
    } else {
        live.into_iter().chain(next_marked(lua, journal, from)).min()
    }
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
    map.change(lua, |state| state.loops_mut(side).retire());
    lua.set_top(top);
}

/// Gives the proxy's side a journal, unless a finalizer is first. It must be joined before the
/// next allocation.
pub fn create_journal(lua: &mut Lua, map: Proxy) {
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
pub fn join(lua: &mut Atomic, map: Proxy, owner: Slot) -> Option<LoopStart> {
    let top = lua.top();
    let end = map.bimap(lua).end();
    let start = find(lua, map, map.side()).map(|journal| {
        lua.copy(journal.slot(), owner);
        map.change(lua, |state| state.loops_mut(map.side()).join(end))
    });
    lua.set_top(top);
    start
}

/// The last loop to leave keeps an empty journal for the next, until the collector takes it.
pub fn leave(lua: &mut Atomic, map: Proxy, start: LoopStart, owner: Slot) {
    if start == LoopStart::NONE {
        return;
    }
    lua.push_nil();
    lua.pop_into(owner);
    let is_spent = map.change(lua, |state| {
        let loops = state.loops_mut(map.side());
        if loops.has_journal_of(start) {
            loops.leave();
        }
        !loops.is_open() && loops.notes() > 0
    });
    if is_spent {
        retire(lua, map, map.side());
    }
}

/// Notes the keys that an assignment is about to displace. May raise, but runs no Lua code.
pub fn note_displaced(lua: &mut Lua, map: Proxy, change: Change) {
    let (side, old_key, old_value) =
        (map.side(), change.evicted_key(), change.inverse().evicted_key());
    // The value of an evicted pair stays in the map, but moves.
    for (side, position) in [(side, old_key), (!side, old_value), (!side, old_value.and(old_key))] {
        let loops = map.peek(lua, |state| *state.loops(side));
        match position.filter(|&position| position < loops.end()) {
            Some(_) if loops.is_overgrown(map.len(lua)) => close(lua, map, side),
            Some(position) => note(lua, map, side, position),
            None => {}
        }
    }
}

fn note(lua: &mut Lua, map: Proxy, side: Side, position: Position) {
    let top = lua.top();
    let entry = lua.atomically(|lua| {
        let journal = find(lua, map, side)?;
        let latest = number_at(lua, journal, latest_note(position));
        let loops = map.state(lua).loops(side);
        (!loops.is_seen_by_all(latest)).then(|| {
            lua.push_integer(loops.notes() + 1);
            lua.push_integer(latest);
            values::push(lua, map, side, position, Spelling::AsKey);
            (journal, loops.notes() + 1)
        })
    });
    if let Some((journal, number)) = entry {
        mark(lua, journal, FIRST_LEAF + i64::from(position));
        // The note counts only once the last of these has succeeded.
        for index in [noted_key(number), earlier_note(number), latest_note(position)] {
            journal.set_item(lua, index);
        }
        lua.atomically(|lua| map.change(lua, |state| state.loops_mut(side).count_note()));
    }
    lua.set_top(top);
}

/// Readies the loops over both sides for the pairs to move. May raise, but runs no Lua code: a
/// finalizer could open another loop, and so put off the move for ever.
pub fn close_both(lua: &mut Lua, map: Proxy) {
    for side in Side::BOTH {
        if map.peek(lua, |state| state.loops(side).is_open()) {
            close(lua, map, side);
        }
    }
}

/// Lists the keys of `side`, so that its loops no longer need notes or the bimap's positions.
fn close(lua: &mut Lua, map: Proxy, side: Side) {
    let top = lua.top();
    if let Some(journal) = lua.atomically(|lua| find(lua, map, side)) {
        let (mut from, end) = (0, map.peek(lua, |state| state.loops(side).end()));
        while let Some(position) =
            lua.atomically(|lua| next_live_or_marked(lua, map, journal, from))
            && position < end
        {
            from = position + 1;
            if map.peek(lua, |state| state.bimap().is_live(position)) {
                lua.atomically(|lua| values::push(lua, map, side, position, Spelling::AsKey));
                mark(lua, journal, FIRST_LEAF + i64::from(position));
                journal.set_item(lua, closing_key(position));
            } else {
                // A try that ran out of memory may have listed a key here.
                journal.remove_item(lua, closing_key(position));
            }
        }
        lua.push_boolean(true);
        journal.set_item(lua, IS_CLOSED);
        lua.atomically(|lua| retire(lua, map, side));
    }
    lua.set_top(top);
}

/// The first position from `from` on that [`follow`] may find a pair for.
pub fn next_to_follow(
    lua: &Atomic,
    map: Proxy,
    journal: Table,
    start: LoopStart,
    from: Position,
) -> Option<Position> {
    if map.state(lua).loops(map.side()).has_journal_of(start) {
        next_live_or_marked(lua, map, journal, from)
    } else {
        next_marked(lua, journal, from)
    }
}

/// The pair that now has the key which stood at `position` when that loop began.
pub fn follow(
    lua: &Atomic,
    map: Proxy,
    journal: Table,
    start: LoopStart,
    position: Position,
) -> Option<Position> {
    let (mut earliest, mut note) = (None, number_at(lua, journal, latest_note(position)));
    while note >= start.first_note() {
        (earliest, note) = (Some(note), number_at(lua, journal, earlier_note(note)));
    }
    let top = lua.top();
    if let Some(note) = earliest {
        journal.push_item(lua, noted_key(note));
    } else if map.state(lua).loops(map.side()).has_journal_of(start) {
        return map.bimap(lua).is_live(position).then_some(position);
    } else if journal.push_item(lua, IS_CLOSED) != Type::NIL {
        journal.push_item(lua, closing_key(position));
    }
    let found = values::lookup_any(lua, map, map.side(), lua.top()).position();
    lua.set_top(top);
    found
}
