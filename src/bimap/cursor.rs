//! Traversal that survives the loss of its current key, and the arrival of new pairs.

use super::{Bimap, Position, Side, Token};

/// The positions that a traversal has yet to visit. It leaves out later pairs, so that a loop
/// ends even if it keeps adding some, as one that swaps values does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    next: Position,
    end: Position,
    epoch: u32,
}

/// Remembers the key that a traversal gave out last, since the map may forget it.
#[derive(Clone, Copy)]
pub struct Cursor {
    key: Token,
    span: Span,
}

impl Cursor {
    pub const NEW: Self = Self { key: Token::NONE, span: Span { next: 0, end: 0, epoch: 0 } };
}

/// The span of the latest traversal, which the map keeps up to date when it moves.
#[derive(Clone, Copy, Default)]
pub(super) struct Bookmark {
    given: Span,
    next: Position,
    end: Position,
}

impl Bookmark {
    pub(super) fn exhausted(self) -> Self {
        Self { next: 0, end: 0, ..self }
    }
}

impl Bimap<'_> {
    /// The first live position at or after `from`.
    #[inline(always)]
    pub fn next_live(&self, from: Position) -> Option<Position> {
        (from.max(self.first)..self.used)
            .find(|&position| self.token(Side::Left, position).is_live())
    }

    pub fn span_from(&self, next: Position) -> Span {
        Span { next, end: self.used, epoch: self.epoch }
    }

    /// Takes the first pair of `span`.
    #[inline(always)]
    pub fn advance(&mut self, side: Side, span: Span) -> Option<(Position, Cursor)> {
        let position = self.next_live(span.next).filter(|&position| position < span.end)?;
        let span = Span { next: position + 1, ..span };
        self.bookmark = Bookmark { given: span, next: span.next, end: span.end };
        Some((position, Cursor { key: self.token(side, position), span }))
    }

    /// What is left of `cursor`, if it stands on `key` and the map has not moved.
    #[inline(always)]
    pub fn current_span(&self, cursor: Cursor, key: Token) -> Option<Span> {
        (cursor.span.epoch == self.epoch && cursor.key.is_same_key(key)).then_some(cursor.span)
    }

    /// What follows `key`, given the pair that now `holds` it. `None` for an unknown key.
    ///
    /// The cursor comes first, as a write may have given its key to another pair.
    pub fn span_after(
        &self,
        cursor: Cursor,
        side: Side,
        key: Token,
        holds: Option<Position>,
    ) -> Option<Span> {
        let is_on_key = cursor.key.is_same_key(key);
        let Bookmark { given, next, end } = self.bookmark;
        if is_on_key && cursor.span == given {
            return Some(Span { next, end, epoch: self.epoch });
        }
        self.current_span(cursor, key).or_else(|| match holds {
            None if is_on_key => Some(self.span_from(cursor.span.next)),
            _ => Some(self.span_from(holds.or_else(|| self.former_position(side, key))? + 1)),
        })
    }

    /// The bookmark as it will be without the tombstones.
    pub(super) fn compacted_bookmark(&self) -> Bookmark {
        let live_before = |position| {
            self.tokens(Side::Left).take_while(|&(live, _)| live < position).count() as Position
        };
        Bookmark {
            next: live_before(self.bookmark.next),
            end: live_before(self.bookmark.end),
            ..self.bookmark
        }
    }

    fn former_position(&self, side: Side, key: Token) -> Option<Position> {
        let (retired, position) = self.retired[side];
        if retired.is_same_key(key) {
            return Some(position);
        }
        (0..self.used).rfind(|&position| self.token(side, position).is_same_key(key.dead()))
    }
}
