//! A Rust host's loop over a map.

use std::marker::PhantomData;

use mlua::{FromLua, Result, Value};

use super::Map;
use crate::api::for_host;
use crate::map::loops::{self, Step, Walk};
use crate::sys::HostStack;

/// The iterator of [`Map::pairs`]. It goes on after a pair that it cannot convert.
pub struct Pairs<K, V> {
    map: Map,
    /// Is made at the first step.
    walk: Option<Walk>,
    /// A loop keeps its journal alive.
    journal: Value,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K: FromLua, V: FromLua> Pairs<K, V> {
    pub(super) fn new(map: Map) -> Self {
        Self { map, walk: None, journal: Value::Nil, types: PhantomData }
    }

    /// The inner error is a conversion's, and the outer one ends the loop.
    fn step(&mut self, stack: &mut HostStack) -> Result<Option<Result<(K, V)>>> {
        let (proxy, journal) = (stack.push(&self.map.proxy)?, stack.push(&self.journal)?);
        let is_first = self.walk.is_none();
        loop {
            match loops::step_for_host(stack.atomic(), proxy, journal, &mut self.walk) {
                Step::LacksJournal => self.map.call(for_host::CREATE_JOURNAL, ())?,
                Step::End => return Ok(None),
                Step::Pair(key) => {
                    if is_first {
                        self.journal = stack.get(journal)?;
                    }
                    let pair = stack.get(key).and_then(|it| Ok((it, stack.get(key.above(1))?)));
                    return Ok(Some(pair));
                }
            }
        }
    }
}

impl<K: FromLua, V: FromLua> Iterator for Pairs<K, V> {
    type Item = Result<(K, V)>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.walk.is_some_and(Walk::has_ended) {
            self.journal = Value::Nil;
            return None;
        }
        HostStack::with(&self.map.lua.upgrade(), |stack| self.step(stack)).unwrap_or_else(|error| {
            self.walk = Some(Walk::ENDED);
            Some(Err(error))
        })
    }
}
