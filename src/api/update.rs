//! `otom.update`: stages the source in a map of its own, plans, makes room, then commits.

use super::arguments::{self, RepeatMode};
use super::source;
use crate::bimap::{Position, Side};
use crate::error::{Error, Result};
use crate::map::{Need, Spelling};
use crate::sys::{Atomic, List, Lua, Proxy, Returns, Slot, Type, native};

const MAP: Slot = Slot::at(1);
const SOURCE: Slot = Slot::at(2);
const MODE: Slot = Slot::at(3);
const STAGED: Slot = Slot::at(5);

// The staged map faces as its left proxy does.
const KEYS: Side = Side::Left;
const VALUES: Side = Side::Right;

pub fn update(lua: &mut Lua) -> Result<Returns> {
    let map = arguments::map_of(lua, 4)?;
    lua.atomically(|lua| map.check_writable(lua))?;
    source::read(lua, SOURCE, native!(apply_staged))?;
    apply_staged(lua)
}

fn apply_staged(lua: &mut Lua) -> Result<Returns> {
    let (map, staged) = (arguments::proxy(lua, MAP)?, arguments::proxy(lua, STAGED)?);
    let mode = arguments::repeat_mode(lua, MODE)?;
    let capacity = lua.atomically(|lua| Ok(staged.bimap(lua).capacity()))?;
    let skipped = (mode == RepeatMode::First).then(|| List::new(lua, capacity));
    let update = Update { map, staged, mode, skipped };
    map.with_room(lua, |lua| {
        map.check_writable(lua)?;
        let need = update.plan(lua)?;
        if !map.has_room(lua, need) {
            return Ok(Err(need));
        }
        update.commit(lua)?;
        Ok(Ok(Returns(0)))
    })
}

struct Update {
    map: Proxy,
    staged: Proxy,
    mode: RepeatMode,
    /// Under `FIRST`, marks the staged pairs that are left out.
    skipped: Option<List>,
}

impl Update {
    /// Foresees each assignment without making it. The count of new pairs is exact, because
    /// making room for one that never comes could move the map under a traversal.
    fn plan(&self, lua: &mut Atomic) -> Result<Need> {
        let Self { map, staged, .. } = *self;
        let mut new_pairs = 0;
        staged.all_pairs(lua, |lua, turn, [key, value]| {
            let (by_key, by_value) =
                (map.find(lua, map.side(), key), map.find(lua, !map.side(), value));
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
                if has_value && by_value != by_key {
                    lua.push_boolean(true)
                } else {
                    lua.push_nil()
                }
                skipped.set(lua, turn);
            }
            Ok(true)
        })?;
        let anchors =
            map.side().arrange(KEYS, VALUES).map(|side| staged.state(lua).is_anchored(side));
        Ok(Need { new_pairs, anchors })
    }

    /// `[-0, +1]` The staged pair that shares its key, or its value, with a `pair` of the map.
    fn turn_sharing(&self, lua: &Atomic, pair: Position, staged_side: Side) -> Option<Position> {
        let side = if staged_side == KEYS { self.map.side() } else { !self.map.side() };
        self.map.push(lua, side, pair, Spelling::AsKey);
        self.staged.find(lua, staged_side, lua.top())
    }

    fn is_skipped(&self, lua: &Atomic, turn: Position) -> bool {
        self.skipped.is_some_and(|skipped| {
            let mark = skipped.push(lua, turn);
            lua.pop(1);
            mark != Type::NIL
        })
    }

    fn commit(&self, lua: &mut Atomic) -> Result<bool> {
        self.staged.all_pairs(lua, |lua, turn, [key, value]| {
            if !self.is_skipped(lua, turn) {
                let attempt = self.map.assign(lua, key, value, |_, _| Ok(true))?;
                assert!(attempt.is_ok(), "an update has outgrown its plan");
            }
            Ok(true)
        })
    }
}
