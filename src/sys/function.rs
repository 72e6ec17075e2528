//! Calls from Lua into Rust, and back.

use std::ffi::{CStr, c_int};

use mlua::ffi;

use super::{Lua, Slot};
use crate::error::Result;

/// How many values, from the top of the stack, a function returns.
pub struct Returns(pub u8);

/// A function that Lua can call. [`native!`] makes one from a plain `fn`.
pub trait Native {
    fn call(lua: &mut Lua) -> Result<Returns>;
}

#[derive(Clone, Copy)]
pub struct Function {
    call: ffi::lua_CFunction,
    resume: ffi::lua_KFunction,
}

/// Gives a `fn(&mut Lua) -> Result<Returns>` a C entry point of its own, to be inlined into.
macro_rules! native {
    ($body:path) => {{
        struct Body;
        impl $crate::sys::Native for Body {
            #[inline(always)]
            fn call(lua: &mut $crate::sys::Lua) -> $crate::error::Result<$crate::sys::Returns> {
                $body(lua)
            }
        }
        $crate::sys::Function::of::<Body>()
    }};
}
pub(crate) use native;

/// Runs `body`, and raises its error once its frames are gone.
///
/// # Safety
/// Lua must be calling a C function or its continuation on `state`.
#[inline(always)]
pub(super) unsafe fn run(
    state: *mut ffi::lua_State,
    body: impl FnOnce(&mut Lua) -> Result<Returns>,
) -> c_int {
    match body(&mut Lua(state)) {
        Ok(Returns(count)) => count.into(),
        Err(error) => Lua(state).raise(error),
    }
}

unsafe extern "C-unwind" fn call<F: Native>(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: only Lua calls this.
    unsafe { run(state, F::call) }
}

unsafe extern "C-unwind" fn resume<F: Native>(
    state: *mut ffi::lua_State,
    _: c_int,
    _: ffi::lua_KContext,
) -> c_int {
    // SAFETY: only Lua calls this.
    unsafe { run(state, F::call) }
}

impl Function {
    pub const fn of<F: Native>() -> Self {
        Self { call: call::<F>, resume: resume::<F> }
    }
}

impl Lua {
    /// `[-upvalues, +1]`
    pub fn push_function(&mut self, function: Function, upvalues: u8) {
        // SAFETY: the upvalues are on top (rule 3). May raise or run finalizers (rules 1 and 2).
        unsafe { ffi::lua_pushcclosure(self.0, function.call, upvalues.into()) }
    }

    /// `[-0, +1]` Runs a chunk of otom's own Lua on copies of `arguments`, and pushes its result.
    pub fn run_chunk(&mut self, source: &str, arguments: [Slot; 2]) {
        // SAFETY: Lua reads `source` only during the load, which pushes a function or an error
        // (rule 3). Raising that error, and the call, fall under rules 1 and 2.
        unsafe {
            let (text, len) = (source.as_ptr().cast(), source.len());
            if ffi::luaL_loadbufferx(self.0, text, len, CHUNK_NAME.as_ptr(), c"t".as_ptr())
                != ffi::LUA_OK
            {
                ffi::lua_error(self.0);
            }
            arguments.into_iter().for_each(|argument| self.push_copy(argument));
            ffi::lua_call(self.0, arguments.len() as c_int, 1);
        }
    }

    /// `[-(arguments + 1), +0]` Calls a function that may yield. If it does, Lua drops the Rust
    /// frames and later runs `continuation` on this stack, in place of the rest of the caller.
    pub fn call(&mut self, arguments: u8, continuation: Function) {
        // SAFETY: function and arguments are on top (rule 3). A yield leaves as an error does,
        // so rules 1 and 2 cover both.
        unsafe { ffi::lua_callk(self.0, arguments.into(), 0, 0, Some(continuation.resume)) }
    }
}

const CHUNK_NAME: &CStr = c"=[otom]";
/// How Lua starts the position of a line in that chunk.
pub(super) const CHUNK_POSITION: &[u8] = b"[otom]:";
