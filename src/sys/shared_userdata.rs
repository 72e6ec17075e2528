//! Two userdata that share one Rust state, which may borrow a [`Block`].
//!
//! The state lives inside the first. Each holds the other and the block as user values, so either
//! keeps everything alive. Nothing has a `__gc` or a destructor, so no finalizer can
//! meet a freed state.

use std::ffi::{c_int, c_void};
use std::mem::needs_drop;

use mlua::ffi;

use super::{Atomic, Block, Key, Lua, Operand, Scope, Table, Type, Value, version};

const SIBLING: c_int = 1;
const BLOCK: c_int = 2;

/// A kind of shared userdata.
pub trait Shared: Sized + 'static {
    type State<'block>;
    /// How many Lua values each userdata holds for its user, numbered from zero.
    const VALUES: u8;
    /// Tells this kind, in this build of the library, from any other.
    fn key() -> &'static Key<Self>;
    /// Returns `state`. That compiles only if no shorter borrow can be stored through the result.
    fn shorten<'a, 'block: 'a>(state: &'a Self::State<'block>) -> &'a Self::State<'a>;
}

/// Which of the two. A `bool` would leave padding in a handle, which the compiler copies slowly.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
enum Half {
    First,
    Second,
}

/// The start of either userdata.
#[repr(C)]
struct Header<T: Shared> {
    seal: usize,
    state: *mut T::State<'static>,
    half: Half,
}

#[repr(C)]
struct First<T: Shared> {
    header: Header<T>,
    state: T::State<'static>,
}

