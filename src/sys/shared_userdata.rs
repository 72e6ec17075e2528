//! Two userdata that share one Rust state, which may borrow a [`Block`].
//!
//! The state lives inside the first userdata. Each holds the other, its *sibling*, and the block as
//! user values, so either keeps everything alive. Nothing has a `__gc` or a destructor, so no
//! finalizer can meet a freed state.

use std::ffi::{c_int, c_void};
use std::mem::needs_drop;

use super::{Atomic, Block, Lua, Mark, Operand, Scope, Table, Type, Typed, Value, version};

// These are the first two user values. The attachments follow them.
const SIBLING: c_int = 1;
const BLOCK: c_int = 2;
const FIXED_USER_VALUES: c_int = 2;

/// A kind of shared userdata.
///
/// Each way to make or recognise such a userdata asks for a value of this type. So the module that
/// alone can make that value decides who may reach the state and the attachments.
pub trait Shared: Sized + 'static {
    type State<'block>;
    /// How many *attachments* each userdata has. These are Lua values that it keeps alive for the
    /// code that uses it. They are numbered from zero.
    const ATTACHMENTS: u8;

    fn mark() -> &'static Mark<Self>;

    /// Must return `state`. That compiles only if the state is covariant in `'block`, which proves
    /// that no shorter borrow can be stored through a shared reference to it.
    fn shorten<'a, 'block: 'a>(state: &'a Self::State<'block>) -> &'a Self::State<'a>;
}

/// Which of the two userdata. One byte would leave padding in a handle, and the compiler copies a
/// struct with padding slowly.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Half {
    First,
    Second,
}

/// The start of the first userdata, and the whole of the second.
#[repr(C)]
struct Header<T: Shared> {
    /// A number that depends on the userdata's own address and on its kind. The metatable is what
    /// shows a userdata to be ours, and the seal is a second check, against the debug library.
    seal: usize,
    state: *mut T::State<'static>,
    half: Half,
}

#[repr(C)]
struct FirstUserdata<T: Shared> {
    header: Header<T>,
    state: T::State<'static>,
}

/// A value that is known to be one of the two userdata.
pub struct SharedUserdata<'s, T: Shared> {
    value: Value<'s>,
    // These two are copied from the header, which never changes.
    state: *mut T::State<'static>,
    half: Half,
}

impl<T: Shared> Clone for SharedUserdata<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Shared> Copy for SharedUserdata<'_, T> {}

impl<'u, T: Shared> SharedUserdata<'u, T> {
    /// Makes two userdata with the common metatable of their kind, and gives the first.
    pub fn new(lua: &mut Lua<'u>, _: T, state: T::State<'static>) -> Self {
        const { assert!(!needs_drop::<T::State<'static>>()) };
        const { assert!(align_of::<FirstUserdata<T>>() <= align_of::<u64>()) };
        let first_value = Self::allocate(lua, size_of::<FirstUserdata<T>>());
        let second_value = Self::allocate(lua, size_of::<Header<T>>());

        let first_memory = lua.userdata_memory(first_value).cast::<FirstUserdata<T>>();
        // SAFETY: the userdata has this size. Lua aligns it for 64-bit numbers, and never moves it.
        let state_pointer = unsafe {
            let place = &raw mut (*first_memory).state;
            place.write(state);
            place
        };
        let first = Self { value: first_value, state: state_pointer, half: Half::First };
        let second = Self { value: second_value, state: state_pointer, half: Half::Second };
        first.initialise(lua, second);
        second.initialise(lua, first);
        first
    }

    /// A userdata with no contents yet, which no script can reach.
    fn allocate(lua: &mut Lua<'u>, size: usize) -> Value<'u> {
        let user_values = FIXED_USER_VALUES + c_int::from(T::ATTACHMENTS);
        // SAFETY: pushes one value. May raise or run finalizers (rules 1 and 2).
        unsafe { version::lua_newuserdatauv(lua.state, size, user_values) };
        lua.claim()
    }

    fn initialise(self, lua: &mut Scope, sibling: Self) {
        let memory = lua.userdata_memory(self.value);
        let header = Header { seal: seal_for::<T>(memory), state: self.state, half: self.half };
        // SAFETY: both userdata start with room for a header.
        unsafe { memory.cast::<Header<T>>().write(header) };
        self.set_user_value(lua, SIBLING, sibling.value.into());
        self.use_common_metatable(lua);
    }

    /// The value, if it has the size and the seal of one of the two userdata. This catches a script
    /// that has lent our metatable to another value by way of the debug library.
    ///
    /// # Safety
    /// A metatable of this kind vouches for `value`. The seal alone proves nothing, since a host's
    /// userdata could hold one that a script has forged, or that a freed userdata has left behind.
    #[inline]
    pub(super) unsafe fn if_sealed(lua: &Scope, value: Value<'u>) -> Option<Self> {
        let memory = lua.userdata_memory(value);
        if memory.is_null() {
            return None;
        }
        let size = lua.raw_len(value);
        if size != size_of::<FirstUserdata<T>>() && size != size_of::<Header<T>>() {
            return None;
        }
        // SAFETY: a light userdata has no length, so this is a full one with room for a header.
        let seal = unsafe { (*memory.cast::<Header<T>>()).seal };
        if seal != seal_for::<T>(memory) {
            return None;
        }
        // SAFETY: the metatable and the seal show that `new` made this userdata.
        Some(unsafe { Self::known(value, memory) })
    }

    /// # Safety
    /// `new` has made `value`, and `memory` is that userdata's memory.
    pub(super) unsafe fn known(value: Value<'u>, memory: *mut c_void) -> Self {
        // SAFETY: `new` wrote the header, and nothing has written it since.
        let header = unsafe { &*memory.cast::<Header<T>>() };
        Self { value, state: header.state, half: header.half }
    }

    pub fn value(self) -> Value<'u> {
        self.value
    }

    pub fn half(self) -> Half {
        self.half
    }

    /// Whether the two are the same userdata, or siblings.
    pub fn shares_state_with(self, other: SharedUserdata<T>) -> bool {
        self.state == other.state
    }

    pub fn sibling<'s>(self, lua: &mut Scope<'s>) -> SharedUserdata<'s, T> {
        let sibling = self.user_value(lua, SIBLING).value;
        // SAFETY: `new` stored the sibling there.
        unsafe { SharedUserdata::known(sibling, lua.userdata_memory(sibling)) }
    }

