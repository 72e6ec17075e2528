//! Lists the keys of a side, so that its loops no longer need notes or the bimap's positions.

use super::marks::GROUP;
use super::{Journal, retire};
use crate::bimap::{Position, Side};
use crate::map::storage::{PairReader, Proxy};
use crate::map::token::Spelling;
use crate::sys::{Lua, Operand, Scope, Type};

/// Holds 1 once the list is whole.
const CLOSED_INDEX: i64 = 0;

fn listed_index(position: Position) -> i64 {
    i64::from(position) + 1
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

pub(super) fn close(lua: &mut Lua, map: Proxy, side: Side) {
    lua.nested(|lua| {
        let Some(journal) = lua.atomically(|lua| Journal::of(lua, map, side)) else { return };
        let pairs = lua.atomically(|lua| PairReader::on_side(lua, map, side));
        let (mut from, end) = (0, map.peek(lua, |state| state.loops(side).end()));
        let mut marked_until = 0;
        while let Some(position) = lua.peek(|lua| journal.next_live_or_marked(lua, map, from))
            && position < end
        {
            from = position + 1;
            if map.peek(lua, |state| state.bimap().is_live(position)) {
                let key = lua.peek(|lua| pairs.key(lua, position, Spelling::AsKey));
                if position >= marked_until {
                    let live = map.peek(lua, |state| state.bimap().live_bits(position));
                    journal.mark(lua, position, live.cast_signed());
                    marked_until = (position / GROUP + 1) * GROUP;
                }
                journal.0.set(lua, listed_index(position), key);
            } else if lua.nested(|lua| journal.0.get(lua, listed_index(position)).1) != Type::NIL {
                // A try that ran out of memory has listed a key that has since been deleted.
                journal.0.set(lua, listed_index(position), Operand::Nil);
            }
        }
        journal.0.set(lua, CLOSED_INDEX, 1);
        lua.atomically(|lua| retire(lua, map, side));
    });
}

impl<'j> Journal<'j> {
    /// The key that stood at `position` when the journal was closed, if it was.
    pub(super) fn listed_key(self, lua: &Scope, position: Position) -> Option<Operand<'j>> {
        (self.0.integer_at(lua, CLOSED_INDEX) == 1).then(|| self.0.item(listed_index(position)))
    }
}
