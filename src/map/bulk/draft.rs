//! A *draft* is a map that is still being filled, and that no script has.
//!
//! Filling may stop halfway, skips the caches and the loops, and moves pairs at will. Only a draft
//! can bear that. So the layers above get no [`Proxy`] for one until it is finished.

use super::fill::{self, RepeatMode};
use super::{from_table, spare};
use crate::bimap::Side;
use crate::error::{Error, Result};
use crate::map::state::Kind;
use crate::map::storage::Proxy;
use crate::map::token::Spelling;
use crate::map::writing::{TakenValue, assign_all};
use crate::sys::{Lua, Table, Value};

/// It holds the left proxy. It is not `Copy`, since finishing it uses it up, and so does an update.
pub struct Draft<'s>(pub(super) Proxy<'s>);

impl<'d> Draft<'d> {
    pub fn new(lua: &mut Lua<'d>, kind: Kind) -> Self {
        let map = Proxy::new(lua, kind);
        Self::begin(lua, map, kind)
    }

    /// An empty draft for an update of `target` to read its source into.
    pub fn for_update(lua: &mut Lua<'d>, target: Proxy) -> Self {
        let kind = target.kind_of_copy(lua);
        let map = spare::take(lua).unwrap_or_else(|| Proxy::new(lua, kind));
        Self::begin(lua, map, kind)
    }

    fn begin(lua: &mut Lua, empty_map: Proxy<'d>, kind: Kind) -> Self {
        empty_map.change_state(lua, |state| {
            state.set_kind(kind);
            state.is_draft = true;
        });
        Self(empty_map)
    }

    /// Gives the map, which no putter and no value in transit can fill from now on.
    pub(super) fn end(self, lua: &mut Lua) -> Proxy<'d> {
        self.0.change_state(lua, |state| state.is_draft = false);
        self.0
    }

    pub fn kind(&self, lua: &mut Lua) -> Kind {
        self.0.kind(lua)
    }

    /// A value that carries the draft across a yield, or to a Rust host. It is not for a script.
    pub fn in_transit(&self) -> Value<'d> {
        self.0.value()
    }

    /// The draft that was [in transit](Self::in_transit) as `value`.
    pub fn arrived<'s: 'd>(lua: &mut Lua<'s>, value: Value<'d>) -> Result<Self> {
        let draft = Self(Proxy::of(lua, value).ok_or(NO_DRAFT)?);
        draft.check(lua)?;
        Ok(draft)
    }

    /// Refuses a map that is finished, or that shows signs of a script.
    pub(super) fn check(&self, lua: &mut Lua) -> Result<()> {
        let is_left = self.0.side() == Side::Left;
        if is_left && self.0.peek(lua, |state| state.is_draft && state.is_bare()) {
            Ok(())
        } else {
            Err(NO_DRAFT)
        }
    }

    /// Takes one pair of a source, whose key is not nil. Call [`trim`](Self::trim) after the last.
    pub fn put(&self, lua: &mut Lua, mode: RepeatMode, key: Value, value: Value) -> Result<()> {
        fill::put(lua, self.0, mode, key, value)
    }

    pub fn fill_from_table(&self, lua: &mut Lua, mode: RepeatMode, table: Table) -> Result<()> {
        from_table::fill_from_table(lua, self, mode, table)
    }

    /// Takes the pairs that a loop over `source` would give.
    pub fn fill_from_map(&self, lua: &mut Lua, source: Proxy) -> Result<()> {
        assign_all(lua, self.0, source, TakenValue::Evict, Spelling::AsKey)?;
        Ok(())
    }

    /// Gives back the room that the pairs have left unused.
    pub fn trim(&self, lua: &mut Lua) {
        fill::trim(lua, self.0);
    }

    /// Makes the draft a map for scripts, and gives its left proxy.
    pub fn finish(self, lua: &mut Lua) -> Result<Proxy<'d>> {
        self.check(lua)?;
        fill::settle(lua, self.0);
        Ok(self.end(lua))
    }
}

const NO_DRAFT: Error = Error::Misuse("a map is taken for a draft");
