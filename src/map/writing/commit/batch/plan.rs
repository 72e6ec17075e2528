//! Works out what an update will do, without changing the map.
//!
//! What a pair finds at its turn depends on the turns before it. Say that the map is `a = 1` and
//! the source is `a = 2, b = 1`. The value 1 is taken now, but by the turn of `b` it will be free.
//! And `b` will then be a new pair, for which there must be room.

use super::{Batch, TakenValue};
use crate::bimap::{Cursor, Position, Side};
use crate::map::storage::finding::Stored;
use crate::map::token::is_object;
use crate::map::writing::room::Need;
use crate::sys::Atomic;

/// The error for the first pair of the source that the update refuses.
pub(super) struct RefusedTurn(pub Position);

/// What a pair of the source will find in the map when its turn comes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finds {
    Nothing,
    /// It finds its key, and no other key has its value.
    ItsKey,
    /// Another key has its value, though the source gives that key a new one, in a turn that is
    /// later or is skipped.
    ValueTakenForNow,
    /// Another key has its value, and the source does not have that key.
    ValueTakenForGood,
}

impl Batch<'_> {
    /// The room that the update needs. No room is made for a pair that never comes, though a key
    /// that is evicted and comes back counts as new. It also records which turns are skipped.
    #[inline(never)]
    pub(super) fn plan(self, lua: &mut Atomic) -> Result<Need, RefusedTurn> {
        let mut need = Need {
            new_pairs: 0,
            anchors_for_keys: self.source_has_object_on(lua, self.source.side()),
            anchors_for_values: self.source_has_object_on(lua, !self.source.side()),
        };
        // In an empty map each pair is new. Knowing that saves 22% of the time of `otom.new(map)`.
        if self.map.bimap(lua).len() == 0 && !matches!(self.taken_value, TakenValue::Skip(_)) {
            need.new_pairs = self.source.bimap(lua).len();
            return Ok(need);
        }

        let mut turns = Cursor::default();
        while let Some(turn) = turns.next(self.source.bimap(lua)) {
            let finds = self.foresee(lua, turn);
            if finds == Finds::Nothing {
                need.new_pairs += 1;
            }
            match self.taken_value {
                TakenValue::Refuse if finds == Finds::ValueTakenForGood => {
                    return Err(RefusedTurn(turn));
                }
                TakenValue::Skip(skipped) => {
                    let is_taken =
                        matches!(finds, Finds::ValueTakenForNow | Finds::ValueTakenForGood);
                    skipped.set(lua, turn, is_taken);
                }
                TakenValue::Refuse | TakenValue::Evict => {}
            }
        }
        Ok(need)
    }

    fn source_has_object_on(self, lua: &Atomic, side: Side) -> bool {
        let pairs = self.source.bimap(lua);
        self.source.state(lua).has_anchors(side)
            && pairs.positions().any(|position| is_object(pairs.token(side, position)))
    }

    #[inline]
    fn foresee(self, lua: &mut Atomic, turn: Position) -> Finds {
        let Self { map, source, .. } = self;
        let pair_with_key = Stored::key(source, turn).as_key_of(lua, map).position();
        let pair_with_value = Stored::value(source, turn).as_value_of(lua, map).position();

        if let Some(pair) = pair_with_value
            && pair_with_value != pair_with_key
        {
            // That pair gives up the value in the turn that assigns to its key.
            match Stored::key(map, pair).as_key_of(lua, source).position() {
                None => return Finds::ValueTakenForGood,
                Some(freeing_turn) if self.is_assigned_before(lua, freeing_turn, turn) => {}
                Some(_) => return Finds::ValueTakenForNow,
            }
        }
        let Some(pair) = pair_with_key else { return Finds::Nothing };
        // That pair loses the key in the turn that assigns its value to another key.
        match Stored::value(map, pair).as_value_of(lua, source).position() {
            Some(evicting_turn) if self.is_assigned_before(lua, evicting_turn, turn) => {
                Finds::Nothing
            }
            _ => Finds::ItsKey,
        }
    }

    fn is_assigned_before(self, lua: &Atomic, one_turn: Position, other_turn: Position) -> bool {
        one_turn < other_turn && !self.is_skipped(lua, one_turn)
    }
}
