//! The two userdata of a map, and access to the state that they share.
//!
//! The state lives inside the left proxy. Each proxy holds the other, and the map's storage, as
//! user values, so either keeps everything alive. Nothing has a `__gc` or a destructor, so no
//! finalizer can meet a freed map.

use std::ffi::{c_int, c_void};
use std::mem::needs_drop;

use mlua::ffi;

use super::{Atomic, Lua, Slot, Table};
use crate::bimap::{Bimap, BySide, Side};

/// What the two proxies of a map share.
pub struct State<'block> {
    pub bimap: Bimap<'block>,
    /// Whether each side has a list of anchors.
    pub(super) anchored: BySide<bool>,
    pub frozen: bool,
    /// Lua interns the strings of up to this many bytes.
    pub longest_interned: u8,
}

const _: () = assert!(!needs_drop::<State>());

/// The start of either userdata.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Header {
    seal: usize,
    state: *mut State<'static>,
    side: Side,
}

#[repr(C)]
struct LeftProxy {
    header: Header,
    state: State<'static>,
}

/// The user values of either proxy.
pub(super) mod user_value {
    use std::ffi::c_int;

    use crate::bimap::Side;

    pub const INVERSE: c_int = 1;
    pub const BLOCK: c_int = 2;
    pub const COUNT: c_int = 4;

    pub const fn anchors(side: Side) -> c_int {
        3 + side as c_int
    }
}

/// Only its address is used: it tells this build of otom from any other in the process.
static THIS_LIBRARY: u8 = 0;

fn registry_key() -> *const c_void {
    (&raw const THIS_LIBRARY).cast()
}

fn seal(header: *const Header) -> usize {
    header.addr() ^ registry_key().addr()
}

/// A slot known to hold a proxy.
#[derive(Clone, Copy)]
pub struct Proxy {
    pub(super) index: c_int,
    state: *mut State<'static>,
    side: Side,
}

impl Proxy {
    /// `[-1, +0]` Makes `metatable`, which is on top, that of all proxies, unless an earlier load
    /// of the module has set one.
    pub fn offer_metatable(lua: &mut Lua, metatable: Table) {
        if push_metatable(lua) != ffi::LUA_TTABLE {
            lua.push_copy(metatable.slot());
            // SAFETY: the registry is a table and the value is on top. May raise (rule 2).
            unsafe { ffi::lua_rawsetp(lua.0, ffi::LUA_REGISTRYINDEX, registry_key()) };
        }
        lua.pop(2);
    }

    /// `[-0, +2]` Pushes both proxies of a new, empty map, and returns the left, which is first.
    pub fn new(lua: &mut Lua, seed: u64, longest_interned: u8) -> Self {
        // SAFETY: Lua aligns userdata for pointers and 64-bit numbers, and never moves it. Each
        // header is written before its userdata gets the metatable. The indexes name the two new
        // userdata, with room above them (rule 3). Only the allocations raise or run finalizers.
        unsafe {
            let left = ffi::lua_newuserdatauv(lua.0, size_of::<LeftProxy>(), user_value::COUNT)
                .cast::<LeftProxy>();
            let right = ffi::lua_newuserdatauv(lua.0, size_of::<Header>(), user_value::COUNT)
                .cast::<Header>();
            let state = &raw mut (*left).state;
            state.write(State {
                bimap: Bimap::new(seed),
                anchored: BySide::default(),
                frozen: false,
                longest_interned,
            });
            let index = lua.top().0 - 1;
            for (header, side, own, other) in [
                (left.cast(), Side::Left, index, index + 1),
                (right, Side::Right, index + 1, index),
            ] {
                header.write(Header { seal: seal(header), state, side });
                lua.push_copy(Slot(other));
                ffi::lua_setiuservalue(lua.0, own, user_value::INVERSE);
                push_metatable(lua);
                ffi::lua_setmetatable(lua.0, own);
            }
            Self { index, state, side: Side::Left }
        }
    }

