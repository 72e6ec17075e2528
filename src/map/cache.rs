//! Lets the VM serve a side that is read often, from a plain table that is its proxy's `__index`.
//!
//! A cache has exactly the pairs of its side, unless the state says that it is torn, and then the
//! VM does not read it. Storing a new key can raise, so a write changes the caches first and the
//! bimap last: a failure leaves the map as it was, and at worst a torn cache to drop.

use super::change::Change;
use super::demand::{self, Demand, Stage};
use super::proxy::{Part, Proxy};
use super::read;
use super::shape::Shape;
use super::token::Spelling;
use crate::bimap::{BySide, Position, Side, Token};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Lua, Returns, Slot, Table, native};

/// Tells whether the proxy's side has now earned a call of [`warm`].
#[inline]
pub fn count_reads(lua: &mut Atomic, map: Proxy, reads: u64) -> bool {
    map.change(lua, |state| {
        state.demands[map.side()].count_reads(reads, state.writes, &state.bimap)
    })
}

/// Lets the VM serve the proxy, if memory allows. May run finalizers.
#[cold]
pub fn warm(lua: &mut Lua, map: Proxy) {
    let must_build = lua.atomically(|lua| {
        if map.state(lua).is_cache_torn {
            drop_both(lua, map);
        }
        if map.state(lua).demands[map.side()].has_cache() {
            grant_lease(lua, map);
            return false;
        }
        // The credit is spent even if the build fails.
        map.change(lua, |state| state.demands[map.side()] = Demand::default());
        demand::allows_cache(map.bimap(lua).len())
    });
    if must_build {
        lua.push_function(native!(build), 0);
        lua.call_if_possible(map.slot());
        lua.pop(1);
    }
}

fn build(lua: &mut Lua) -> Result<Returns> {
    let map = Proxy::receiver(lua).ok_or(Error::wrong_type(Slot::at(1), "otom"))?;
    lua.push_string("__index");
    let index = lua.top();
    let metatable = copy_metatable(lua, index);
    let (shape, sizes) = map.peek(lua, |state| {
        let mut shape = Shape::of(&state.bimap, map.side());
        let sizes = shape.roomy_sizes(&state.bimap);
        (shape, sizes)
    });
    let cache = read::push_table(lua, map, sizes);
    lua.atomically(|lua| {
        lua.push_copy(index);
        lua.push_copy(cache.slot());
        metatable.overwrite(lua);
        map.set_part(lua, Part::Cache(map.side()), Some(cache));
        map.set_part(lua, Part::CacheMetatable, Some(metatable));
        map.change(lua, |state| state.shapes[map.side()] = shape);
        grant_lease(lua, map);
    });
    Ok(Returns(0))
}

/// `[-0, +2]` Copies the proxies' metatable. The key that goes in `first` is the quickest to find.
fn copy_metatable(lua: &mut Lua, first: Slot) -> Table {
    const FIELDS: usize = 8;
    let copy = Table::new(lua, 0, FIELDS);
    lua.push_copy(first);
    lua.push_boolean(true);
    copy.set(lua);
    Proxy::push_metatable(lua);
    if let Some(shared) = Table::at(lua, lua.top()) {
        lua.push_nil();
        while shared.next(lua) {
            lua.push_copy(shared.slot().above(1));
            lua.push_copy(shared.slot().above(2));
            copy.set(lua);
            lua.pop(1);
        }
    }
    copy
}

/// `[-0, +1]` Counts many reads, and pushes the cache of the proxy's side if it can answer them.
pub fn push_for_reads(lua: &mut Lua, map: Proxy, reads: u64) -> Option<Table> {
    let is_served = |lua: &Atomic| map.state(lua).demands[map.side()].stage == Stage::Serving;
    if lua.atomically(|lua| !is_served(lua) && count_reads(lua, map, reads)) {
        warm(lua, map);
    }
    let is_torn = map.peek(lua, |state| state.is_cache_torn);
    map.push_part(lua, Part::Cache(map.side())).filter(|_| !is_torn)
}

fn grant_lease(lua: &mut Atomic, map: Proxy) {
    map.change(lua, |state| {
        state.demands[map.side()] = Demand::serving(state.writes, &state.bimap)
    });
    attach(lua, map);
}

fn attach(lua: &Atomic, map: Proxy) {
    map.push_part_under(lua, Part::CacheMetatable, 0).expect("a cache has a metatable");
    map.0.set_metatable(lua);
}

fn detach(lua: &Atomic, map: Proxy) {
    Proxy::push_metatable(lua);
    map.0.set_metatable(lua);
}

pub fn drop_both(lua: &mut Atomic, map: Proxy) {
    for side in Side::BOTH {
        if map.state(lua).demands[side].has_cache() {
            demote(lua, map, side, Demand::default());
        }
    }
    map.change(lua, |state| state.is_cache_torn = false);
}

#[cold]
fn demote(lua: &mut Atomic, map: Proxy, side: Side, demand: Demand) {
    let top = lua.top();
    let proxy = map.facing(lua, side);
    detach(lua, proxy);
    if !demand.has_cache() {
        proxy.set_part(lua, Part::Cache(side), None);
        proxy.set_part(lua, Part::CacheMetatable, None);
    }
    map.change(lua, |state| state.demands[side] = demand);
    lua.set_top(top);
}

