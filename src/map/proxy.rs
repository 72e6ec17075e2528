//! The two userdata of a map: what they hold, and how they are made and recognised.

use std::hash::BuildHasher;

use super::demand::Demand;
use super::ledger::Ledger;
use crate::bimap::{Bimap, BySide, Side};
use crate::error::{Error, Result};
use crate::sys::{Atomic, Block, Key, Lua, Shared, Slot, Table, Twin, Type};

/// What the two proxies of a map share.
pub struct State<'block> {
    pub bimap: Bimap<'block>,
    /// Whether each side has a list of anchors.
    pub anchored: BySide<bool>,
    pub is_frozen: bool,
    /// Counts the writes, and the moves of the pairs.
    pub writes: u64,
    pub demands: BySide<Demand>,
    pub ledgers: BySide<Ledger>,
}

impl State<'_> {
    pub fn has_open_loop(&self) -> bool {
        self.ledgers[Side::Left].is_open() | self.ledgers[Side::Right].is_open()
    }

    pub fn has_cache(&self) -> bool {
        self.demands[Side::Left].cache().is_some() | self.demands[Side::Right].cache().is_some()
    }

    pub fn check_writable(&self) -> Result<()> {
        if self.is_frozen { Err(Error::Frozen) } else { Ok(()) }
    }
}

/// The tables that a proxy holds, any of which may be absent.
#[derive(Clone, Copy)]
pub enum Part {
    /// Both proxies hold the anchors and the cache of each side, which spares a call.
    Anchors(Side),
    Cache(Side),
    /// Has the journal of this proxy's side as a weak key.
    JournalHolder,
}

/// The value of a proxy that counts the keys on each node of its cache.
const CHAINS: u8 = 2;

/// In the registry, the metatable of the proxies that the VM does not serve. In any metatable of
/// ours, true for a proxy's, and the proxy for a view's.
static OTOM: Key = Key::new();

pub enum Otom {}

impl Shared for Otom {
    type State<'block> = State<'block>;
    const VALUES: u8 = 6;

    fn key() -> &'static Key {
        &OTOM
    }
}

/// A slot known to hold a proxy.
#[derive(Clone, Copy)]
pub struct Proxy(pub Twin<Otom>);

impl Proxy {
    pub fn has_metatable(lua: &Lua) -> bool {
        let is_there = Table::REGISTRY.push_private(lua, &OTOM) == Type::TABLE;
        lua.pop(1);
        is_there
    }

    pub fn register_metatable(lua: &mut Lua, metatable: Table) {
        lua.push_boolean(true);
        metatable.set_private(lua, &OTOM);
        lua.push_copy(metatable.slot());
        Table::REGISTRY.set_private(lua, &OTOM);
    }

    /// `[-0, +1]`
    pub fn push_metatable(lua: &Lua) {
        Table::REGISTRY.push_private(lua, &OTOM);
    }

    /// `[-0, +2]` Copies that metatable. The key that goes in `first` is the quickest to find.
    pub fn push_metatable_copy(lua: &mut Lua, first: Slot) -> Table {
        const FIELDS: usize = 8;
        let copy = Table::new(lua, 0, FIELDS);
        lua.push_copy(first);
        lua.push_boolean(true);
        copy.set(lua);
        Self::push_metatable(lua);
        if let Some(shared) = Table::at(lua, lua.top()) {
            lua.push_nil();
            while shared.next(lua) {
                lua.push_copy(shared.slot().above(1));
                lua.swap_with_top(shared.slot().above(2));
                copy.set(lua);
            }
        }
        copy
    }

    /// `[-0, +2]` Pushes both proxies of a new, empty map, and returns the left, which is first.
    pub fn new(lua: &mut Lua) -> Self {
        let state = State {
            bimap: Bimap::new(foldhash::quality::RandomState::default().hash_one(0)),
            anchored: BySide::default(),
            is_frozen: false,
            writes: 0,
            demands: BySide::default(),
            ledgers: BySide::default(),
        };
        let twins = Twin::new(lua, state);
        for twin in twins {
            Self::push_metatable(lua);
            twin.set_metatable(lua);
        }
        Self(twins[0])
    }