/// A value that is known to be one of the two.
pub struct SharedUserdata<'s, T: Shared> {
    pub(super) value: Value<'s>,
    // Copied from the header, which never changes, so that they need not be read again.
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
    /// Two new userdata without metatables.
    pub fn new(lua: &mut Lua<'u>, state: T::State<'static>) -> [Self; 2] {
        const { assert!(!needs_drop::<T::State<'static>>() && align_of::<First<T>>() <= 8) };
        let values = BLOCK + c_int::from(T::VALUES);
        let [first, second] = [size_of::<First<T>>(), size_of::<Header<T>>()].map(|size| {
            // SAFETY: pushes one value. May raise or run finalizers, but no script can reach it.
            lua.adopt(|lua| unsafe { version::lua_newuserdatauv(lua.state, size, values) })
        });
        // SAFETY: Lua aligns userdata for pointers and 64-bit numbers, and never moves it.
        let shared = unsafe { &raw mut (*first.1.cast::<First<T>>()).state };
        // SAFETY: as above.
        unsafe { shared.write(state) };
        [(first, Half::First, second.0), (second, Half::Second, first.0)].map(
            |(own, half, sibling)| {
                let (value, header) = (own.0, own.1.cast::<Header<T>>());
                // SAFETY: as above.
                unsafe { header.write(Header { seal: seal::<T>(own.1), state: shared, half }) };
                let userdata = Self { value, state: shared, half };
                userdata.set_user_value(lua, SIBLING, sibling.into());
                userdata
            },
        )
    }

    /// The value, if it is one of the two.
    ///
    /// A host's userdata could hold a seal that a script has forged, or that a freed one has left
    /// in its memory. So a value from a script must first be known by its metatable, as a
    /// metamethod's is.
    #[inline]
    pub fn sealed(lua: &Scope, value: Value<'u>) -> Option<Self> {
        let memory = userdata(lua, value.slot);
        if memory.is_null() {
            return None;
        }
        let size = lua.raw_len(value);
        if size != size_of::<First<T>>() && size != size_of::<Header<T>>() {
            return None;
        }
        let header = memory.cast::<Header<T>>();
        // SAFETY: a light userdata has no length, so this is a full one with room for a header.
        // Only the seal, an integer, is read until it shows that `new` wrote the rest.
        unsafe { ((*header).seal == seal::<T>(memory)).then(|| Self::known(value, memory)) }
    }

    /// # Safety
    /// `memory` is that of `value`, which `new` has made.
    pub(super) unsafe fn known(value: Value<'u>, memory: *mut c_void) -> Self {
        // SAFETY: the caller vouches for the header.
        let &Header { state, half, .. } = unsafe { &*memory.cast::<Header<T>>() };
        Self { value, state, half }
    }

    pub fn value(self) -> Value<'u> {
        self.value
    }

    pub fn is_second(self) -> bool {
        self.half == Half::Second
    }

    pub fn sibling<'s>(self, lua: &mut Scope<'s>) -> SharedUserdata<'s, T> {
        let (value, _) = lua.adopt(|lua| self.push_user_value(lua, SIBLING));
        // SAFETY: `new` stored the sibling there.
        unsafe { SharedUserdata::known(value, userdata(lua, value.slot)) }
    }

    /// The value with this number, if it is a table.
    #[inline]
    pub fn table<'s>(self, lua: &mut Scope<'s>, number: u8) -> Option<Table<'s>> {
        Table::if_table(lua.adopt(|lua| self.push_user_value(lua, Self::user_value(number))))
    }

    /// Sets a value of this userdata alone, to nil for `None`.
    pub fn set_table(self, lua: &Scope, number: u8, table: Option<Table>) {
        self.set_user_value(lua, Self::user_value(number), table.into());
    }

    /// Sets a value of this userdata alone, to nil or to a block that only `with_block` can reach.
    pub fn set_block(self, lua: &Scope, number: u8, block: Option<Block>) {
        self.set_user_value(lua, Self::user_value(number), block.map(|block| block.value).into());
    }

    /// Lends the bytes of a value that is a block. Any other value has none.
    pub fn with_block<R>(
        self,
        lua: &mut Atomic,
        number: u8,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        let (block, its_type) =
            lua.adopt(|lua| self.push_user_value(lua, Self::user_value(number)));
        if its_type != Type::USERDATA {
            return work(&mut []);
        }
        let (start, len) = (userdata(lua, block.slot).cast(), lua.raw_len(block));
        // SAFETY: only `set_block` stores a userdata here, and it consumes the block's handle. The
        // scope keeps the bytes alive, and the exclusive borrow keeps `work` from Lua (rule 1).
        work(unsafe { std::slice::from_raw_parts_mut(start, len) })
    }

    /// The caller promises that the metatable has this kind's key. Another library's would have its
    /// functions take the userdata for their own.
    pub fn set_metatable(self, lua: &Scope, metatable: Option<Table>) {
        lua.push(metatable.into());
        // SAFETY: a full userdata, and a table or nil on top, with the margin above (rule 3). If it
        // raises, it never comes back (rule 2).
        unsafe {
            if metatable.is_some() {
                if ffi::lua_rawgetp(lua.state, -1, T::key().pointer()) == ffi::LUA_TNIL {
                    ffi::luaL_error(
                        lua.state,
                        c"internal error in otom: a foreign metatable".as_ptr(),
                    );
                }
                lua.pop();
            }
            ffi::lua_setmetatable(lua.state, self.value.slot);
        }
    }

    pub fn state<'a>(self, _: &'a Atomic) -> &'a T::State<'a> {
        // SAFETY: the userdata keeps the state and its block alive. While the section is borrowed,
        // nothing can drop the userdata from the stack, or change either (rules 1 and 3).
        T::shorten(unsafe { &*self.state })
    }

    #[inline]
    pub fn change<R>(self, _: &mut Atomic, change: impl FnOnce(&mut T::State<'_>) -> R) -> R {
        // SAFETY: as for `state`, and the exclusive borrow rules out any other reference.
        // `change` must accept any block lifetime, so it cannot keep or swap the block.
        change(unsafe { &mut *self.state })
    }

    /// Replaces the state with one that borrows `block`, or nothing, and lets go of the old block.
    pub fn rehouse(
        self,
        lua: &mut Atomic,
        block: Option<Block>,
        build: impl for<'block> FnOnce(&Atomic, &'block mut [u8]) -> T::State<'block>,
    ) {
        // This may raise, so it comes before the state borrows a block that nothing holds.
        let sibling = self.sibling(lua);
        // SAFETY: `block` is consumed here, so its bytes have no other handle. They become a user
        // value below, within this section, and live until the next `rehouse` replaces the state.
        let state =
            build(lua, block.as_ref().map_or(&mut [], |block| unsafe { &mut *block.bytes }));
        // SAFETY: as for `change`.
        unsafe { self.state.write(state) };
        let block = block.map(|block| block.value).into();
        self.set_user_value(lua, BLOCK, block);
        sibling.set_user_value(lua, BLOCK, block);
    }

    fn user_value(number: u8) -> c_int {
        BLOCK + 1 + c_int::from(number)
    }

    fn push_user_value(self, lua: &Scope, user_value: c_int) -> Type {
        // SAFETY: `self` is a full userdata, and the margin is free (rule 3); cannot raise.
        Type(unsafe { version::lua_getiuservalue(lua.state, self.value.slot, user_value) })
    }

    fn set_user_value(self, lua: &Scope, user_value: c_int, value: Operand) {
        lua.push(value);
        // SAFETY: as for `push_user_value`, and it pops the value.
        unsafe { version::lua_setiuservalue(lua.state, self.value.slot, user_value) };
    }
}

fn seal<T: Shared>(memory: *mut c_void) -> usize {
    memory.addr() ^ T::key().pointer().addr()
}

/// Null unless `slot` holds a full or light userdata.
pub(super) fn userdata(lua: &Scope, slot: c_int) -> *mut c_void {
    // SAFETY: reads a valid slot (rule 3) and cannot raise.
    unsafe { ffi::lua_touserdata(lua.state, slot) }
}