/// Gives up any cache that would be slow to take the new keys of an assignment.
#[inline(always)]
pub fn admit(lua: &mut Atomic, map: Proxy, change: Change) {
    let is_growth = change.is_new() && !map.bimap(lua).has_tombstones();
    for (side, key) in [(map.side(), change.key), (!map.side(), change.value)] {
        let is_refused = map.change(lua, |state| {
            !key.is_present()
                && state.demands[side].has_cache()
                && !state.shapes[side].admits(&state.bimap, side, key.token, is_growth)
        });
        if is_refused {
            demote(lua, map, side, Demand::default());
        }
    }
}

/// The caches that a write must keep current, on the stack.
pub struct Caches {
    map: Proxy,
    tables: BySide<Option<Table>>,
}

impl Caches {
    /// `[-0, +(0..2)]` First gives up any that has had its day, or that `new_pairs` would overfill.
    #[inline(always)]
    pub fn push(lua: &mut Atomic, map: Proxy, new_pairs: usize) -> Self {
        let (writes, pairs) = (map.state(lua).writes, map.bimap(lua).len());
        if map.state(lua).is_cache_torn || !demand::allows_cache(pairs + new_pairs) {
            drop_both(lua, map);
        }
        let mut tables = BySide::default();
        for side in Side::BOTH {
            let demand = map.state(lua).demands[side];
            if demand.has_cache() {
                if demand.has_expired(writes) {
                    demote(lua, map, side, demand.after_expiry(writes, map.bimap(lua)));
                }
                tables[side] = map.push_part(lua, Part::Cache(side));
            }
        }
        Self { map, tables }
    }

    /// `[-0, +(0..2)]`
    #[inline]
    pub fn remove(&self, lua: &Atomic, position: Position) {
        self.forget(lua, Side::Left, position);
        self.forget(lua, Side::Right, position);
    }

    /// `[-0, +(0..2)]` May raise, but runs no Lua code.
    #[inline(always)]
    pub fn assign(&self, lua: &mut Lua, change: Change) {
        if change.is_new() && Side::BOTH.into_iter().all(|side| self.tables[side].is_some()) {
            // Either key can fail to go in, so the cache that is first must be out of sight.
            return self.unseen(lua, &[self.map], |lua| self.store(lua, change));
        }
        self.store(lua, change);
        lua.atomically(|lua| self.forget_displaced(lua, change));
    }

    /// As [`assign`](Self::assign), for all that `each` visits. No two share a key or a value.
    pub fn assign_all(&self, lua: &mut Lua, each: impl Fn(&mut Lua, &dyn Fn(&mut Lua, Change))) {
        let proxies = [self.map, self.map.push_inverse(lua)];
        self.unseen(lua, &proxies, |lua| {
            each(lua, &|lua, it| lua.atomically(|lua| self.forget_displaced(lua, it)));
            each(lua, &|lua, it| self.store(lua, it));
        });
    }

    /// If `change` raises, the caches stay torn, and the VM no longer reads those of `proxies`.
    #[inline]
    fn unseen(&self, lua: &mut Lua, proxies: &[Proxy], change: impl FnOnce(&mut Lua)) {
        let switch_all = |lua: &mut Lua, is_torn, switch: fn(&Atomic, Proxy)| {
            lua.atomically(|lua| {
                self.map.change(lua, |state| state.is_cache_torn = is_torn);
                for &proxy in proxies {
                    if proxy.state(lua).demands[proxy.side()].stage == Stage::Serving {
                        switch(lua, proxy);
                    }
                }
            });
        };
        switch_all(lua, true, detach);
        change(lua);
        switch_all(lua, false, attach);
    }

    /// A new key goes in first, as only that can fail.
    #[inline(always)]
    fn store(&self, lua: &mut Lua, change: Change) {
        let side = self.map.side();
        if !change.key.is_present() {
            self.set(lua, side, change.key.token, change.key_slot, change.value_slot);
        }
        self.set(lua, !side, change.value.token, change.value_slot, change.key_slot);
        if change.key.is_present() {
            self.set(lua, side, change.key.token, change.key_slot, change.value_slot);
        }
    }

    #[inline]
    fn set(&self, lua: &mut Lua, side: Side, token: Token, key: Slot, value: Slot) {
        let Some(cache) = self.tables[side] else { return };
        if let Some(index) = token.as_integer() {
            lua.push_copy(value);
            cache.set_item(lua, index);
        } else {
            lua.push_copy(key);
            lua.push_copy(value);
            cache.set(lua);
        }
    }

    #[inline]
    fn forget_displaced(&self, lua: &Atomic, change: Change) {
        for (side, position) in change.displaced(self.map.side()) {
            if let Some(position) = position {
                self.forget(lua, side, position);
            }
        }
    }

    /// `[-0, +(0|1)]`
    #[inline(always)]
    fn forget(&self, lua: &Atomic, side: Side, position: Position) {
        let Some(cache) = self.tables[side] else { return };
        if let Some(index) = self.map.bimap(lua).token(side, position).as_integer() {
            lua.push_nil();
            cache.overwrite_item(lua, index);
        } else {
            read::leave(lua, self.map, side, position, Spelling::AsKey);
            lua.push_nil();
            cache.overwrite(lua);
        }
    }
}
