//! Changing a map, so that the bimap and its anchors stay in step.

use super::token::{self, is_object};
use super::{Attempt, Located, Need};
use crate::bimap::{Matches, Position, Side};
use crate::error::Result;
use crate::sys::{Atomic, Proxy, Slot};

impl Proxy {
    /// Looks up a value that is about to be written. `None` for nil.
    #[inline(always)]
    pub fn operand(self, lua: &Atomic, side: Side, slot: Slot) -> Result<Option<Located>> {
        let Some(token) = token::storable(lua, slot)? else { return Ok(None) };
        Ok(Some(self.locate(lua, side, slot, token)))
    }

    /// `[-0, +(0..3)]` Does `map[key] = value`, and leaves scratch values.
    ///
    /// `approve` sees the matching pairs once the write is sure to succeed, and may decline it.
    #[inline(always)]
    pub fn assign(
        self,
        lua: &mut Atomic,
        key: Slot,
        value: Slot,
        approve: impl FnOnce(&Atomic, Matches) -> Result<bool>,
    ) -> Result<Attempt<()>> {
        self.check_writable(lua)?;
        let Some(key) = self.operand(lua, self.side(), key)? else {
            let value = self.operand(lua, !self.side(), value)?.and_then(|value| value.position);
            return self.delete(lua, Matches { key: None, value }, approve).map(Ok);
        };
        let Some(value) = self.operand(lua, !self.side(), value)? else {
            return self.delete(lua, Matches { key: key.position, value: None }, approve).map(Ok);
        };
        let need = self.need(key, value);
        if !self.has_room(lua, need) {
            return Ok(Err(need));
        }
        if approve(lua, Matches { key: key.position, value: value.position })? {
            self.commit(lua, key, value);
        }
        Ok(Ok(()))
    }

    #[inline(always)]
    fn delete(
        self,
        lua: &mut Atomic,
        matches: Matches,
        approve: impl FnOnce(&Atomic, Matches) -> Result<bool>,
    ) -> Result<()> {
        if let (true, Some(position)) = (approve(lua, matches)?, matches.key.or(matches.value)) {
            self.change(lua, |state| state.bimap.remove(position));
            self.release(lua, position);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn need(self, key: Located, value: Located) -> Need {
        Need {
            new_pairs: (key.position.is_none() && value.position.is_none()).into(),
            anchors: self.side().arrange(is_object(key.token), is_object(value.token)),
        }
    }

    /// `[-0, +(0..3)]` Stores a pair whose [`need`](Self::need) is met, and leaves scratch values.
    #[inline(always)]
    pub fn commit(self, lua: &mut Atomic, key: Located, value: Located) {
        let (side, matches) = (self.side(), Matches { key: key.position, value: value.position });
        let position = self.change(
            lua,
            #[inline(always)]
            |state| state.bimap.assign(side, key.token, value.token, matches),
        );
        if let Some(evicted) = matches.evicted() {
            self.release(lua, evicted);
        }
        let is_edit = matches != Matches::NONE;
        self.anchor(lua, side, position, key, is_edit);
        self.anchor(lua, !side, position, value, is_edit);
    }

    #[inline(always)]
    fn anchor(self, lua: &Atomic, side: Side, position: Position, operand: Located, is_edit: bool) {
        if operand.position == Some(position) {
            return;
        }
        if is_object(operand.token) {
            self.set_anchor(lua, side, position, Some(operand.slot));
        } else if is_edit {
            self.set_anchor(lua, side, position, None);
        }
    }

    #[inline(always)]
    fn release(self, lua: &Atomic, position: Position) {
        self.set_anchor(lua, Side::Left, position, None);
        self.set_anchor(lua, Side::Right, position, None);
    }
}
