//! What differs between Lua 5.3, 5.4 and 5.5.

use std::ffi::{c_int, c_void};

use mlua::ffi::{self, lua_State};

use super::{Lua, Value};

// mlua tells no other crate which Lua it has, but these two constants of `lua.h` do. When otom is
// loaded, `build_check.rs` asks Lua whether the answer is right.
pub(super) const IS_LUA_53: bool = ffi::LUA_ERRERR == 6;
const IS_LUA_55: bool = ffi::LUA_RIDX_MAINTHREAD == 3;

pub(super) const VERSION: f64 = if IS_LUA_53 {
    503.0
} else if IS_LUA_55 {
    505.0
} else {
    504.0
};

/// Whether `pairs` passes on a fourth result of `__pairs`, for the loop to close.
pub const PAIRS_HAS_FOURTH_RESULT: bool = IS_LUA_55;

/// Whether a table hashes only some of the bytes of a string that has 32 or more.
pub const SAMPLES_STRINGS: bool = IS_LUA_53;

/// Whether a short string can be external, and so not interned.
pub(super) const HAS_UNINTERNED_SHORT_STRINGS: bool = IS_LUA_55;

/// Defines a function that calls mlua's function of the same name, or where mlua has none, the
/// stand-in for Lua 5.3. The import in the inner block hides the outer one only if it has the name.
macro_rules! from_lua_54_on {
    ($name:ident($($parameter:ident: $its_type:ty),*) -> $result:ty) => {
        #[inline(always)]
        #[allow(unused_imports, reason = "each Lua uses one of the two")]
        pub(super) unsafe fn $name($($parameter: $its_type),*) -> $result {
            use lua53::$name;
            {
                use ffi::*;
                // SAFETY: the caller answers for the call, as if it had made it itself.
                unsafe { $name($($parameter),*) }
            }
        }
    };
}

from_lua_54_on!(lua_newuserdatauv(state: *mut lua_State, size: usize, values: c_int) -> *mut c_void);
from_lua_54_on!(lua_getiuservalue(state: *mut lua_State, slot: c_int, number: c_int) -> c_int);
from_lua_54_on!(lua_setiuservalue(state: *mut lua_State, slot: c_int, number: c_int) -> c_int);

/// Lua 5.3 gives no address for a string, but that of its bytes serves as well.
#[inline(always)]
pub(super) unsafe fn lua_topointer(state: *mut lua_State, index: c_int) -> *const c_void {
    // SAFETY: a string needs no conversion, so nothing is allocated.
    unsafe {
        if IS_LUA_53 && ffi::lua_type(state, index) == ffi::LUA_TSTRING {
            ffi::lua_tostring(state, index).cast()
        } else {
            ffi::lua_topointer(state, index)
        }
    }
}

/// Stand-ins for the functions that Lua 5.4 has added. They are used as the real ones are, but need
/// two more free slots on the stack.
#[allow(dead_code, reason = "only Lua 5.3 uses them")]
mod lua53 {
    use std::ffi::{c_int, c_void};

    use mlua::ffi::{self, lua_State};

    /// A userdata of Lua 5.3 has only one user value. So that is a table, which holds all of ours.
    /// Like each table for otom's own use, it gets no default metatable.
    pub unsafe fn lua_newuserdatauv(
        state: *mut lua_State,
        size: usize,
        values: c_int,
    ) -> *mut c_void {
        // SAFETY: each call finds what the one before has pushed.
        unsafe {
            let memory = ffi::lua_newuserdata(state, size);
            if values > 0 {
                ffi::lua_createtable(state, values, 0);
                ffi::lua_pushnil(state);
                ffi::lua_setmetatable(state, -2);
                ffi::lua_setuservalue(state, -2);
            }
            memory
        }
    }

    pub unsafe fn lua_getiuservalue(state: *mut lua_State, slot: c_int, number: c_int) -> c_int {
        // SAFETY: the user value is the table that `lua_newuserdatauv` made.
        unsafe {
            ffi::lua_getuservalue(state, slot);
            let its_type = ffi::lua_rawgeti(state, -1, number.into());
            ffi::lua_replace(state, -2);
            its_type
        }
    }

    pub unsafe fn lua_setiuservalue(state: *mut lua_State, slot: c_int, number: c_int) -> c_int {
        // SAFETY: as above, and the item lies in its array, so nothing is allocated.
        unsafe {
            ffi::lua_getuservalue(state, slot);
            ffi::lua_pushvalue(state, -2);
            ffi::lua_rawseti(state, -2, number.into());
            ffi::lua_pop(state, 2);
        }
        true.into()
    }
}

impl Lua<'_> {
    /// Raises an error that a protected call returned with `status`.
    pub(super) fn raise_again(&mut self, status: c_int, error: Value) -> ! {
        // This is more than the address space has free, yet below the size that Lua calls too big.
        const TOO_MUCH: usize =
            if usize::BITS > 32 { usize::MAX / 4 } else { usize::MAX - (1 << 20) };
        if status == ffi::LUA_ERRMEM {
            // Before 5.4.1 only a failed allocation can raise a memory error, so this provokes one.
            // SAFETY: raises (rule 2), or else pushes one value.
            unsafe { lua_newuserdatauv(self.state, TOO_MUCH, 0) };
            self.claim();
        }
        self.raise(error)
    }
}

#[cfg(all(test, feature = "vendored"))]
mod tests {
    use crate::sys::{Arguments, Lua, Results, native};
    use mlua::ffi;

    #[test]
    fn a_memory_error_is_raised_again_as_one() {
        fn starved<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> crate::error::Result<Results<'s>> {
            let message = lua.string("the allocation succeeded");
            lua.raise_again(ffi::LUA_ERRMEM, message)
        }

        let lua = mlua::Lua::new();
        // Only under a limit does mlua report a failed allocation, where it would otherwise abort.
        // With 32 bits it refuses this size anyway, and a limit would hide a smaller one's success.
        if usize::BITS > 32 {
            lua.set_memory_limit(1 << 30).unwrap();
        }
        let outcome = native!(starved).in_host(&lua).unwrap().call::<()>(());
        assert!(matches!(outcome, Err(mlua::Error::MemoryError(_))), "{outcome:?}");
    }
}
