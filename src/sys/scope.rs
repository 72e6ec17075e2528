//! Scopes, which keep Lua values alive, and say what the code inside them may do.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use mlua::ffi;

use super::Value;

/// This many slots are always free, for values that a method pushes and takes away again.
pub(super) const MARGIN: c_int = 4;
/// An atomic section can make this many handles with no allocation, and so with no error. A debug
/// build checks that none makes more.
const HANDLES_PER_SECTION: c_int = 10;
/// A call has at most this many arguments. With its function or its receiver they fit in the room
/// for one section.
pub(super) const MOST_ARGUMENTS: usize = HANDLES_PER_SECTION as usize - 2;
/// A function that holds more handles than this raises an error. It is far above any need, but low
/// enough that a loop which lacks `nested` fails its first test.
const MOST_HANDLES: c_int = 100;

/// Makes a type invariant in `'s`, so that the compiler cannot take one scope's lifetime for
/// another's.
pub(super) type Brand<'s> = PhantomData<fn(&'s ()) -> &'s ()>;

/// Keeps alive the values of all handles with the lifetime `'s`. Its own methods run no Lua code.
/// [`Lua`] and [`Atomic`] are each a scope with further powers.
pub struct Scope<'s> {
    pub(super) state: *mut ffi::lua_State,
    /// The number of values on the function's stack. It is counted here, as asking Lua would cost a
    /// call.
    top: c_int,
    /// The highest that `top` may become before Lua must be asked for more.
    limit: c_int,
    /// The highest that `top` may become in the present atomic section.
    #[cfg(debug_assertions)]
    section_limit: c_int,
    brand: Brand<'s>,
}

/// A scope that can also allocate, raise errors and run Lua code.
#[repr(transparent)]
pub struct Lua<'s>(Scope<'s>);

/// The scope of an *atomic section*, in which no Lua code runs, not even a finalizer. Only there
/// can the state of a shared userdata be reached.
#[repr(transparent)]
pub struct Atomic<'s>(Scope<'s>);

impl<'s> Scope<'s> {
    /// Makes sure that `count` slots are free, besides the margin. `count` is at most
    /// `HANDLES_PER_SECTION`.
    #[inline]
    pub(super) fn make_room(&mut self, count: c_int) {
        if self.top + count > self.limit {
            self.limit = grow_stack(self.state, self.top);
        }
    }

    /// Makes room for the handles of a function whose arguments alone may be more than
    /// `MOST_HANDLES`, so that it need not ask again.
    pub(super) fn make_room_beyond_arguments(&mut self) {
        const HANDLES: c_int = 3 * HANDLES_PER_SECTION;
        // SAFETY: a function that has just been called has room for a message. May raise (rule 2).
        unsafe { ffi::luaL_checkstack(self.state, HANDLES + MARGIN, ptr::null()) };
        self.limit = self.top + HANDLES;
    }

    /// Gives a handle to a value that was just pushed into the margin, and frees the margin again.
    /// If several were pushed, it takes the lowest.
    #[inline]
    pub(super) fn claim(&mut self) -> Value<'s> {
        self.top += 1;
        #[cfg(debug_assertions)]
        assert!(
            self.top <= self.section_limit,
            "an atomic section holds too many values: use `nested`"
        );
        self.restore_margin();
        Value::at(self.top)
    }

    #[inline]
    fn restore_margin(&mut self) {
        self.make_room(0);
    }

    /// Counts that a call into Lua has popped a claimed value, whose handle must have ended.
    pub(super) fn count_pop(&mut self) {
        self.top -= 1;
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

/// Asks Lua for more stack, and gives the scope's new limit.
#[cold]
fn grow_stack(state: *mut ffi::lua_State, top: c_int) -> c_int {
    // SAFETY: the margin has room for a message (rule 3). Unless they raise, which leaves for good
    // (rule 2), these run no Lua code.
    unsafe {
        if top > MOST_HANDLES {
            ffi::luaL_error(state, c"internal error in otom: a loop lacks `nested`".as_ptr());
        }
        ffi::luaL_checkstack(state, HANDLES_PER_SECTION + MARGIN, ptr::null());
    }
    top + HANDLES_PER_SECTION
}

/// Raises the error that stands for a panic. It is not given the scope, because the compiler would
/// then keep that in memory, even on the paths with no panic.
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
            section_limit: c_int::MAX,
            brand: PhantomData,
        })
    }

    /// Runs `work`, during which no Lua code can run. A panic inside is raised as a Lua error.
    #[inline(always)]
    pub fn atomically<R>(&mut self, work: impl FnOnce(&mut Atomic<'s>) -> R) -> R {
        self.make_room(HANDLES_PER_SECTION);
        self.set_section_limit(self.top + HANDLES_PER_SECTION);
        let result = self.catching_panics(work);
        self.set_section_limit(c_int::MAX);
        result
    }

    fn set_section_limit(&mut self, _section_limit: c_int) {
        #[cfg(debug_assertions)]
        {
            self.section_limit = _section_limit;
        }
    }

    /// As [`atomically`](Self::atomically), for work that only reads, and makes no handle.
    #[inline(always)]
    pub fn peek<R>(&mut self, work: impl FnOnce(&Atomic<'s>) -> R) -> R {
        self.catching_panics(
            #[inline(always)]
            |lua| work(lua),
        )
    }

    #[inline(always)]
    fn catching_panics<R, Work: FnOnce(&mut Atomic<'s>) -> R>(&mut self, work: Work) -> R {
        #[inline(always)]
        fn run<'s, R>(work: impl FnOnce(&mut Atomic<'s>) -> R, lua: &mut Atomic<'s>) -> R {
            work(lua)
        }
        // With a direct call, the optimiser would inline `work` into a function inside
        // `catch_unwind`, which would then be too large to inline here. It sees through the pointer
        // only after it has inlined that function, and so `work` ends up in our caller.
        let run_by_pointer: fn(Work, &mut Atomic<'s>) -> R = run;
        // SAFETY: both types are transparent over a scope, and `self` is borrowed meanwhile.
        let atomic = unsafe { &mut *ptr::from_mut(self).cast::<Atomic>() };
        match catch_unwind(AssertUnwindSafe(move || run_by_pointer(work, atomic))) {
            Ok(result) => result,
            Err(payload) => {
                // Raising skips destructors, so the payload must be dropped first.
                drop(payload);
                raise_panic(self.state)
            }
        }
    }
}

impl Atomic<'_> {
    /// Unwraps a value that an invariant promises. It is a method of `Atomic` because only a
    /// section may panic (rule 2).
    #[inline]
    pub fn assured<T>(&self, value: Option<T>) -> T {
        value.expect("an invariant is broken")
    }

    /// In a debug build, panics unless the condition `holds`. A release build does not ask it.
    #[inline]
    pub fn debug_assert(&self, holds: impl FnOnce() -> bool, slip: &'static str) {
        debug_assert!(holds(), "{slip}");
    }
}

/// Gives [`Lua`] and [`Atomic`] what they have in common.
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
