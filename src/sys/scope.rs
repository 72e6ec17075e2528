//! Scopes, which keep Lua values alive, and say what the code inside them may do.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use mlua::ffi;

use super::Value;

/// Slots that are always free, for values that a method pushes and takes away again.
const MARGIN: c_int = 4;
/// An atomic section can make this many handles with no allocation, and so with no error. A debug
/// build checks that none makes more.
const ROOM: c_int = 10;
/// Far above any need, but low enough that a loop which lacks `nested` fails its first test.
const MOST_HANDLES: c_int = 100;

/// Keeps the compiler from taking one scope's lifetime for another's.
pub(super) type Brand<'s> = PhantomData<fn(&'s ()) -> &'s ()>;

/// Keeps the values of the handles with the lifetime `'s`. It offers what runs no Lua code.
pub struct Scope<'s> {
    pub(super) state: *mut ffi::lua_State,
    /// Counted here, as asking Lua would cost a call.
    pub(super) top: c_int,
    /// The highest that `top` may become before Lua must be asked for more.
    limit: c_int,
    /// The highest that `top` may become in the present atomic section.
    #[cfg(debug_assertions)]
    ceiling: c_int,
    brand: Brand<'s>,
}

/// A scope that can also allocate, raise errors and run Lua code.
#[repr(transparent)]
pub struct Lua<'s>(Scope<'s>);

/// A scope in which Lua stands still. Only there can the state of a shared userdata be reached.
#[repr(transparent)]
pub struct Atomic<'s>(Scope<'s>);

impl<'s> Scope<'s> {
    /// Makes sure of `count` free slots, at most `ROOM`, besides the margin.
    #[inline]
    pub(super) fn make_room(&mut self, count: c_int) {
        if self.top + count > self.limit {
            self.limit = grow(self.state, self.top);
        }
    }

    /// Runs `push`, which must push one value and keep within the margin, and gives that value's
    /// handle.
    #[inline(always)]
    pub(super) fn adopt<R>(&mut self, push: impl FnOnce(&Self) -> R) -> (Value<'s>, R) {
        let result = push(self);
        (self.claim(), result)
    }

    /// Gives a handle to the lowest value that has none, and frees the margin again.
    #[inline]
    pub(super) fn claim(&mut self) -> Value<'s> {
        self.top += 1;
        #[cfg(debug_assertions)]
        assert!(self.top <= self.ceiling, "an atomic section holds too many values: use `nested`");
        self.make_room(0);
        Value::at(self.top)
    }

    /// Drops the values above `top`, whose handles must have ended.
    #[inline]
    pub(super) fn truncate(&mut self, top: c_int) {
        if self.top != top {
            // SAFETY: the slot is within the frame (rule 3). No slot is ever marked to be closed,
            // so no Lua code runs.
            unsafe { ffi::lua_settop(self.state, top) };
            self.top = top;
        }
    }
}

/// Returns the new limit, or raises.
#[cold]
fn grow(state: *mut ffi::lua_State, top: c_int) -> c_int {
    // SAFETY: the margin has room for a message (rule 3). Unless they raise, which leaves for good
    // (rule 2), these run no Lua code.
    unsafe {
        if top > MOST_HANDLES {
            ffi::luaL_error(state, c"internal error in otom: a loop lacks `nested`".as_ptr());
        }
        ffi::luaL_checkstack(state, ROOM + MARGIN, ptr::null());
    }
    top + ROOM
}

/// Takes no scope, as the compiler would then keep it in memory, even on the paths with no panic.
#[cold]
fn raise_panic(state: *mut ffi::lua_State) -> ! {
    // SAFETY: the function's own scope is never used again.
    let mut lua = unsafe { Lua::new(state, ffi::lua_gettop(state)) };
    let message = lua.string("internal error in otom");
    lua.raise_at_script(message)
}

impl<'s> Lua<'s> {
    /// # Safety
    /// `state` is running a C function that has `top` values, and no other scope.
    #[inline]
    pub(super) unsafe fn new(state: *mut ffi::lua_State, top: c_int) -> Self {
        Self(Scope {
            state,
            top,
            limit: ffi::LUA_MINSTACK - MARGIN,
            #[cfg(debug_assertions)]
            ceiling: c_int::MAX,
            brand: PhantomData,
        })
    }

    /// Runs `work`, during which no Lua code can run. A panic inside is raised as a Lua error.
    #[inline(always)]
    pub fn atomically<R>(&mut self, work: impl FnOnce(&mut Atomic<'s>) -> R) -> R {
        self.make_room(ROOM);
        #[cfg(debug_assertions)]
        let outer = std::mem::replace(&mut self.0.ceiling, self.0.top + ROOM);
        let result = self.catching_panics(work);
        #[cfg(debug_assertions)]
        (self.0.ceiling = outer);
        result
    }

    /// As [`atomically`](Self::atomically), for work that only looks.
    #[inline]
    pub fn peek<R>(&mut self, work: impl FnOnce(&Atomic<'s>) -> R) -> R {
        self.catching_panics(|lua| work(lua))
    }

    #[inline(always)]
    fn catching_panics<R>(&mut self, work: impl FnOnce(&mut Atomic<'s>) -> R) -> R {
        // SAFETY: both types are transparent over a scope, and `self` is borrowed meanwhile.
        let atomic = unsafe { &mut *ptr::from_mut(self).cast::<Atomic>() };
        // The payload is dropped first, as raising skips destructors.
        match catch_unwind(AssertUnwindSafe(move || work(atomic))).map_err(drop) {
            Ok(result) => result,
            Err(()) => raise_panic(self.state),
        }
    }
}

impl Atomic<'_> {
    /// The value that an invariant promises. Only in a section may its absence panic.
    #[inline]
    pub fn assured<T>(&self, value: Option<T>) -> T {
        value.expect("an invariant is broken")
    }
}

macro_rules! kind_of_scope {
    ($kind:ident) => {
        impl<'s> Deref for $kind<'s> {
            type Target = Scope<'s>;

            fn deref(&self) -> &Scope<'s> {
                &self.0
            }
        }

        impl<'s> DerefMut for $kind<'s> {
            fn deref_mut(&mut self) -> &mut Scope<'s> {
                &mut self.0
            }
        }

        impl $kind<'_> {
            /// Runs `work` in a scope of its own, and then lets go of the values that it made. The
            /// body of a loop needs one, as a function can hold only so many values.
            #[inline(always)]
            pub fn nested<R>(
                &mut self,
                work: impl for<'inner> FnOnce(&mut $kind<'inner>) -> R,
            ) -> R {
                let top = self.top;
                // `work` must accept any lifetime, so no handle that it makes can get out.
                let result = work(self);
                self.truncate(top);
                result
            }
        }
    };
}

kind_of_scope!(Lua);
kind_of_scope!(Atomic);
