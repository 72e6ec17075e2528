//! Finding Lua values in a map, and pushing them back. Nothing here allocates.

use super::token::{self, Spelling};
use crate::bimap::{Bimap, Position, Side, Token};
use crate::error::Result;
use crate::sys::{Atomic, List, Proxy, Slot, Type};

/// A value on the stack that was looked up on one side of a map.
#[derive(Clone, Copy)]
pub struct Located {
    pub slot: Slot,
    pub token: Token,
    /// The pair that holds it.
    pub position: Option<Position>,
}

impl Proxy {
    #[inline(always)]
    pub fn bimap(self, lua: &Atomic) -> &Bimap<'_> {
        &self.state(lua).bimap
    }

    /// Looks up the value in `slot`, which must not be relative to the top, given its
    /// [`identity`](token::identity).
    #[inline(always)]
    pub fn locate(self, lua: &Atomic, side: Side, slot: Slot, token: Token) -> Located {
        let position = self.bimap(lua).find(side, token, |_| true);
        // The length is checked last, so that a hit never touches the string's memory.
        if position.is_none() && token::is_long_string(lua, self.state(lua), slot, token) {
            let (digest, position) = self.locate_long_string(lua, side, slot);
            return Located { slot, token: token::long_string(digest), position };
        }
        Located { slot, token, position }
    }

    #[inline(never)]
    fn locate_long_string(self, lua: &Atomic, side: Side, slot: Slot) -> (u64, Option<Position>) {
        let digest = token::digest(self.bimap(lua).seed(), lua.bytes(slot));
        let position = self.bimap(lua).find(side, token::long_string(digest), |position| {
            let top = lua.top();
            self.push_last(lua, side, position, Spelling::AsKey);
            let is_equal = lua.raw_equal(Slot::TOP, slot);
            lua.set_top(top);
            is_equal
        });
        (digest, position)
    }

    /// The pair that has, on `side`, the value in `slot`, which must not be relative to the top.
    #[inline(always)]
    pub fn find(self, lua: &Atomic, side: Side, slot: Slot) -> Option<Position> {
        self.locate(lua, side, slot, token::identity(lua, slot, lua.type_of(slot))?).position
    }

    /// `[-0, +(1..3)]` Pushes one side of a pair, and returns how many scratch values lie under
    /// it. A function's last result can leave them there, which saves calls.
    #[inline(always)]
    pub fn push_last(self, lua: &Atomic, side: Side, position: Position, spelling: Spelling) -> u8 {
        let mut scratch = 0;
        // Trying the anchor first spares a cache miss on the pair.
        if self.state(lua).is_anchored(side) {
            if self.push_anchored(lua, side, position) != Type::NIL {
                return 1;
            }
            scratch = 2;
        }
        token::push_plain(lua, self.bimap(lua).token(side, position), spelling);
        scratch
    }

    /// `[-0, +1]` Pushes one side of a pair.
    #[inline(always)]
    pub fn push(self, lua: &Atomic, side: Side, position: Position, spelling: Spelling) {
        let scratch = self.push_last(lua, side, position, spelling);
        lua.drop_under_top(scratch);
    }

    /// `[-0, +1]` Pushes one side of a pair as it was written, or nil for no pair.
    pub fn push_or_nil(self, lua: &Atomic, side: Side, position: Option<Position>) {
        match position {
            Some(position) => self.push(lua, side, position, Spelling::AsWritten),
            None => lua.push_nil(),
        }
    }

    /// `[-0, +(2|0)]` Pushes the key and value, as written, of the first pair at or after `from`.
    pub fn push_next_pair(self, lua: &Atomic, from: Position) -> Option<Position> {
        let position = self.bimap(lua).next_live(from)?;
        self.push(lua, self.side(), position, Spelling::AsWritten);
        self.push(lua, !self.side(), position, Spelling::AsWritten);
        Some(position)
    }

    /// Calls `visit` with each pair in order, as the slots of its key and value, until it returns
    /// false. Whatever `visit` leaves on the stack is dropped, unless it fails.
    pub fn all_pairs(
        self,
        lua: &mut Atomic,
        mut visit: impl FnMut(&mut Atomic, Position, [Slot; 2]) -> Result<bool>,
    ) -> Result<bool> {
        let below = lua.top();
        let mut from = 0;
        while let Some(position) = self.push_next_pair(lua, from) {
            let goes_on = visit(lua, position, [below.above(1), below.above(2)])?;
            lua.set_top(below);
            if !goes_on {
                return Ok(false);
            }
            from = position + 1;
        }
        Ok(true)
    }
}

/// One side of a map, with its anchors at hand, for pushing many values.
#[derive(Clone, Copy)]
pub struct Column {
    map: Proxy,
    side: Side,
    anchors: Option<List>,
}

impl Proxy {
    /// `[-0, +1]` The column is good until the atomic section ends.
    pub fn push_column(self, lua: &Atomic, side: Side) -> Column {
        Column { map: self, side, anchors: self.push_anchor_list(lua, side) }
    }
}

impl Column {
    /// `[-0, +1]`
    #[inline(always)]
    pub fn push(self, lua: &Atomic, position: Position, spelling: Spelling) {
        if let Some(anchors) = self.anchors {
            if anchors.push(lua, position) != Type::NIL {
                return;
            }
            lua.pop(1);
        }
        token::push_plain(lua, self.map.bimap(lua).token(self.side, position), spelling);
    }
}
