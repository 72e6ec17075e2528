//! `otom.update`: stages the source in a map of its own, plans, reserves, then commits.

use super::arguments::{self, RepeatMode};
use super::source;
use crate::bimap::{Position, Side};
use crate::error::{Error, Result};
use crate::map::{Need, Spelling};
use crate::sys::{Lua, Proxy, Returns, Slot, Table, Type, native};

const MAP: Slot = Slot::at(1);
const SOURCE: Slot = Slot::at(2);
const MODE: Slot = Slot::at(3);
const STAGED: Slot = Slot::at(5);

pub fn update(lua: &mut Lua) -> Result<Returns> {
    arguments::map_of(lua, 4)?.check_writable(lua)?;
    source::read(lua, SOURCE, native!(apply_staged))?;
    apply_staged(lua)
}

fn apply_staged(lua: &mut Lua) -> Result<Returns> {
    let (map, staged) = (arguments::proxy(lua, MAP)?, arguments::proxy(lua, STAGED)?);
    let mode = arguments::repeat_mode(lua, MODE)?;
    let capacity = staged.read(lua, |state| state.bimap.capacity())?;
    let skipped = (mode == RepeatMode::First).then(|| Table::new(lua, capacity, 0));
    let update = Update { map, staged, mode, skipped };
    loop {
        map.check_writable(lua)?;
        let need = update.plan(lua)?;
        if map.reserve(lua, need)? {
            update.commit(lua)?;
            return Ok(Returns(0));
        }
    }
}

struct Update {
    map: Proxy,
    staged: Proxy,
    mode: RepeatMode,
    /// Under `FIRST`, whether each staged pair is left out.
    skipped: Option<Table>,
}

impl Update {
    /// Foresees each assignment without making it. The count of new pairs is exact, because
    /// reserving for one that never comes could move the map under a traversal.
    fn plan(&self, lua: &mut Lua) -> Result<Need> {
        let Self { map, staged, .. } = *self;
        let anchors = staged.read(lua, |state| {
            map.side().arrange(Side::Left, Side::Right).map(|side| state.is_anchored(side))
        })?;
        let mut new_pairs = 0;
        staged.all_pairs(lua, |lua, turn, [key, value]| {
            let by_key = map.find(lua, map.side(), key, lua.type_of(key))?;
            let by_value = map.find(lua, !map.side(), value, lua.type_of(value))?;
            // The pair that holds the value loses it when its key is assigned, and the other way round.
            let value_lost_at = self.turn_of(lua, by_value, Side::Left)?;
            let key_lost_at = self.turn_of(lua, by_key, Side::Right)?;
            if self.mode == RepeatMode::Err && by_value.is_some() && value_lost_at.is_none() {
                return Err(Error::ValueTaken(value));
            }

            let remains = |pair: Option<Position>, lost_at: Option<Position>| {
                pair.is_some()
                    && !lost_at
                        .is_some_and(|lost_at| lost_at < turn && !self.is_skipped(lua, lost_at))
            };
            let (has_key, has_value) =
                (remains(by_key, key_lost_at), remains(by_value, value_lost_at));
            new_pairs += usize::from(!has_key && !has_value);
            if let Some(skipped) = self.skipped {
                if has_value && by_value != by_key {
                    lua.push_boolean(true)
                } else {
                    lua.push_nil()
                }
                skipped.set_item(lua, i64::from(turn) + 1);
            }
            Ok(true)
        })?;
        Ok(Need { new_pairs, anchors })
    }

    /// Which staged pair has the same key (`Left`) or value (`Right`) as a `pair` of the map.
    fn turn_of(
        &self,
        lua: &Lua,
        pair: Option<Position>,
        staged_side: Side,
    ) -> Result<Option<Position>> {
        let Some(position) = pair else { return Ok(None) };
        let side = if staged_side == Side::Left { self.map.side() } else { !self.map.side() };
        self.map.push(lua, side, position, Spelling::AsKey)?;
        self.staged.find(lua, staged_side, lua.top(), lua.type_of(Slot::TOP))
    }

    fn is_skipped(&self, lua: &Lua, turn: Position) -> bool {
        self.skipped.is_some_and(|skipped| {
            let mark = skipped.push_item(lua, i64::from(turn) + 1);
            lua.pop(1);
            mark != Type::NIL
        })
    }

    /// Everything is reserved, so no assignment allocates or fails.
    fn commit(&self, lua: &mut Lua) -> Result<bool> {
        self.staged.all_pairs(lua, |lua, turn, [key, value]| {
            self.map.assign(lua, key, value, |lua, _| Ok(!self.is_skipped(lua, turn)))?;
            Ok(true)
        })
    }
}
