//! A Rust host's loop over a map. It calls the iterator that a script would get.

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
    After { iterator: Function, key: Value },
    Ended,
}

impl<K: FromLua, V: FromLua> Pairs<K, V> {
    pub(super) fn new(map: Map) -> Self {
        Self { map, progress: Progress::NotBegun, types: PhantomData }
    }

    /// The loop ends if Lua fails, but not if a conversion does.
    fn step(&mut self) -> Result<Option<(K, V)>> {
        let (iterator, last) = match std::mem::replace(&mut self.progress, Progress::Ended) {
            Progress::NotBegun => (self.map.call(for_host::PAIRS, ())?, Value::Nil),
            Progress::After { iterator, key } => (iterator, key),
            Progress::Ended => return Ok(None),
        };
        let (key, value): (Value, Value) = iterator.call((&self.map.proxy, last))?;
        if key.is_nil() {
            return Ok(None);
        }
        self.progress = Progress::After { iterator, key: key.clone() };
        let lua = self.map.lua.upgrade();
        Ok(Some((K::from_lua(key, &lua)?, V::from_lua(value, &lua)?)))
    }
}

impl<K: FromLua, V: FromLua> Iterator for Pairs<K, V> {
    type Item = Result<(K, V)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.step().transpose()
    }
}
