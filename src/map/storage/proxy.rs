//! The two userdata of a map: what they hold, and how they are made and recognised.

use crate::bimap::{Bimap, Side};
use crate::error::Result;
use crate::map::state::State;
use crate::sys::{
    Atomic, Block, Captures, Closure, Key, Lua, Shared, SharedUserdata, Slot, Table, Type,
};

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
pub struct Proxy(SharedUserdata<Otom>);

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

    /// Gives this proxy a metatable of its own, or else the shared one.
    pub(in crate::map) fn set_metatable(self, lua: &Lua, own: Option<Table>) {
        match own {
            Some(metatable) => lua.push_copy(metatable.slot()),
            None => _ = Table::REGISTRY.push_private(lua, &OTOM),
        }
        self.0.set_metatable(lua);
    }

    /// `[-0, +2]` Copies the shared one. The key that goes in `first` is the quickest to find.
    pub fn push_metatable_copy(lua: &mut Lua, first: Slot) -> Table {
        const FIELDS: usize = 8;
        let copy = Table::new(lua, 0, FIELDS);
        lua.push_copy(first);
        lua.push_boolean(true);
        copy.set(lua);
        Table::REGISTRY.push_private(lua, &OTOM);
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
        let proxies = SharedUserdata::new(lua, State::new()).map(Self);
        proxies.iter().for_each(|proxy| proxy.set_metatable(lua, None));
        proxies[0]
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
        SharedUserdata::sealed(lua, slot).map(Self)
    }

    /// `[-0, +1]` A table with this `metatable`, which [`Proxy::at`] takes for the proxy.
    pub fn push_view(self, lua: &mut Lua, metatable: Table) {
        lua.push_copy(self.slot());
        metatable.set_private(lua, &OTOM);
        let view = Table::new(lua, 0, 0);
        lua.push_copy(metatable.slot());
        view.set_metatable(lua);
    }

    /// `[-0, +1]` A closure over this proxy.
    pub fn push_closure(self, lua: &mut Lua, data: impl Closure<Shared = Otom>) {
        lua.push_closure(self.0, data);
    }

    /// The proxy that the running closure is over.
    pub fn captured(by: Captures<impl Closure<Shared = Otom>>) -> Self {
        Self(by.userdata())
    }

    pub fn len(self, lua: &mut Lua) -> usize {
        self.peek(lua, |state| state.bimap().len())
    }

    pub fn border(self, lua: &mut Lua) -> i64 {
        self.peek(lua, |state| state.bimap().border(self.side()))
    }

    pub fn check_writable(self, lua: &mut Lua) -> Result<()> {
        self.peek(lua, |state| state.check_writable())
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

    pub(in crate::map) fn state(self, lua: &Atomic) -> &State<'_> {
        self.0.state(lua)
    }

    pub(in crate::map) fn bimap(self, lua: &Atomic) -> &Bimap<'_> {
        self.state(lua).bimap()
    }

    /// Reads the state from outside an atomic section.
    #[inline]
    pub(in crate::map) fn peek<R>(self, lua: &mut Lua, read: impl FnOnce(&State) -> R) -> R {
        lua.atomically(|lua| read(self.state(lua)))
    }

    #[inline]
    pub(in crate::map) fn change<R>(
        self,
        lua: &mut Atomic,
        change: impl FnOnce(&mut State) -> R,
    ) -> R {
        self.0.change(lua, change)
    }

    /// Replaces the state with one that borrows `block`, or nothing.
    pub(in crate::map) fn rehouse(
        self,
        lua: &mut Atomic,
        block: Option<Block>,
        build: impl for<'block> FnOnce(&Atomic, &'block mut [u8]) -> State<'block>,
    ) {
        self.0.rehouse(lua, block, build);
    }

    /// `[-0, +1]`
    pub(in crate::map) fn push_part(self, lua: &Lua, part: Part) -> Option<Table> {
        self.0.push_table(lua, self.number(part))
    }

    /// `[-0, +1]` The handle is good while exactly `under` more values lie on the stack.
    pub(in crate::map) fn push_part_under(self, lua: &Lua, part: Part, under: u8) -> Option<Table> {
        self.0.push_table_under(lua, self.number(part), under)
    }

    pub(in crate::map) fn set_part(self, lua: &Lua, part: Part, table: Option<Table>) {
        self.0.set_value(lua, self.number(part), table);
        if let Part::Anchors(_) | Part::Cache(_) = part {
            let inverse = self.push_inverse(lua);
            inverse.0.set_value(lua, inverse.number(part), table);
            lua.pop(1);
        }
    }

    pub(in crate::map) fn set_chains(self, lua: &Lua, chains: Option<Block>) {
        self.0.set_block(lua, CHAINS, chains);
    }

    pub(in crate::map) fn with_chains<R>(
        self,
        lua: &mut Atomic,
        side: Side,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        let result = self.facing(lua, side).0.with_block(lua, CHAINS, work);
        lua.pop(1 + u8::from(side != self.side()));
        result
    }

    fn number(self, part: Part) -> u8 {
        match part {
            Part::Anchors(side) => side as u8,
            Part::JournalHolder => 3,
            Part::Cache(side) => 4 + u8::from(side != self.side()),
        }
    }
}
