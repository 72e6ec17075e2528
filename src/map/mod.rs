//! Lua values as pairs of a bimap. [`Map`] is all that the layers above can reach.
//!
//! From the bottom up, each group using only those before it:
//!
//! - `token`, `demand`, `shape`, `ledger`, `proxy`: the state, and the userdata that hold it.
//! - `anchors`, `read`, `change`: values in and out.
//! - `cache`, `journal`: what a write must keep informed.
//! - `room`, `write`: the one way to change pairs.
//! - `fill`, `intern`, `loops`, `sort`, `translate`, `update`: the longer operations.

mod anchors;
mod cache;
mod change;
mod demand;
mod fill;
mod intern;
mod journal;
mod ledger;
mod loops;
mod order;
mod proxy;
mod read;
mod room;
mod shape;
mod sort;
mod token;
mod translate;
mod update;
mod write;

use change::Change;
pub use fill::RepeatMode;
use loops::Loop;
pub use loops::{Step, Walk, step_for_host};
use proxy::Proxy;
use room::Need;
use token::Spelling;

use crate::bimap::{Layout, Side};
use crate::error::Result;
use crate::sys::{Atomic, Lua, Returns, Slot, Table};

/// A map, as seen from one of its proxies on the stack.
///
/// A method leaves the stack as it was, but for what it says that it pushes. One that gives
/// [`Returns`] must end the C function, which spares it tidying up on a hot path.
#[derive(Clone, Copy)]
pub struct Map(Proxy);

/// Why a pair was not added.
pub enum Conflict {
    Key,
    Value,
}

impl Map {
    /// Readies this Lua state for maps, unless it is. `push_metatable` makes that of the proxies.
    pub fn install(lua: &mut Lua, push_metatable: impl FnOnce(&mut Lua) -> Table) {
        if !Proxy::has_metatable(lua) {
            lua.probe_strings();
            lua.probe_nodes();
            fill::forget_spare(lua);
            journal::register_metatable(lua);
            let metatable = push_metatable(lua);
            Proxy::register_metatable(lua, metatable);
            lua.pop(1);
        }
    }

    /// `[-0, +2]` Pushes both proxies of a new, empty map, and returns the first.
    pub fn new(lua: &mut Lua) -> Self {
        Self(Proxy::new(lua))
    }

    /// The map in `slot`, which must not be relative to the top. A view is replaced by its proxy.
    pub fn at(lua: &Lua, slot: Slot) -> Option<Self> {
        Proxy::at(lua, slot).map(Self)
    }

    /// `[-0, +2]` As [`Map::new`], for a source that is then given to [`update`](Self::update).
    pub fn for_staging(lua: &mut Lua) -> Self {
        Self(fill::take_spare(lua))
    }

    /// The first argument of a proxy's metamethod.
    #[inline]
    pub fn receiver(lua: &Lua) -> Option<Self> {
        Proxy::sealed(lua, Slot::at(1)).map(Self)
    }

    pub fn slot(self) -> Slot {
        self.0.slot()
    }

    pub fn len(self, lua: &mut Lua) -> usize {
        self.0.peek(lua, |state| state.bimap.len())
    }

    pub fn border(self, lua: &mut Lua) -> i64 {
        self.0.peek(lua, |state| state.bimap.border(self.0.side()))
    }

    pub fn check_writable(self, lua: &mut Lua) -> Result<()> {
        self.0.peek(lua, |state| state.check_writable())
    }

    pub fn has_same_pairs(self, lua: &mut Lua, Self(other): Self) -> bool {
        let (side, other_side) = (self.0.side(), other.side());
        lua.atomically(|lua| {
            self.0.bimap(lua).len() == other.bimap(lua).len()
                && self.0.bimap(lua).positions().all(|at| {
                    let key = read::lookup_stored(lua, (other, other_side), (self.0, side), at);
                    let value = read::lookup_stored(lua, (other, !other_side), (self.0, !side), at);
                    key.is_present() && key.agrees_with(value)
                })
        })
    }

