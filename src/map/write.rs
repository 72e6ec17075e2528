//! Changing a map, so that the bimap and its anchors stay in step.

use super::{Need, Operand, is_object};
use crate::bimap::{Matches, Position, Side};
use crate::error::Result;
use crate::sys::{Lua, Proxy, Slot};

impl Proxy {
    /// `[-0, +(0..3)]` Does `map[key] = value`, and leaves scratch values.
    ///
    /// `approve` sees the matching pairs when nothing can change them any more, and may decline.
    #[inline(always)]
    pub fn assign(
        self,
        lua: &mut Lua,
        key: Slot,
        value: Slot,
        approve: impl FnOnce(&Lua, Matches) -> Result<bool>,
    ) -> Result<()> {
        let (key, value) = (self.operand(lua, key)?, self.operand(lua, value)?);
        if let (Some(key), Some(value)) = (key, value) {
            let matches = loop {
                let matches = self.matches(lua, key, value)?;
                if self.reserve(lua, self.need(key, value, matches))? {
                    break matches;
                }
            };
            if approve(lua, matches)? {
                self.commit(lua, key, value, matches)?;
            }
            return Ok(());
        }

        self.check_writable(lua)?;
        let mut matches = Matches::NONE;
        if let Some(key) = key {
            matches.key = self.find_operand(lua, self.side(), key)?;
        } else if let Some(value) = value {
            matches.value = self.find_operand(lua, !self.side(), value)?;
        }
        if let (true, Some(position)) = (approve(lua, matches)?, matches.key.or(matches.value)) {
            self.write(lua, |state| state.bimap.remove(position))?;
            self.release(lua, position)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn need(self, key: Operand, value: Operand, matches: Matches) -> Need {
        let anchors = self.side().arrange(is_object(key.token), is_object(value.token));
        Need { new_pairs: (matches == Matches::NONE).into(), anchors }
    }

    /// `[-0, +(0..3)]` Stores a pair whose [`need`](Self::need) is reserved, and leaves scratch values.
    #[inline(always)]
    pub fn commit(
        self,
        lua: &mut Lua,
        key: Operand,
        value: Operand,
        matches: Matches,
    ) -> Result<()> {
        let side = self.side();
        let position =
            self.write(lua, |state| state.bimap.assign(side, key.token, value.token, matches))?;
        if let (Some(_), Some(evicted)) = (matches.key, matches.rival()) {
            self.release(lua, evicted)?;
        }
        let is_edit = matches != Matches::NONE;
        if matches.key != Some(position) {
            self.anchor(lua, side, position, key, is_edit)?;
        }
        if matches.value != Some(position) {
            self.anchor(lua, !side, position, value, is_edit)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn anchor(
        self,
        lua: &mut Lua,
        side: Side,
        position: Position,
        operand: Operand,
        is_edit: bool,
    ) -> Result<()> {
        if is_object(operand.token) {
            self.set_anchor(lua, side, position, Some(operand.slot));
        } else if is_edit {
            self.release_side(lua, side, position)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn release(self, lua: &mut Lua, position: Position) -> Result<()> {
        self.release_side(lua, Side::Left, position)?;
        self.release_side(lua, Side::Right, position)
    }

    #[inline(always)]
    fn release_side(self, lua: &mut Lua, side: Side, position: Position) -> Result<()> {
        if self.read(lua, |state| state.is_anchored(side))? {
            self.set_anchor(lua, side, position, None);
        }
        Ok(())
    }
}
