//! Two userdata that share one Rust state, which may borrow a [`Block`].
//!
//! The state lives inside the first. Each holds the other and the block as user values, so either
//! keeps everything alive. Nothing has a `__gc` or a destructor, so no finalizer can
//! meet a freed state.

use std::ffi::{c_int, c_void};
use std::mem::needs_drop;

use mlua::ffi;

use super::{Atomic, Block, Key, Lua, Slot, Table, Type, version};

const SIBLING: c_int = 1;
const BLOCK: c_int = 2;

/// A kind of shared userdata.
pub trait Shared: 'static {
    /// Must be covariant in `'block`, as a struct of plain references is.
    type State<'block>;
    /// How many Lua values each userdata holds for its user, numbered from zero.
    const VALUES: u8;
    /// Tells this kind, in this build of the library, from any other.
    fn key() -> &'static Key;
}

/// The start of either userdata.
#[repr(C)]
pub(super) struct Header<T: Shared> {
    seal: usize,
    state: *mut T::State<'static>,
    is_second: bool,
}

#[repr(C)]
struct First<T: Shared> {
    header: Header<T>,
    state: T::State<'static>,
}

/// A slot known to hold one of the two.
pub struct SharedUserdata<T: Shared> {
    pub(super) slot: Slot,
    pub(super) header: *const Header<T>,
}

impl<T: Shared> Clone for SharedUserdata<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Shared> Copy for SharedUserdata<T> {}

