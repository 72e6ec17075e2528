//! `otom.update`, once its source has been read into a draft.

use super::fill::settle;
use super::{Draft, RepeatMode, spare};
use crate::error::Result;
use crate::map::storage::Proxy;
use crate::map::token::Spelling;
use crate::map::writing::{SkippedTurns, TakenValue, assign_all};
use crate::sys::Lua;

/// Assigns the pairs of `source` to `map`: all of them, or after an error none.
pub fn update(lua: &mut Lua, map: Proxy, source: Draft, mode: RepeatMode) -> Result<()> {
    source.check(lua)?;
    let taken_value = match mode {
        RepeatMode::Err => TakenValue::Refuse,
        RepeatMode::First => TakenValue::Skip(SkippedTurns::new(lua, source.0)),
        RepeatMode::Last => TakenValue::Evict,
    };
    let size_before = assign_all(lua, map, source.0, taken_value, Spelling::AsWritten)?;
    if size_before == 0 {
        settle(lua, map);
    }
    spare::keep(lua, source);
    Ok(())
}