    /// `map[key]`. It never lacks memory.
    #[inline]
    pub fn get(self, lua: &mut Lua, key: Slot) -> Returns {
        lua.try_intern(key);
        cache::count_reads(lua, self.0, 1);
        lua.atomically(|lua| read::leave_partner(lua, self.0, key));
        Returns(1)
    }

    /// The pair after `key`, or the first one after nil.
    pub fn next(self, lua: &mut Lua, key: Slot) -> Result<Returns> {
        order::next(lua, self.0, key)
    }

    pub fn previous(self, lua: &mut Lua, key: Slot) -> Result<Returns> {
        order::previous(lua, self.0, key)
    }

    pub fn pair_at(self, lua: &mut Lua, place: i64) -> Returns {
        order::at(lua, self.0, place)
    }

    pub fn place_of(self, lua: &mut Lua, key: Slot) -> Option<usize> {
        order::place_of(lua, self.0, key)
    }

    /// `[-0, +1]`
    pub fn push_keys(self, lua: &mut Lua) {
        let sizes = (self.len(lua), 0);
        let push = |lua: &Atomic, pairs: read::Pairs, at| pairs.push_key(lua, at, Spelling::AsKey);
        read::push_table(lua, self.0, sizes, push, |lua, list, number| list.set_item(lua, number));
    }

    /// `[-0, +1]`
    pub fn push_values(self, lua: &mut Lua) {
        let sizes = (self.len(lua), 0);
        let push = |lua: &Atomic, pairs: read::Pairs, at| pairs.push_value(lua, at);
        read::push_table(lua, self.0, sizes, push, |lua, list, number| list.set_item(lua, number));
    }

    /// Ends the making of a new map.
    pub fn finish_load(self, lua: &mut Lua) {
        lua.atomically(|lua| self.0.change(lua, |state| state.bimap.raise_borders_to_top()));
    }

    /// `[-0, +1]`
    pub fn push_inverse(self, lua: &Lua) -> Self {
        Self(self.0.push_inverse(lua))
    }

    /// `[-0, +1]`
    pub fn push_iterator(self, lua: &mut Lua) {
        lua.push_closure(self.0.0, Loop::NEW);
    }

    pub fn create_journal(self, lua: &mut Lua) {
        journal::create(lua, self.0);
    }

    /// `[-0, +1]`
    pub fn push_table(self, lua: &mut Lua) {
        let side = self.0.side();
        let sizes = self.0.peek(lua, |state| shape::table_sizes(&state.bimap, side, false));
        let push = |lua: &Atomic, pairs: read::Pairs, at| {
            pairs.push_key(lua, at, Spelling::AsKey);
            pairs.push_value(lua, at);
        };
        read::push_table(lua, self.0, sizes, push, |lua, table, _| table.set(lua));
    }

    /// `[-0, +1]` A table with this `metatable`, which [`Map::at`] takes for the map.
    pub fn push_view(self, lua: &mut Lua, metatable: Table) {
        self.0.mark_view(lua, metatable);
        let view = Table::new(lua, 0, 0);
        lua.push_copy(metatable.slot());
        view.set_metatable(lua);
    }

    /// `[-0, +1]` A list of the partners of the items of `list`.
    pub fn push_translation(self, lua: &mut Lua, list: Slot, default: Option<Slot>) -> Result<()> {
        translate::translate(lua, self.0, list, default)
    }

    /// `[-0, +2]` Both proxies of an unfrozen copy. The first faces as this one does.
    pub fn push_copy(self, lua: &mut Lua) {
        let copy = Proxy::new(lua);
        while self.len(lua) > 0 {
            let layout = Layout::rounded(self.len(lua));
            if room::try_move(lua, copy, self.0, layout, Need::default()) {
                break;
            }
        }
        if self.0.side() == Side::Right {
            lua.swap_with_top(copy.slot());
        }
    }

    /// `map[key] = value`.
    #[inline]
    pub fn assign(self, lua: &mut Lua, key: Slot, value: Slot) -> Result<Returns> {
        self.write_if(lua, key, value, |_, _| true).map(|()| Returns(0))
    }

