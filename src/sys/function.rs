//! Calls from Lua into Rust, and back.

use std::ffi::c_int;

use mlua::ffi;

use super::raise::CHUNK_NAME;
use super::{Lua, Slot};

/// How many values, from the top of the stack, a function returns.
pub struct Returns(pub u8);

/// A function that Lua can call. [`native!`] makes one from a plain `fn`.
pub trait Native {
    fn call(lua: &mut Lua) -> Returns;
}

#[derive(Clone, Copy)]
pub struct Function {
    call: ffi::lua_CFunction,
    resume: ffi::lua_KFunction,
}

/// Gives a `fn(&mut Lua) -> Result<Returns, impl Raise>` a C entry point of its own.
macro_rules! native {
    ($body:path) => {{
        struct Body;
        impl $crate::sys::Native for Body {
            fn call(lua: &mut $crate::sys::Lua) -> $crate::sys::Returns {
                $body(lua).unwrap_or_else(|error| $crate::sys::Raise::raise(error, lua))
            }
        }
        $crate::sys::Function::of::<Body>()
    }};
}
pub(crate) use native;

/// Exports a [`Function`] from the library, under a C name.
macro_rules! export {
    ($(#[$doc:meta])* $name:ident = $function:expr) => {
        $(#[$doc])*
        ///
        /// # Safety
        /// Only Lua may call it, as a `lua_CFunction`.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub unsafe extern "C-unwind" fn $name(state: *mut mlua::lua_State) -> std::ffi::c_int {
            // SAFETY: Lua is the caller.
            unsafe { $function.pointer()(state) }
        }
    };
}
pub(crate) use export;

/// As the one caller of the body, it gets that inlined.
#[inline(never)]
unsafe extern "C-unwind" fn call<F: Native>(state: *mut ffi::lua_State) -> c_int {
    F::call(&mut Lua(state)).0.into()
}

unsafe extern "C-unwind" fn resume<F: Native>(
    state: *mut ffi::lua_State,
    _: c_int,
    _: ffi::lua_KContext,
) -> c_int {
    // SAFETY: Lua is the caller.
    unsafe { call::<F>(state) }
}

impl Function {
    pub const fn of<F: Native>() -> Self {
        Self { call: call::<F>, resume: resume::<F> }
    }

    pub fn pointer(self) -> ffi::lua_CFunction {
        self.call
    }

    /// The function as a Rust host calls it. It gets no upvalues.
    pub fn in_host(self, lua: &mlua::Lua) -> mlua::Result<mlua::Function> {
        // SAFETY: a native function keeps to its own stack frame.
        unsafe { lua.create_c_function(self.call) }
    }
}

impl Lua {
    /// `[-upvalues, +1]`
    pub fn push_function(&mut self, function: Function, upvalues: u8) {
        // SAFETY: the upvalues are on top (rule 3). May raise or run finalizers (rules 1 and 2).
        unsafe { ffi::lua_pushcclosure(self.0, function.call, upvalues.into()) }
    }

    /// `[-0, +1]` Compiles a chunk of otom's own Lua.
    pub fn push_chunk(&mut self, source: &str) {
        let (text, len, name) = (source.as_ptr().cast(), source.len(), CHUNK_NAME.as_ptr());
        // SAFETY: Lua reads `source` only during the load, which pushes a function or an error
        // (rule 3). May run finalizers (rule 1).
        let status = unsafe { ffi::luaL_loadbufferx(self.0, text, len, name, c"t".as_ptr()) };
        if status != ffi::LUA_OK {
            self.raise_again(status);
        }
    }

    /// `[-(arguments + 1), +1]` Calls a function, which cannot yield.
    pub fn call(&mut self, arguments: u8) {
        // SAFETY: function and arguments are on top (rule 3). May raise (rules 1 and 2).
        unsafe { ffi::lua_call(self.0, arguments.into(), 1) }
    }

    /// `[-(arguments + 1), +1]` Calls a function that may yield. If it does, Lua drops the Rust
    /// frames and later runs `continuation` on this stack, in place of the rest of the caller.
    pub fn call_yielding(&mut self, arguments: u8, continuation: Function) {
        // SAFETY: function and arguments are on top (rule 3). A yield leaves as an error does,
        // so rules 1 and 2 cover both.
        unsafe { ffi::lua_callk(self.0, arguments.into(), 1, 0, Some(continuation.resume)) }
    }

    /// `[-1, +1]` Calls the function on top with `argument`, and tells whether it ran without an
    /// error. Pushes its result, or the error. Never raises, but may run any Lua code.
    pub fn try_call(&mut self, argument: Slot) -> bool {
        self.protected_call(argument) == ffi::LUA_OK
    }

    /// `[-1, +1]` As [`try_call`](Self::try_call), but it catches only a lack of memory or stack.
    /// Any other error is a hook's or a finalizer's, which the script must get.
    pub fn call_if_possible(&mut self, argument: Slot) -> bool {
        const OVERFLOW: &[u8] = b"stack overflow";
        let status = self.protected_call(argument);
        let is_overflow =
            || self.bytes(Slot::TOP).windows(OVERFLOW.len()).any(|part| part == OVERFLOW);
        if !matches!(status, ffi::LUA_OK | ffi::LUA_ERRMEM | ffi::LUA_ERRERR) && !is_overflow() {
            self.raise_top();
        }
        status == ffi::LUA_OK
    }

    fn protected_call(&mut self, argument: Slot) -> c_int {
        self.push_copy(argument);
        // SAFETY: function and argument are on top (rule 3). May run any Lua code (rule 1).
        unsafe { ffi::lua_pcall(self.0, 1, 1, 0) }
    }
}