    /// The proxy in `slot`, which must not be relative to the top. A view is replaced by its proxy.
    #[inline]
    pub fn at(lua: &Lua, slot: Slot) -> Option<Self> {
        let proxy = Self::at_over_scratch(lua, slot)?;
        lua.pop(2);
        Some(proxy)
    }

    /// `[-0, +(2|0)]` As [`Proxy::at`], but leaves scratch values if it finds one.
    #[inline]
    pub fn at_over_scratch(lua: &Lua, slot: Slot) -> Option<Self> {
        let mark = Table::push_metatable_of(lua, slot)?.push_private(lua, &OTOM);
        if mark == Type::USERDATA {
            lua.copy(Slot::TOP, slot);
        }
        let proxy = if mark == Type::NIL { None } else { Self::sealed(lua, slot) };
        if proxy.is_none() {
            lua.pop(2);
        }
        proxy
    }

    /// As [`Proxy::at`], but cheaper. Only for a slot in which nothing but the debug library can
    /// put a foreign userdata, such as the first argument of a metamethod.
    #[inline]
    pub fn sealed(lua: &Lua, slot: Slot) -> Option<Self> {
        Twin::sealed(lua, slot).map(Self)
    }

    /// Makes any table with this `metatable` stand for the proxy.
    pub fn mark_view(self, lua: &mut Lua, metatable: Table) {
        lua.push_copy(self.slot());
        metatable.set_private(lua, &OTOM);
    }

    pub fn slot(self) -> Slot {
        self.0.slot()
    }

    /// The side that this proxy's keys are on.
    pub fn side(self) -> Side {
        if self.0.is_second() { Side::Right } else { Side::Left }
    }

    /// `[-0, +1]`
    pub fn push_inverse(self, lua: &Lua) -> Self {
        Self(self.0.push_sibling(lua))
    }

    /// `[-0, +(0|1)]` This proxy or its inverse, whichever has its keys on `side`.
    pub fn facing(self, lua: &Lua, side: Side) -> Self {
        if side == self.side() { self } else { self.push_inverse(lua) }
    }

    pub fn state(self, lua: &Atomic) -> &State<'_> {
        self.0.state(lua)
    }

    pub fn bimap(self, lua: &Atomic) -> &Bimap<'_> {
        &self.state(lua).bimap
    }

    /// Reads the state from outside an atomic section.
    #[inline]
    pub fn peek<R>(self, lua: &mut Lua, read: impl FnOnce(&State) -> R) -> R {
        lua.atomically(|lua| read(self.state(lua)))
    }

    #[inline]
    pub fn change<R>(self, lua: &mut Atomic, change: impl FnOnce(&mut State) -> R) -> R {
        self.0.change(lua, change)
    }

    /// `[-0, +1]`
    pub fn push_part(self, lua: &Lua, part: Part) -> Option<Table> {
        self.0.push_table(lua, self.number(part))
    }

    /// `[-0, +1]` The handle is good while exactly `under` more values lie on the stack.
    pub fn push_part_under(self, lua: &Lua, part: Part, under: u8) -> Option<Table> {
        self.0.push_table_under(lua, self.number(part), under)
    }

    pub fn set_part(self, lua: &Lua, part: Part, table: Option<Table>) {
        self.0.set_value(lua, self.number(part), table);
        if let Part::Anchors(_) | Part::Cache(_) = part {
            let inverse = self.push_inverse(lua);
            inverse.0.set_value(lua, inverse.number(part), table);
            lua.pop(1);
        }
    }

    pub fn set_chains(self, lua: &Lua, chains: Option<Block>) {
        self.0.set_block(lua, CHAINS, chains);
    }

    /// `[-0, +1]`
    pub fn with_chains<R>(self, lua: &mut Atomic, work: impl FnOnce(&mut [u8]) -> R) -> R {
        self.0.with_block(lua, CHAINS, work)
    }

    fn number(self, part: Part) -> u8 {
        match part {
            Part::Anchors(side) => side as u8,
            Part::JournalHolder => 3,
            Part::Cache(side) => 4 + u8::from(side != self.side()),
        }
    }
}
