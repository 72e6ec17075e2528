//! A Rust host's loop over a map.

use std::marker::PhantomData;

use mlua::{FromLua, Function, Result, Value};

use super::Map;
use crate::api::for_host;

/// The iterator of [`Map::pairs`]. It goes on after a pair that it cannot convert.
pub struct Pairs<K, V> {
    map: Map,
    progress: Progress,
    types: PhantomData<fn() -> (K, V)>,
}

enum Progress {
    NotBegun,
    /// This function gives the next pair.
    Begun(Function),
    Ended,
}

impl<K: FromLua, V: FromLua> Pairs<K, V> {
    pub(super) fn new(map: Map) -> Self {
        Self { map, progress: Progress::NotBegun, types: PhantomData }
    }

    fn step(&mut self) -> Result<Option<(K, V)>> {
        // If Lua fails, the loop stays ended.
        let iterator = match std::mem::replace(&mut self.progress, Progress::Ended) {
            Progress::NotBegun => self.map.call(for_host::ITERATOR, ())?,
            Progress::Begun(iterator) => iterator,
            Progress::Ended => return Ok(None),
        };
        // mlua reads a panic that a script has caught as nil, so a nil key would not mean the end.
        let (has_pair, key, value): (bool, Value, Value) = iterator.call(())?;
        if !has_pair {
            return Ok(None);
        }
        self.progress = Progress::Begun(iterator);
        let lua = self.map.lua.upgrade();
        let key = K::from_lua(key, &lua)?;
        let value = V::from_lua(value, &lua)?;
        Ok(Some((key, value)))
    }
}

impl<K: FromLua, V: FromLua> Iterator for Pairs<K, V> {
    type Item = Result<(K, V)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.step().transpose()
    }
}
