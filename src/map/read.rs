//! Finding Lua values in a map, and pushing them back. Nothing here allocates.

use super::token::{LONG_STRING, STRING, long_string, push_unless_object};
use super::{Operand, Spelling, identity};
use crate::bimap::{Matches, Position, Side, Token};
use crate::error::Result;
use crate::sys::{Lua, Proxy, Slot, State, Type};

impl Proxy {
    pub fn len(self, lua: &Lua) -> Result<usize> {
        self.read(lua, |state| state.bimap.len())
    }

    /// The first pair at or after `from`.
    pub fn next_position(self, lua: &Lua, from: Position) -> Result<Option<Position>> {
        self.read(lua, |state| state.bimap.next_live(from))
    }

    /// The pair that has, on `side`, the value in `slot`, which must not be relative to the top.
    #[inline(always)]
    pub fn find(
        self,
        lua: &Lua,
        side: Side,
        slot: Slot,
        its_type: Type,
    ) -> Result<Option<Position>> {
        let Some(token) = identity(lua, slot, its_type) else { return Ok(None) };
        self.read(lua, |state| match state.bimap.find(side, token, |_| true) {
            // The length is checked last, so that a hit never touches the string's memory.
            None if token.class() == STRING => {
                self.find_long_string(lua, state, side, slot, long_string(lua, state, slot)?)
            }
            found => found,
        })
    }

    #[inline(always)]
    pub fn find_operand(self, lua: &Lua, side: Side, operand: Operand) -> Result<Option<Position>> {
        self.read(lua, |state| match operand.token.class() {
            LONG_STRING => self.find_long_string(lua, state, side, operand.slot, operand.token),
            _ => state.bimap.find(side, operand.token, |_| true),
        })
    }

    #[inline(always)]
    pub fn matches(self, lua: &Lua, key: Operand, value: Operand) -> Result<Matches> {
        Ok(Matches {
            key: self.find_operand(lua, self.side(), key)?,
            value: self.find_operand(lua, !self.side(), value)?,
        })
    }

    #[inline(never)]
    fn find_long_string(
        self,
        lua: &Lua,
        state: &State,
        side: Side,
        slot: Slot,
        digest: Token,
    ) -> Option<Position> {
        state.bimap.find(side, digest, |position| {
            self.push_anchored(lua, side, position);
            let is_equal = lua.raw_equal(Slot::TOP, slot);
            lua.pop(2);
            is_equal
        })
    }

    /// `[-0, +(1|2)]` Pushes one side of a pair, and tells whether a scratch value lies under it.
    /// A function's last result can leave it there, which saves two calls.
    #[inline(always)]
    pub fn push_last(
        self,
        lua: &Lua,
        side: Side,
        position: Position,
        spelling: Spelling,
    ) -> Result<bool> {
        let token = self.read(lua, |state| state.bimap.token(side, position))?;
        let is_object = !push_unless_object(lua, token, spelling);
        if is_object {
            self.push_anchored(lua, side, position);
        }
        Ok(is_object)
    }

    /// `[-0, +1]` Pushes one side of a pair.
    #[inline(always)]
    pub fn push(self, lua: &Lua, side: Side, position: Position, spelling: Spelling) -> Result<()> {
        if self.push_last(lua, side, position, spelling)? {
            lua.drop_second();
        }
        Ok(())
    }

    /// `[-0, +1]` Pushes one side of a pair as it was written, or nil for no pair.
    pub fn push_or_nil(self, lua: &Lua, side: Side, position: Option<Position>) -> Result<()> {
        match position {
            Some(position) => self.push(lua, side, position, Spelling::AsWritten)?,
            None => lua.push_nil(),
        }
        Ok(())
    }

    /// Calls `visit` with each pair in order, as the slots of its key and value, until it returns
    /// false. Whatever `visit` leaves on the stack is dropped, unless it fails.
    pub fn all_pairs(
        self,
        lua: &mut Lua,
        mut visit: impl FnMut(&mut Lua, Position, [Slot; 2]) -> Result<bool>,
    ) -> Result<bool> {
        let below = lua.top();
        let mut from = 0;
        while let Some(position) = self.next_position(lua, from)? {
            self.push(lua, self.side(), position, Spelling::AsWritten)?;
            self.push(lua, !self.side(), position, Spelling::AsWritten)?;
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