    /// The proxy in `slot`, if it holds one. The slot must not be relative to the top.
    pub fn at(lua: &Lua, slot: Slot) -> Option<Self> {
        // SAFETY: an acceptable index, and the stack has room (rule 3); cannot raise.
        if unsafe { ffi::lua_getmetatable(lua.0, slot.0) } == 0 {
            return None;
        }
        push_metatable(lua);
        let has_our_metatable = lua.raw_equal(Slot(-1), Slot(-2));
        lua.pop(2);
        if has_our_metatable { Self::sealed(lua, slot) } else { None }
    }

    /// The first argument of a metamethod, if it is a proxy. This check is cheaper than
    /// [`Proxy::at`], and enough where only the debug library can pass anything else.
    #[inline(always)]
    pub fn receiver(lua: &Lua) -> Option<Self> {
        Self::sealed(lua, Slot::at(1))
    }

    #[inline(always)]
    fn sealed(lua: &Lua, slot: Slot) -> Option<Self> {
        let header = userdata(lua, slot).cast::<Header>();
        let size = lua.raw_len(slot);
        if header.is_null() || (size != size_of::<LeftProxy>() && size != size_of::<Header>()) {
            return None;
        }
        // SAFETY: a light userdata has no length, so this is a full one with room for a header.
        // Only the seal, an integer, is read until it shows that `new` wrote the rest.
        unsafe { ((*header).seal == seal(header)).then(|| Self::with_header(slot, *header)) }
    }

    /// # Safety
    /// `header` must be that of the proxy in `slot`.
    pub(super) unsafe fn with_header(slot: Slot, header: Header) -> Self {
        Self { index: slot.0, state: header.state, side: header.side }
    }

    /// `[-0, +1]`
    pub fn push_inverse(self, lua: &Lua) -> Self {
        // SAFETY: `self` is a full userdata and the stack has room (rule 3); cannot raise.
        unsafe { ffi::lua_getiuservalue(lua.0, self.index, user_value::INVERSE) };
        Self { index: lua.top().0, side: !self.side, ..self }
    }

    pub fn slot(self) -> Slot {
        Slot(self.index)
    }

    /// The side that this proxy's keys are on.
    pub fn side(self) -> Side {
        self.side
    }

    #[inline(always)]
    pub fn state(self, _: &Atomic) -> &State<'_> {
        // SAFETY: the proxy on the stack keeps the state and its block alive (rule 3), and
        // nothing can change them while the section is borrowed (rule 1).
        unsafe { &*self.state }
    }

    #[inline(always)]
    pub fn change<R>(self, _: &mut Atomic, change: impl FnOnce(&mut State) -> R) -> R {
        // SAFETY: as for `state`, and the exclusive borrow rules out any other reference.
        // `change` must accept any block lifetime, so it cannot keep or swap the block.
        change(unsafe { &mut *self.state })
    }

    /// # Safety
    /// The block of `bimap` must be a user value of this map's proxies before Lua runs again.
    pub(super) unsafe fn set_storage(
        self,
        _: &mut Atomic,
        bimap: Bimap<'static>,
        anchored: BySide<bool>,
    ) {
        // SAFETY: as for `change`.
        let state = unsafe { &mut *self.state };
        (state.bimap, state.anchored) = (bimap, anchored);
    }
}

/// `[-0, +1]`
fn push_metatable(lua: &Lua) -> c_int {
    // SAFETY: the registry is a table and the stack has room (rule 3); cannot raise.
    unsafe { ffi::lua_rawgetp(lua.0, ffi::LUA_REGISTRYINDEX, registry_key()) }
}

/// Null unless `slot` holds a full or light userdata.
pub(super) fn userdata(lua: &Lua, slot: Slot) -> *mut c_void {
    // SAFETY: reads an acceptable index (rule 3) and cannot raise.
    unsafe { ffi::lua_touserdata(lua.0, slot.0) }
}
