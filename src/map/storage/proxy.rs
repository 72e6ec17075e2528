//! The two userdata of a map: what they hold, and how they are made and recognised.

use crate::bimap::{Bimap, Side};
use crate::error::{Expected, Result};
use crate::map::state::{Kind, State};
use crate::sys::{
    Argument, Atomic, Block, Key, Lua, Operand, Scope, Shared, SharedUserdata, Table, Type, Value,
    Visit,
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

/// The number of the proxy's value that holds the chains of its cache. See `cache/crowding.rs`.
const CHAINS: u8 = 2;

/// Under this key, the registry has the metatable that all proxies without a cache share. And under
/// it, a proxy's metatable has true, while a view's has the proxy that it is a view of.
static OTOM: Key<Otom> = Key::new();

pub enum Otom {}

impl Shared for Otom {
    type State<'block> = State<'block>;
    const VALUES: u8 = 6;

    fn key() -> &'static Key<Self> {
        &OTOM
    }

    fn shorten<'a, 'block: 'a>(state: &'a State<'block>) -> &'a State<'a> {
        state
    }
}

/// A value that is known to be a proxy.
#[derive(Clone, Copy)]
pub struct Proxy<'s>(pub(in crate::map) SharedUserdata<'s, Otom>);

impl<'p> From<Proxy<'p>> for Operand<'p> {
    fn from(map: Proxy<'p>) -> Self {
        map.0.value().into()
    }
}

impl<'p> Proxy<'p> {
    pub fn shared_metatable(lua: &mut Scope<'p>) -> Option<Table<'p>> {
        OTOM.registered_table(lua)
    }

    pub fn register_metatable(lua: &mut Lua, metatable: Table) {
        metatable.set_private(lua, &OTOM, true);
        OTOM.register(lua, metatable);
    }

    /// Copies the shared one. The key that goes in `first` is the quickest to find.
    pub fn copy_of_metatable(lua: &mut Lua<'p>, first: Value) -> Table<'p> {
        const FIELDS: usize = 8;
        let copy = Table::new(lua, 0, FIELDS);
        copy.set(lua, first, true);
        if let Some(shared) = Self::shared_metatable(lua) {
            shared.scan(lua, Operand::Nil, |lua, name, value| {
                copy.set(lua, name, value);
                Visit::Next
            });
        }
        copy
    }

    /// The left proxy of a new, empty map.
    pub fn new(lua: &mut Lua<'p>, kind: Kind) -> Self {
        let (proxies, metatable) =
            (SharedUserdata::new(lua, State::new(kind)), Self::shared_metatable(lua));
        proxies.iter().for_each(|proxy| proxy.set_metatable(lua, metatable));
        Self(proxies[0])
    }

    /// The proxy that `value` is, or is a view of.
    #[inline(always)]
    pub fn of<'s: 'p>(lua: &mut Scope<'s>, value: Value<'p>) -> Option<Self> {
        match Table::metatable_of(lua, value)?.private(lua, &OTOM) {
            (_, Type::NIL) => None,
            (viewed, its_type) => {
                Self::sealed(lua, if its_type == Type::USERDATA { viewed } else { value })
            }
        }
    }

    /// As [`Proxy::of`], but raises for any other argument.
    #[inline(always)]
    pub fn argument<'s: 'p>(lua: &mut Lua<'s>, argument: Argument<'p>) -> Self {
        Self::of(lua, argument.value).unwrap_or_else(|| Expected::Type("otom").raise(lua, argument))
    }

    /// Cheaper than [`Proxy::argument`], but only for one that nothing but the debug library can
    /// make a foreign userdata, such as the first argument of a metamethod.
    #[inline]
    pub fn receiver(lua: &mut Lua, argument: Argument<'p>) -> Self {
        Self::sealed(lua, argument.value)
            .unwrap_or_else(|| Expected::Type("otom").raise(lua, argument))
    }

    /// The proxy that `value` is, known by the seal in its memory alone. For values of otom's own.
    #[inline]
    pub fn sealed(lua: &Scope, value: Value<'p>) -> Option<Self> {
        SharedUserdata::sealed(lua, value).map(Self)
    }

    /// A table with this `metatable`, which [`Proxy::of`] takes for the proxy.
    pub fn view<'s>(self, lua: &mut Lua<'s>, metatable: Table) -> Table<'s> {
        metatable.set_private(lua, &OTOM, self);
        let view = Table::new(lua, 0, 0);
        view.set_metatable(lua, metatable);
        view
    }

