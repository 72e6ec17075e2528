//! The two userdata of a map: how they are made and recognised, and how their state is reached.

use super::parts::ATTACHMENTS;
use crate::bimap::{Bimap, Side};
use crate::error::{ArgumentError, Result};
use crate::map::state::{Kind, State};
use crate::sys::{
    Argument, Atomic, Half, Lua, Mark, Operand, Receiver, Scope, Shared, SharedUserdata, Table,
    Value, ViewFields,
};

/// The kind of shared userdata that the proxies are. Code outside `map` cannot make a value of it,
/// and so cannot get past a [`Proxy`].
pub struct Otom(pub(in crate::map) ());

impl Shared for Otom {
    type State<'block> = State<'block>;
    const ATTACHMENTS: u8 = ATTACHMENTS;

    fn mark() -> &'static Mark<Self> {
        static MARK: Mark<Otom> = Mark::new();
        &MARK
    }

    fn shorten<'a, 'block: 'a>(state: &'a State<'block>) -> &'a State<'a> {
        state
    }
}

/// A value that is known to be a proxy. It stands for the whole map, seen with the keys on one
/// side.
#[derive(Clone, Copy)]
pub struct Proxy<'s>(pub(in crate::map) SharedUserdata<'s, Otom>);

impl<'p> From<Proxy<'p>> for Operand<'p> {
    fn from(map: Proxy<'p>) -> Self {
        map.value().into()
    }
}

const NOT_A_PROXY: ArgumentError = ArgumentError::WrongType { expected: "otom" };

impl<'p> Proxy<'p> {
    /// The left proxy of a new, empty map.
    #[expect(clippy::disallowed_methods, reason = "the state replaces none")]
    pub fn new(lua: &mut Lua<'p>, kind: Kind) -> Self {
        Self(SharedUserdata::new(lua, Otom(()), State::new(kind)))
    }

    /// The proxy that `value` is, or is a view of.
    #[inline]
    pub fn of<'s: 'p>(lua: &mut Scope<'s>, value: Value<'p>) -> Option<Self> {
        SharedUserdata::of(lua, Otom(()), value).map(Self)
    }

    /// As [`Proxy::of`], but it raises an error for any other argument.
    #[inline(always)]
    pub fn argument<'s: 'p>(lua: &mut Lua<'s>, argument: Argument<'p>) -> Self {
        match Self::of(lua, argument.value) {
            Some(map) => map,
            None => NOT_A_PROXY.raise(lua, argument),
        }
    }

    /// The proxy for which Lua has called a metamethod.
    #[inline]
    pub fn receiver(lua: &mut Lua, receiver: Receiver<'p, Otom>) -> Self {
        match SharedUserdata::of_receiver(lua, Otom(()), &receiver) {
            Some(userdata) => Self(userdata),
            None => NOT_A_PROXY.raise(lua, receiver.argument()),
        }
    }

    pub fn new_view<'s>(self, lua: &mut Lua<'s>, fields: ViewFields) -> Table<'s> {
        self.0.new_view(lua, fields)
    }

    pub fn value(self) -> Value<'p> {
        self.0.value()
    }

    /// The side that this proxy's keys are on.
    pub fn side(self) -> Side {
        match self.0.half() {
            Half::First => Side::Left,
            Half::Second => Side::Right,
        }
    }

    pub fn inverse<'s>(self, lua: &mut Scope<'s>) -> Proxy<'s> {
        Proxy(self.0.sibling(lua))
    }

    /// Whether `other` is this proxy or its inverse.
    pub fn is_same_map(self, other: Proxy) -> bool {
        self.0.shares_state_with(other.0)
    }

    /// This proxy or its inverse, whichever has its keys on `side`.
    pub fn facing<'s: 'p>(self, lua: &mut Scope<'s>, side: Side) -> Self {
        if side == self.side() { self } else { self.inverse(lua) }
    }

    /// The number of pairs.
    pub fn size(self, lua: &mut Lua) -> usize {
        self.peek(lua, |state| state.bimap().len())
    }

    /// The number of pairs that the map's block has room for.
    pub fn capacity(self, lua: &mut Lua) -> usize {
        self.peek(lua, |state| state.bimap().capacity())
    }

    /// What `#` gives for this proxy.
    pub fn border(self, lua: &mut Lua) -> i64 {
        self.peek(lua, |state| state.bimap().border(self.side()))
    }

    #[inline]
    pub fn kind(self, lua: &mut Lua) -> Kind {
        self.peek(lua, |state| state.kind())
    }

    pub fn is_strict(self, lua: &mut Lua) -> bool {
        self.peek(lua, |state| state.is_strict())
    }

    /// The kind for a new map that is to be as strict as this one. It is never an enum.
    pub fn kind_of_copy(self, lua: &mut Lua) -> Kind {
        if self.is_strict(lua) { Kind::Strict } else { Kind::Ordinary }
    }

    pub fn is_frozen(self, lua: &mut Lua) -> bool {
        self.peek(lua, |state| state.is_frozen())
    }

    pub fn check_writable(self, lua: &mut Lua) -> Result<()> {
        self.peek(lua, |state| state.check_writable())
    }
}

/// The ways to the state, which check nothing. The first three are for code inside an atomic
/// section, and each of the last two is a section of its own.
impl Proxy<'_> {
    pub(in crate::map) fn state<'a>(self, lua: &'a Atomic) -> &'a State<'a> {
        self.0.state(lua)
    }

    pub(in crate::map) fn bimap<'a>(self, lua: &'a Atomic) -> &'a Bimap<'a> {
        self.state(lua).bimap()
    }

    #[inline(always)]
    pub(in crate::map) fn with_state<R>(
        self,
        lua: &mut Atomic,
        change: impl FnOnce(&mut State) -> R,
    ) -> R {
        self.0.with_state(lua, change)
    }

    #[inline]
    pub(in crate::map) fn peek<R>(self, lua: &mut Lua, read: impl FnOnce(&State) -> R) -> R {
        lua.peek(|lua| read(self.state(lua)))
    }

    #[inline]
    pub(in crate::map) fn change_state<R>(
        self,
        lua: &mut Lua,
        change: impl FnOnce(&mut State) -> R,
    ) -> R {
        lua.atomically(|lua| self.with_state(lua, change))
    }
}
