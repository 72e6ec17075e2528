//! Works out what assigning a staged map's pairs would do, before any of it is done.

use super::fill::RepeatMode;
use super::proxy::Proxy;
use super::room::Need;
use super::token::Spelling;
use super::{read, write};
use crate::bimap::{Position, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Lua, Table, Type};

// The staged map faces as its left proxy does.
const KEYS: Side = Side::Left;
const VALUES: Side = Side::Right;

pub fn update(lua: &mut Lua, map: Proxy, staged: Proxy, mode: RepeatMode) -> Result<()> {
    let top = lua.top();
    let turns = staged.peek(lua, |state| state.bimap.end());
    let skipped = (mode == RepeatMode::First).then(|| Table::new(lua, turns as usize, 0));
    let update = Update { map, staged, mode, skipped };
    write::many(
        lua,
        map,
        staged,
        |lua| update.plan(lua),
        |lua, turn| !update.is_skipped(lua, turn),
    )?;
    lua.set_top(top);
    Ok(())
}

struct Update {
    map: Proxy,
    staged: Proxy,
    mode: RepeatMode,
    /// Under `FIRST`, marks the staged pairs that are left out.
    skipped: Option<Table>,
}

impl Update {
    /// The count of new pairs is exact, so that no room is made for one that never comes.
    fn plan(&self, lua: &mut Atomic) -> Result<Need> {
        let Self { map, staged, .. } = *self;
        map.state(lua).check_writable()?;
        let mut new_pairs = 0;
        read::all_pairs(lua, staged, |lua, turn, [key, value]| {
            let by_key = read::find(lua, map, map.side(), key);
            let by_value = read::find(lua, map, !map.side(), value);
            // A pair loses its value when its key is assigned, and its key when its value is.
            let value_lost_at = by_value.and_then(|pair| self.turn_sharing(lua, pair, KEYS));
            let key_lost_at = by_key.and_then(|pair| self.turn_sharing(lua, pair, VALUES));
            if self.mode == RepeatMode::Err && by_value.is_some() && value_lost_at.is_none() {
                return Err(Error::ValueTaken(value));
            }

            let is_past = |earlier| earlier < turn && !self.is_skipped(lua, earlier);
            let has_key = by_key.is_some() && !key_lost_at.is_some_and(is_past);
            let has_value = by_value.is_some() && !value_lost_at.is_some_and(is_past);
            new_pairs += usize::from(!has_key && !has_value);
            if let Some(skipped) = self.skipped {
                lua.push_copy_or_nil((has_value && by_value != by_key).then_some(key));
                skipped.overwrite_item(lua, i64::from(turn) + 1);
            }
            Ok(true)
        })?;
        let anchors = map.side().arrange(KEYS, VALUES).map(|side| staged.state(lua).anchored[side]);
        Ok(Need { new_pairs, anchors })
    }

    /// `[-0, +1]` The staged pair that shares its key, or its value, with a `pair` of the map.
    fn turn_sharing(&self, lua: &Atomic, pair: Position, staged_side: Side) -> Option<Position> {
        let side = if staged_side == KEYS { self.map.side() } else { !self.map.side() };
        read::push(lua, self.map, side, pair, Spelling::AsKey);
        read::find(lua, self.staged, staged_side, lua.top())
    }

    fn is_skipped(&self, lua: &Atomic, turn: Position) -> bool {
        self.skipped.is_some_and(|skipped| {
            let mark = skipped.push_item(lua, i64::from(turn) + 1);
            lua.pop(1);
            mark != Type::NIL
        })
    }
}