    pub fn len(self, lua: &mut Lua) -> usize {
        self.peek(lua, |state| state.bimap().len())
    }

    pub fn border(self, lua: &mut Lua) -> i64 {
        self.peek(lua, |state| state.bimap().border(self.side()))
    }

    /// The kind for a new map that is to be as strict as this one.
    pub fn kind_of_copy(self, lua: &mut Lua) -> Kind {
        if self.peek(lua, |state| state.is_strict()) { Kind::Strict } else { Kind::Ordinary }
    }

    pub fn check_writable(self, lua: &mut Lua) -> Result<()> {
        self.peek(lua, |state| state.check_writable())
    }

    pub fn value(self) -> Value<'p> {
        self.0.value()
    }

    /// The side that this proxy's keys are on.
    pub fn side(self) -> Side {
        if self.0.is_second() { Side::Right } else { Side::Left }
    }

    pub fn inverse<'s>(self, lua: &mut Scope<'s>) -> Proxy<'s> {
        Proxy(self.0.sibling(lua))
    }

    /// This proxy or its inverse, whichever has its keys on `side`.
    pub fn facing<'s: 'p>(self, lua: &mut Scope<'s>, side: Side) -> Self {
        if side == self.side() { self } else { self.inverse(lua) }
    }

    pub(in crate::map) fn state<'a>(self, lua: &'a Atomic) -> &'a State<'a> {
        self.0.state(lua)
    }

    pub(in crate::map) fn bimap<'a>(self, lua: &'a Atomic) -> &'a Bimap<'a> {
        self.state(lua).bimap()
    }

    /// Reads the state from outside an atomic section.
    #[inline]
    pub(in crate::map) fn peek<R>(self, lua: &mut Lua, read: impl FnOnce(&State) -> R) -> R {
        lua.peek(|lua| read(self.state(lua)))
    }

    #[inline]
    pub(in crate::map) fn change<R>(
        self,
        lua: &mut Atomic,
        change: impl FnOnce(&mut State) -> R,
    ) -> R {
        self.0.change(lua, change)
    }

    #[inline(always)]
    pub(in crate::map) fn part<'s>(self, lua: &mut Scope<'s>, part: Part) -> Option<Table<'s>> {
        self.0.table(lua, self.number(part))
    }

    pub(in crate::map) fn set_part(self, lua: &mut Atomic, part: Part, table: Option<Table>) {
        self.0.set_table(lua, self.number(part), table);
        if let Part::Anchors(_) | Part::Cache(_) = part {
            lua.nested(|lua| {
                let inverse = self.inverse(lua);
                inverse.0.set_table(lua, inverse.number(part), table);
            });
        }
    }

    pub(in crate::map) fn set_chains(self, lua: &Scope, chains: Option<Block>) {
        self.0.set_block(lua, CHAINS, chains);
    }

    pub(in crate::map) fn with_chains<R>(
        self,
        lua: &mut Atomic,
        side: Side,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        lua.nested(|lua| self.facing(lua, side).0.with_block(lua, CHAINS, work))
    }

    fn number(self, part: Part) -> u8 {
        match part {
            Part::Anchors(side) => side as u8,
            Part::JournalHolder => 3,
            Part::Cache(side) => 4 + u8::from(side != self.side()),
        }
    }
}