    pub fn state<'a>(self, _: &'a Atomic) -> &'a T::State<'a> {
        // SAFETY: the userdata keeps the state and its block alive. While the section is borrowed,
        // nothing can drop the userdata from the stack, or change either (rules 1 and 3).
        T::shorten(unsafe { &*self.state })
    }

    /// Lends the state to `work`, which may change it.
    #[inline(always)]
    pub fn with_state<R>(self, _: &mut Atomic, work: impl FnOnce(&mut T::State<'_>) -> R) -> R {
        // SAFETY: as for `state`, and the exclusive borrow rules out any other reference.
        // `work` must accept any block lifetime, so it cannot keep or swap the block.
        work(unsafe { &mut *self.state })
    }

    /// Replaces the state with the one that `build` makes, and lets go of the old block. The new
    /// state may borrow the bytes of `block`. Without a block, `build` gets no bytes.
    pub fn replace_state(
        self,
        lua: &mut Atomic,
        block: Option<Block>,
        build: impl for<'block> FnOnce(&Atomic, &'block mut [u8]) -> T::State<'block>,
    ) {
        // This may raise, so it comes before the state borrows a block that nothing holds.
        let sibling = self.sibling(lua);
        let bytes = match &block {
            // SAFETY: `block` is consumed here, so its bytes have no other handle. They become a
            // user value below, within this section, and live until the state is next replaced.
            Some(block) => unsafe { &mut *block.bytes },
            None => &mut [],
        };
        let state = build(lua, bytes);
        // SAFETY: as for `with_state`.
        unsafe { self.state.write(state) };
        let block = Operand::from(block.map(|block| block.value));
        self.set_user_value(lua, BLOCK, block);
        sibling.set_user_value(lua, BLOCK, block);
    }

    /// The attachment with this number, if it is a table.
    #[inline(always)]
    pub fn attached_table<'s>(self, lua: &mut Scope<'s>, number: u8) -> Option<Table<'s>> {
        self.user_value(lua, user_value_of(number)).as_table()
    }

    /// Sets an attachment of this userdata, and not of its sibling, to a table or to nil.
    pub fn attach_table(self, lua: &Scope, number: u8, table: Option<Table>) {
        self.set_user_value(lua, user_value_of(number), table.into());
    }

    /// As [`attach_table`](Self::attach_table), for a block.
    pub fn attach_block(self, lua: &Scope, number: u8, block: Option<Block>) {
        let value = block.map(|block| block.value);
        self.set_user_value(lua, user_value_of(number), value.into());
    }

    /// Lends `work` the bytes of an attachment. If that is no block, `work` gets no bytes.
    pub fn with_attached_block<R>(
        self,
        lua: &mut Atomic,
        number: u8,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        let block = self.user_value(lua, user_value_of(number));
        if block.its_type != Type::USERDATA {
            return work(&mut []);
        }
        let start = lua.userdata_memory(block.value).cast();
        let len = lua.raw_len(block.value);
        // SAFETY: only `attach_block` stores a userdata here, and it consumes the block's handle.
        // The scope keeps the bytes alive, and the exclusive borrow keeps `work` from Lua (rule 1).
        work(unsafe { std::slice::from_raw_parts_mut(start, len) })
    }

    #[inline]
    fn user_value<'s>(self, lua: &mut Scope<'s>, index: c_int) -> Typed<'s> {
        // SAFETY: `self` is a full userdata, and the margin is free (rule 3). Pushes one value, and
        // cannot raise.
        let its_type = unsafe { version::lua_getiuservalue(lua.state, self.value.slot, index) };
        Typed::new(lua.claim(), Type(its_type))
    }

    fn set_user_value(self, lua: &Scope, index: c_int, value: Operand) {
        lua.push(value);
        // SAFETY: `self` is a full userdata, and the value is on top. Pops it. It cannot raise,
        // unless on Lua 5.3 the index is past the last attachment.
        unsafe { version::lua_setiuservalue(lua.state, self.value.slot, index) };
    }
}

/// The index of the user value that holds an attachment.
fn user_value_of(attachment: u8) -> c_int {
    FIXED_USER_VALUES + 1 + c_int::from(attachment)
}

fn seal_for<T: Shared>(memory: *mut c_void) -> usize {
    memory.addr() ^ T::mark().key.pointer().addr()
}
