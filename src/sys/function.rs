//! Calls from Lua into Rust.

use std::ffi::c_int;
use std::marker::PhantomData;

use mlua::ffi;

use super::scope::Brand;
use super::{Atomic, Lua, Operand, Raise, Scope, Value};

/// An argument of the running function. One that was not given is nil.
#[derive(Clone, Copy)]
pub struct Argument<'s> {
    pub value: Value<'s>,
    pub is_given: bool,
}

/// A function says here how many arguments it takes. Any more are dropped.
pub type Arguments<'s, const COUNT: usize> = [Argument<'s>; COUNT];

/// What a function gives back to Lua.
#[derive(Clone, Copy)]
pub enum Results<'a> {
    None,
    One(Operand<'a>),
    Two(Operand<'a>, Operand<'a>),
    Three(Operand<'a>, Operand<'a>, Operand<'a>),
}

impl<'a> Results<'a> {
    pub fn one(value: impl Into<Operand<'a>>) -> Self {
        Self::One(value.into())
    }

    pub fn two(first: impl Into<Operand<'a>>, second: impl Into<Operand<'a>>) -> Self {
        Self::Two(first.into(), second.into())
    }

    /// A key and its value, or one nil, as `next` gives them.
    pub fn pair(pair: Option<(Value<'a>, Value<'a>)>) -> Self {
        pair.map_or(Self::One(Operand::Nil), |(key, value)| Self::two(key, value))
    }

    /// Must be the function's last step. Results that are on top already need no copy.
    #[inline(always)]
    fn deliver(self, lua: &Scope) -> c_int {
        let is_at = |result, slot| matches!(result, Operand::Value(it) if it.slot == slot);
        match self {
            Self::None => 0,
            Self::One(only) => {
                if !is_at(only, lua.top) {
                    lua.push(only);
                }
                1
            }
            Self::Two(first, second) => {
                if !(is_at(first, lua.top - 1) && is_at(second, lua.top)) {
                    lua.push(first);
                    lua.push(second);
                }
                2
            }
            Self::Three(first, second, third) => {
                lua.push(first);
                lua.push(second);
                lua.push(third);
                3
            }
        }
    }
}

/// A call that Lua has just made. Only this module makes one, and running it uses it up.
pub struct Entry<'s>(*mut ffi::lua_State, Brand<'s>);

/// Shows that the call with this lifetime has been run.
pub struct Exit<'s>(pub(super) c_int, Brand<'s>);

impl<'s> Entry<'s> {
    /// # Safety
    /// Lua has just called a C function, or its continuation, with `state`.
    pub(super) unsafe fn new(state: *mut ffi::lua_State) -> Self {
        Self(state, PhantomData)
    }

    #[inline(always)]
    pub fn run<const COUNT: usize, E: Raise>(
        self,
        body: impl FnOnce(&mut Lua<'s>, Arguments<'s, COUNT>) -> Result<Results<'s>, E>,
    ) -> Exit<'s> {
        const { assert!(COUNT <= 8) };
        // SAFETY: every C function has room for that many values, and no handle exists yet.
        let (given, mut lua) = unsafe {
            let given = ffi::lua_gettop(self.0);
            if given != COUNT as c_int {
                ffi::lua_settop(self.0, COUNT as c_int);
            }
            (given, Lua::new(self.0, COUNT as c_int))
        };
        let arguments = std::array::from_fn(|at| {
            let slot = at as c_int + 1;
            Argument { value: Value::at(slot), is_given: slot <= given }
        });
        match body(&mut lua, arguments) {
            Ok(results) => Exit(results.deliver(&lua), PhantomData),
            Err(error) => error.raise(&mut lua),
        }
    }

    /// Runs a short cut through the function, if just `COUNT` arguments were given. Where `body`
    /// gives `None`, the call is still to be run.
    #[inline(always)]
    pub fn try_short_cut<const COUNT: usize>(
        self,
        body: impl for<'inner> FnOnce(
            &mut Atomic<'inner>,
            [Value<'inner>; COUNT],
        ) -> Option<Results<'inner>>,
    ) -> Result<Exit<'s>, Self> {
        // SAFETY: cannot fail.
        if unsafe { ffi::lua_gettop(self.0) } != COUNT as c_int {
            return Err(self);
        }
        // SAFETY: the function has that many values, and no handle of an earlier try is left.
        let mut lua = unsafe { Lua::new(self.0, COUNT as c_int) };
        let arguments = std::array::from_fn(|at| Value::at(at as c_int + 1));
        if let Some(count) = lua.atomically(|lua| Some(body(lua, arguments)?.deliver(lua))) {
            return Ok(Exit(count, PhantomData));
        }
        lua.truncate(COUNT as c_int);
        Err(self)
    }
}

/// A function that Lua can call. [`native!`] makes one from a plain `fn`.
pub trait Native {
    fn call(entry: Entry<'_>) -> Exit<'_>;
}

#[derive(Clone, Copy)]
pub struct Function(ffi::lua_CFunction);

/// The rest of a function, for when a call that it made has yielded.
#[derive(Clone, Copy)]
pub struct Continuation(pub(super) ffi::lua_KFunction);

/// Makes a [`Function`] of a `fn(&mut Lua, Arguments) -> Result<Results, impl Raise>`.
macro_rules! native {
    ($body:expr) => {
        $crate::sys::native!(Function, $body)
    };
    ($kind:ident, $body:expr) => {{
        struct Body;
        impl $crate::sys::Native for Body {
            fn call(entry: $crate::sys::Entry<'_>) -> $crate::sys::Exit<'_> {
                entry.run($body)
            }
        }
        $crate::sys::$kind::of::<Body>()
    }};
}
pub(crate) use native;

/// Makes a [`Continuation`] of such a `fn`. [`Lua::call_yielding`] says what its arguments are.
macro_rules! continuation {
    ($body:expr) => {
        $crate::sys::native!(Continuation, $body)
    };
}
pub(crate) use continuation;

/// Exports a [`Function`] from the library, as the one that `require` looks for.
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
            // SAFETY: Lua is the caller.
            unsafe { FUNCTION.pointer()(state) }
        }
    };
}
pub(crate) use export;

impl Function {
    pub const fn of<F: Native>() -> Self {
        unsafe extern "C-unwind" fn call<F: Native>(state: *mut ffi::lua_State) -> c_int {
            // SAFETY: Lua is the caller.
            F::call(unsafe { Entry::new(state) }).0
        }
        Self(call::<F>)
    }

    pub fn pointer(self) -> ffi::lua_CFunction {
        self.0
    }

    /// The function as a Rust host calls it. It gets no upvalues.
    pub fn in_host(self, lua: &mlua::Lua) -> mlua::Result<mlua::Function> {
        // SAFETY: a native function keeps to its own stack frame.
        unsafe { lua.create_c_function(self.0) }
    }
}

impl Continuation {
    pub const fn of<F: Native>() -> Self {
        unsafe extern "C-unwind" fn resume<F: Native>(
            state: *mut ffi::lua_State,
            _: c_int,
            _: ffi::lua_KContext,
        ) -> c_int {
            // SAFETY: Lua is the caller, and has dropped the frames that held the earlier scope.
            // `call_yielding` has left on top the kept values, their count and the result.
            let entry = unsafe {
                let count = ffi::lua_tointeger(state, -2) as c_int + 1;
                ffi::lua_replace(state, -2);
                ffi::lua_rotate(state, 1, count);
                ffi::lua_settop(state, count);
                Entry::new(state)
            };
            F::call(entry).0
        }
        Self(resume::<F>)
    }
}
