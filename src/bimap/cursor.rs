//! Traversal that survives the loss of its current key.

use super::{Bimap, Position, Side, Token};

/// Remembers the key that a traversal gave out last, since the map may forget it.
#[derive(Clone, Copy)]
pub struct Cursor {
    key: Token,
    position: Position,
    epoch: u32,
}

impl Cursor {
    pub const NEW: Self = Self { key: Token::NONE, position: 0, epoch: 0 };
}

impl Bimap<'_> {
    /// The first live position at or after `from`.
    #[inline(always)]
    pub fn next_live(&self, from: Position) -> Option<Position> {
        (from.max(self.first)..self.used)
            .find(|&position| self.token(Side::Left, position).is_live())
    }

    pub fn cursor_at(&self, side: Side, position: Position) -> Cursor {
        Cursor { key: self.token(side, position), position, epoch: self.epoch }
    }

    /// Where `cursor` stands, if it stands on `key` and no pair was added or moved since.
    #[inline(always)]
    pub fn position_of_cursor(&self, cursor: Cursor, key: Token) -> Option<Position> {
        (cursor.epoch == self.epoch && cursor.key.is_same_key(key)).then_some(cursor.position)
    }

    /// Where a traversal goes on from, given its last `key` and the pair that now `holds` that key.
    ///
    /// A current cursor comes first, as an edit may have given its key to another pair.
    pub fn resume_point(
        &self,
        cursor: Cursor,
        side: Side,
        key: Token,
        holds: Option<Position>,
    ) -> Option<Position> {
        self.position_of_cursor(cursor, key)
            .or(holds)
            .or_else(|| cursor.key.is_same_key(key).then_some(cursor.position))
            .or_else(|| self.former_position(side, key))
    }

    fn former_position(&self, side: Side, key: Token) -> Option<Position> {
        let (retired, position) = self.retired[side];
        if retired.is_same_key(key) {
            return Some(position);
        }
        (0..self.used).rfind(|&position| self.token(side, position).is_same_key(key.dead()))
    }
}
