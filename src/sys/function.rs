//! Rust functions in the form that Lua can call.

use std::ffi::c_int;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::build_check::{CHECK_BUILD, IS_BUILD_CHECKED};
use super::raise::NoError;
use super::{Arguments, Entry, Exit, Lua, Results};

/// The body of a [`Function`] or a [`Continuation`]. It is a trait, and no function pointer, so
/// that each body gets a C function of its own. [`native!`] implements it for a plain `fn`.
pub trait Native {
    fn call(entry: Entry<'_>) -> Exit<'_>;
}

/// A function that Lua can call.
#[derive(Clone, Copy)]
pub struct Function(ffi::lua_CFunction);

/// The rest of a function, for when a call that it made has yielded.
#[derive(Clone, Copy)]
pub struct Continuation(ffi::lua_KFunction);

/// Makes a [`Function`] of a `fn(&mut Lua, Arguments) -> Result<Results, impl Raise>`.
macro_rules! native {
    ($body:expr) => {
        $crate::sys::native!(Function, $body)
    };
    ($wrapper_type:ident, $body:expr) => {{
        struct Body;
        impl $crate::sys::Native for Body {
            fn call(entry: $crate::sys::Entry<'_>) -> $crate::sys::Exit<'_> {
                entry.run($body)
            }
        }
        $crate::sys::$wrapper_type::of::<Body>()
    }};
}
pub(crate) use native;

/// Makes a [`Continuation`] of such a `fn`. [`AfterYield`](super::AfterYield) says what its
/// arguments are.
macro_rules! continuation {
    ($body:expr) => {
        $crate::sys::native!(Continuation, $body)
    };
}
pub(crate) use continuation;

/// Exports a [`Function`] from the library, as the one that `require` looks for. It gets no
/// arguments. This is a macro so that the `unsafe` which this takes is written in this module.
macro_rules! export {
    ($(#[$doc:meta])* luaopen_otom = $function:expr) => {
        $(#[$doc])*
        ///
        /// # Safety
        /// Only Lua may call it, as a `lua_CFunction`.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub unsafe extern "C-unwind" fn luaopen_otom(state: *mut mlua::lua_State) -> std::ffi::c_int {
            const FUNCTION: $crate::sys::Function = $function;
            // SAFETY: Lua is the caller. The check drops the arguments, and leaves no result.
            unsafe {
                $crate::sys::CHECK_BUILD.pointer()(state);
                FUNCTION.pointer()(state)
            }
        }
    };
}
pub(crate) use export;

impl Function {
    pub const fn of<F: Native>() -> Self {
        unsafe extern "C-unwind" fn call<F: Native>(state: *mut ffi::lua_State) -> c_int {
            // SAFETY: Lua is the caller.
            let entry = unsafe { Entry::new(state) };
            F::call(entry).result_count()
        }
        Self(call::<F>)
    }

    /// # Safety
    /// The function is put only where it is safe for Lua to call `pointer`.
    pub(super) const unsafe fn from_pointer(pointer: ffi::lua_CFunction) -> Self {
        Self(pointer)
    }

    pub fn pointer(self) -> ffi::lua_CFunction {
        self.0
    }

    /// The function as a Rust host calls it. It gets no upvalues.
    pub fn in_host(self, lua: &mlua::Lua) -> mlua::Result<mlua::Function> {
        check_build_in_host(lua)?;
        // SAFETY: a native function keeps to its own stack frame, and this Lua is built as it assumes.
        unsafe { lua.create_c_function(self.0) }
    }
}

/// Runs `body` for a Rust host, as a function with these `arguments` and no results. Unlike a
/// [`Function`], it can borrow from the host. It is only lent, so that an error skips no destructor
/// of what it has captured (rule 2).
pub fn run_in_host<const COUNT: usize>(
    lua: &mlua::Lua,
    arguments: impl mlua::IntoLuaMulti,
    body: &mut impl for<'s> FnMut(&mut Lua<'s>, Arguments<'s, COUNT>),
) -> mlua::Result<()> {
    check_build_in_host(lua)?;
    // SAFETY: mlua runs the closure as a C function that Lua has just called with the arguments, in
    // a protected call. The closure owns only a reference, and code with a scope does not unwind
    // (rule 2).
    unsafe {
        lua.exec_raw(arguments, |state| {
            Entry::new(state).run(|lua, arguments| {
                body(lua, arguments);
                Ok::<_, NoError>(Results::None)
            });
        })
    }
}

fn check_build_in_host(lua: &mlua::Lua) -> mlua::Result<()> {
    if IS_BUILD_CHECKED.load(Relaxed) {
        return Ok(());
    }
    // SAFETY: a native function keeps to its own stack frame.
    let check = unsafe { lua.create_c_function(CHECK_BUILD.0) }?;
    check.call(())
}

impl Continuation {
    pub const fn of<F: Native>() -> Self {
        unsafe extern "C-unwind" fn resume<F: Native>(
            state: *mut ffi::lua_State,
            _: c_int,
            _: ffi::lua_KContext,
        ) -> c_int {
            // SAFETY: Lua is the caller, and has dropped the frames that held the earlier scope.
            // `call_yielding` has left on top the arguments, their count and the result.
            let entry = unsafe {
                let count_without_result = ffi::lua_tointeger(state, -2) as c_int;
                let argument_count = count_without_result + 1;
                // The result takes the place of the count.
                ffi::lua_replace(state, -2);
                // The arguments and the result go to the bottom, and all else is dropped.
                ffi::lua_rotate(state, 1, argument_count);
                ffi::lua_settop(state, argument_count);
                Entry::new(state)
            };
            F::call(entry).result_count()
        }
        Self(resume::<F>)
    }

    pub(super) fn pointer(self) -> ffi::lua_KFunction {
        self.0
    }
}