impl<T: Shared> SharedUserdata<T> {
    /// `[-0, +2]` Pushes two new userdata without metatables, and returns them.
    pub fn new(lua: &mut Lua, state: T::State<'static>) -> [Self; 2] {
        const { assert!(!needs_drop::<T::State<'static>>() && align_of::<First<T>>() <= 8) };
        let values = BLOCK + c_int::from(T::VALUES);
        // SAFETY: Lua aligns userdata for pointers and 64-bit numbers, and never moves it. The
        // slots name the two new userdata, with room above them (rule 3). Only the allocations
        // raise or run finalizers, and until they are done no script can reach either.
        unsafe {
            let first = version::lua_newuserdatauv(lua.0, size_of::<First<T>>(), values);
            let second = version::lua_newuserdatauv(lua.0, size_of::<Header<T>>(), values);
            let shared = &raw mut (*first.cast::<First<T>>()).state;
            shared.write(state);
            let top = lua.top().0;
            [(first, false, top - 1, top), (second, true, top, top - 1)].map(
                |(memory, is_second, own, sibling)| {
                    let header = Header { seal: seal::<T>(memory), state: shared, is_second };
                    memory.cast::<Header<T>>().write(header);
                    lua.push_copy(Slot(sibling));
                    version::lua_setiuservalue(lua.0, own, SIBLING);
                    Self { slot: Slot(own), header: memory.cast() }
                },
            )
        }
    }

    /// The userdata in `slot`, which must not be relative to the top, if it holds one.
    ///
    /// A script that can fill a host's userdata with bytes could forge the seal. So the caller
    /// must know the value by its metatable, as a metamethod does.
    #[inline]
    pub fn sealed(lua: &Lua, slot: Slot) -> Option<Self> {
        let memory = userdata(lua, slot);
        if memory.is_null() {
            return None;
        }
        let size = lua.raw_len(slot);
        if size != size_of::<First<T>>() && size != size_of::<Header<T>>() {
            return None;
        }
        let header = memory.cast::<Header<T>>();
        // SAFETY: a light userdata has no length, so this is a full one with room for a header.
        // Only the seal, an integer, is read until it shows that `new` wrote the rest.
        (unsafe { (*header).seal } == seal::<T>(memory)).then_some(Self { slot, header })
    }

    pub fn slot(self) -> Slot {
        self.slot
    }

    pub fn is_second(self) -> bool {
        self.header().is_second
    }

    /// `[-0, +1]`
    pub fn push_sibling(self, lua: &Lua) -> Self {
        self.push_user_value(lua, SIBLING);
        Self { slot: lua.top(), header: userdata(lua, Slot::TOP).cast() }
    }

    /// `[-0, +1]`
    pub fn push_value(self, lua: &Lua, number: u8) -> Type {
        self.push_user_value(lua, Self::user_value(number))
    }

    /// `[-0, +1]` Pushes a value, and returns it if it is a table. That handle is relative to the
    /// top: it is good while exactly `under` more values lie on the stack.
    pub fn push_table_under(self, lua: &Lua, number: u8, under: u8) -> Option<Table> {
        (self.push_value(lua, number) == Type::TABLE).then_some(Table(-1 - c_int::from(under)))
    }

    /// `[-0, +1]` Pushes a value, and returns it if it is a table.
    pub fn push_table(self, lua: &Lua, number: u8) -> Option<Table> {
        (self.push_value(lua, number) == Type::TABLE).then(|| Table(lua.top().0))
    }

    /// Sets a value of this userdata alone, to nil for `None`.
    pub fn set_value(self, lua: &Lua, number: u8, table: Option<Table>) {
        self.set_user_value(lua, Self::user_value(number), table.map(Table::slot));
    }

    /// Sets a value of this userdata alone, to nil or to a block that only `with_block` can reach.
    pub fn set_block(self, lua: &Lua, number: u8, block: Option<Block>) {
        self.set_user_value(lua, Self::user_value(number), block.map(|block| block.slot));
    }

    /// `[-0, +1]` Lends the bytes of a value that is a block. Any other value has none.
    pub fn with_block<R>(
        self,
        lua: &mut Atomic,
        number: u8,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        if self.push_value(lua, number) != Type::USERDATA {
            return work(&mut []);
        }
        let (start, len) = (userdata(lua, Slot::TOP).cast(), lua.raw_len(Slot::TOP));
        // SAFETY: only `set_block` stores a userdata here, and it consumes the block's handle. The
        // stack keeps the bytes alive, and the exclusive borrow keeps `work` from Lua (rule 1).
        work(unsafe { std::slice::from_raw_parts_mut(start, len) })
    }

    /// `[-1, +0]` The metatable is on top.
    pub fn set_metatable(self, lua: &Lua) {
        // SAFETY: a full userdata and a table (rule 3); cannot raise.
        unsafe { ffi::lua_setmetatable(lua.0, self.slot.0) };
    }

    pub fn state(self, _: &Atomic) -> &T::State<'_> {
        // SAFETY: the userdata on the stack keeps the state and its block alive (rule 3), and
        // nothing can change them while the section is borrowed (rule 1).
        unsafe { &*self.header().state.cast() }
    }

    #[inline]
    pub fn change<R>(self, _: &mut Atomic, change: impl FnOnce(&mut T::State<'_>) -> R) -> R {
        // SAFETY: as for `state`, and the exclusive borrow rules out any other reference.
        // `change` must accept any block lifetime, so it cannot keep or swap the block.
        change(unsafe { &mut *self.header().state })
    }

    /// Replaces the state with one that borrows `block`, or nothing, and lets go of the old block.
    pub fn rehouse(
        self,
        lua: &mut Atomic,
        block: Option<Block>,
        build: impl for<'block> FnOnce(&Atomic, &'block mut [u8]) -> T::State<'block>,
    ) {
        // SAFETY: `block` is consumed here, so its bytes have no other handle. They become a user
        // value below, within this section, and live until the next `rehouse` replaces the state.
        let state =
            build(lua, block.as_ref().map_or(&mut [], |block| unsafe { &mut *block.bytes }));
        // SAFETY: as for `change`.
        unsafe { self.header().state.write(state) };
        for userdata in [self, self.push_sibling(lua)] {
            userdata.set_user_value(lua, BLOCK, block.as_ref().map(|block| block.slot));
        }
        lua.pop(1);
    }

    fn header(&self) -> &Header<T> {
        // SAFETY: the userdata on the stack keeps its header alive (rule 3), which never changes.
        unsafe { &*self.header }
    }

    fn user_value(number: u8) -> c_int {
        debug_assert!(number < T::VALUES);
        BLOCK + 1 + c_int::from(number)
    }

    fn push_user_value(self, lua: &Lua, user_value: c_int) -> Type {
        // SAFETY: `self` is a full userdata and the stack has room (rule 3); cannot raise.
        Type(unsafe { version::lua_getiuservalue(lua.0, self.slot.0, user_value) })
    }

    fn set_user_value(self, lua: &Lua, user_value: c_int, slot: Option<Slot>) {
        lua.push_copy_or_nil(slot);
        // SAFETY: `self` is a full userdata and the value is on top (rule 3); cannot raise.
        unsafe { version::lua_setiuservalue(lua.0, self.slot.0, user_value) };
    }
}

fn seal<T: Shared>(memory: *mut c_void) -> usize {
    memory.addr() ^ T::key().pointer().addr()
}

/// Null unless `slot` holds a full or light userdata.
pub(super) fn userdata(lua: &Lua, slot: Slot) -> *mut c_void {
    // SAFETY: reads an acceptable index (rule 3) and cannot raise.
    unsafe { ffi::lua_touserdata(lua.0, slot.0) }
}