    /// `[-0, +2]` Assigns, and pushes the value that `key` had and the key that `value` had.
    pub fn replace(self, lua: &mut Lua, key: Slot, value: Slot) -> Result<()> {
        let (Self(map), top) = (self, lua.top());
        self.write_if(lua, key, value, |lua, change| {
            lua.set_top(top);
            for (side, partner) in [(!map.side(), change.key), (map.side(), change.value)] {
                match partner.position() {
                    Some(position) => read::push(lua, map, side, position, Spelling::AsWritten),
                    None => lua.push_nil(),
                }
            }
            true
        })?;
        lua.set_top(top.above(2));
        Ok(())
    }

    /// Adds a pair, of which neither part is nil, unless another pair is in the way.
    pub fn add(self, lua: &mut Lua, key: Slot, value: Slot) -> Result<Option<Conflict>> {
        let (top, mut conflict) = (lua.top(), None);
        self.write_if(lua, key, value, |_, change| {
            let culprit = if change.key.is_present() { Conflict::Key } else { Conflict::Value };
            conflict = (!change.key.agrees_with(change.value)).then_some(culprit);
            change.is_new()
        })?;
        lua.set_top(top);
        Ok(conflict)
    }

    #[inline]
    fn write_if(
        self,
        lua: &mut Lua,
        key: Slot,
        value: Slot,
        mut approve: impl FnMut(&Atomic, Change) -> bool,
    ) -> Result<()> {
        Change::intern(lua, key, value);
        write::one(
            lua,
            self.0,
            #[inline(always)]
            move |lua| Change::of(lua, self.0, key, value),
            move |lua, change| change.check(self.0.state(lua)).map(|()| approve(lua, change)),
        )
    }

    /// All of `otom.intern`, which checks its own arguments in order to spare some calls.
    #[inline]
    pub fn intern(lua: &mut Lua) -> Result<Returns> {
        intern::intern(lua)
    }

    /// Takes one pair of a source into a new map. [`trim`](Self::trim) follows the last.
    #[inline]
    pub fn put(self, lua: &mut Lua, mode: RepeatMode, key: Slot, value: Slot) -> Result<Returns> {
        fill::put(lua, self.0, mode, key, value).map(|()| Returns(0))
    }

    /// Makes room in a new map that is full, towards as many pairs as `list` is long.
    #[inline]
    pub fn reserve_for(self, lua: &mut Lua, list: Slot) {
        if self.0.peek(lua, |state| state.bimap.room() == 0) {
            let expected = Table::at(lua, list).map_or(0, |_| lua.raw_len(list));
            fill::reserve(lua, self.0, expected);
        }
    }

    /// Takes all pairs of `source` into a new map.
    pub fn fill_from_map(self, lua: &mut Lua, source: Self) -> Result<()> {
        update::from_map(lua, self.0, source.0)
    }

    pub fn trim(self, lua: &mut Lua) {
        fill::trim(lua, self.0);
    }

    /// Takes all pairs of `table` into a new map.
    pub fn fill(self, lua: &mut Lua, mode: RepeatMode, table: Table) -> Result<()> {
        fill::from_table(lua, self.0, mode, table)
    }

    /// Assigns all pairs of `staged`, a new map that no script has, or after an error none.
    pub fn update(self, lua: &mut Lua, staged: Self, mode: RepeatMode) -> Result<()> {
        update::update(lua, self.0, staged.0, mode)?;
        fill::keep_spare(lua, staged.0);
        Ok(())
    }

    pub fn sort(self, lua: &mut Lua, less: Option<Slot>) -> Result<()> {
        sort::sort(lua, self.0, less)
    }

    pub fn clear(self, lua: &mut Lua) -> Result<()> {
        self.check_writable(lua)?;
        lua.atomically(|lua| room::clear(lua, self.0));
        Ok(())
    }

    pub fn freeze(self, lua: &mut Lua) {
        lua.atomically(|lua| self.0.change(lua, |state| state.is_frozen = true));
    }
}
