//! Gives a map all the pairs of another.

use super::spare::keep_as_spare;
use super::{RepeatMode, settle_borders};
use crate::error::Result;
use crate::map::storage::Proxy;
use crate::map::token::Spelling;
use crate::map::writing::{SkippedTurns, TakenValue, assign_all};
use crate::sys::Lua;

/// Assigns the pairs of `source`: all of them, or after an error none. If the source came from
/// [`take_staging_map`](super::take_staging_map), this uses it up.
pub fn update(lua: &mut Lua, map: Proxy, source: Proxy, mode: RepeatMode) -> Result<()> {
    let taken_value = match mode {
        RepeatMode::Err => TakenValue::Refuse,
        RepeatMode::First => TakenValue::Skip(SkippedTurns::new(lua, source)),
        RepeatMode::Last => TakenValue::Evict,
    };
    let size_before = assign_all(lua, map, source, taken_value, Spelling::AsWritten)?;
    if size_before == 0 {
        settle_borders(lua, map)?;
    }
    keep_as_spare(lua, source);
    Ok(())
}

/// Fills a new map with the pairs that a loop over `source` would give.
pub fn fill_from_map(lua: &mut Lua, map: Proxy, source: Proxy) -> Result<()> {
    assign_all(lua, map, source, TakenValue::Evict, Spelling::AsKey)?;
    Ok(())
}
