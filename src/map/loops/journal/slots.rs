//! Where the table of a journal keeps each thing. All its keys are integers.

use super::Journal;
use super::marks::Branch;
use crate::bimap::Position;
use crate::map::state::NoteNumber;
use crate::map::storage::{PairReader, Proxy, finding};
use crate::map::token;
use crate::sys::{Atomic, Lua, Operand, Scope, Type};

/// A place in the journal for one of the map's keys.
#[derive(Clone, Copy)]
pub(super) enum KeySlot {
    /// The key that this note is of.
    Noted(NoteNumber),
    /// The key that stood at this position when the journal was closed.
    Listed(Position),
}

/// A place in the journal for a number, which is zero until it is set.
#[derive(Clone, Copy)]
pub(super) enum NumberSlot {
    /// The number of the latest note on this position.
    LatestNote(Position),
    /// The number of the note before this one on the same position.
    EarlierNote(NoteNumber),
    /// A bit for each child of this branch that is marked.
    Marks(Branch),
    /// It is 1 once the listing is whole.
    IsClosed,
    /// The digest of that key, if it is a long string. With it a loop need not hash the key again.
    Digest(KeySlot),
}

// The listing has the positive indexes, so that it lies in the table's array. Four kinds of slot
// take turns in the negative ones. The digests lie far above them all.
fn negative_index(kind: i64, number: i64) -> i64 {
    -(4 * number + kind)
}

impl KeySlot {
    fn index(self) -> i64 {
        match self {
            Self::Listed(position) => i64::from(position) + 1,
            Self::Noted(note) => negative_index(1, note),
        }
    }
}

impl NumberSlot {
    fn index(self) -> i64 {
        match self {
            Self::IsClosed => 0,
            Self::LatestNote(position) => negative_index(2, position.into()),
            Self::Marks(branch) => negative_index(3, branch),
            Self::EarlierNote(note) => negative_index(4, note),
            Self::Digest(key) => key.index() + (1 << 40),
        }
    }
}

impl Journal<'_> {
    pub(super) fn number(self, lua: &Scope, slot: NumberSlot) -> i64 {
        self.0.integer_at(lua, slot.index())
    }

    /// May raise.
    pub(super) fn set_number(self, lua: &mut Lua, slot: NumberSlot, number: i64) {
        // A zero is left out, so that it takes no memory.
        let value = if number == 0 { Operand::Nil } else { number.into() };
        self.0.set(lua, slot.index(), value);
    }

    /// Stores the key that `reader` has at `position`. May raise.
    #[inline]
    pub(super) fn store_key(
        self,
        lua: &mut Lua,
        slot: KeySlot,
        reader: PairReader,
        position: Position,
    ) {
        let token = lua.peek(|lua| reader.key_token(lua, position));
        if token::is_digest(token) {
            self.set_number(lua, NumberSlot::Digest(slot), token.bits().cast_signed());
        }
        let key = lua.peek(|lua| reader.key(lua, position));
        self.0.set(lua, slot.index(), key);
    }

    /// Empties a slot, with no allocation.
    pub(super) fn erase_key(self, lua: &mut Lua, slot: KeySlot) {
        let has_key = lua.nested(|lua| self.0.get(lua, slot.index()).its_type != Type::NIL);
        if has_key {
            self.0.set(lua, slot.index(), Operand::Nil);
        }
    }

    /// The pair that now has the key in `slot`.
    pub(super) fn find_key(self, lua: &mut Atomic, map: Proxy, slot: KeySlot) -> Option<Position> {
        let side = map.side();
        lua.nested(|lua| {
            let key = self.0.get(lua, slot.index());
            if key.its_type == Type::STRING && lua.is_long(key.value) {
                let bits = self.number(lua, NumberSlot::Digest(slot)).cast_unsigned();
                let digest = token::digest_from_bits(bits);
                return finding::lookup_long_string(lua, map, side, key.value, digest).position();
            }
            finding::lookup(lua, map, side, key.value).position()
        })
    }
}
