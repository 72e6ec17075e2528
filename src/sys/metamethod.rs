//! The metamethods of a [`SharedUserdata`](super::SharedUserdata).
//!
//! Lua calls a metamethod with a value that has the metatable, its *receiver*. So a metamethod,
//! unlike any other function, need not look at the metatable of its first argument. That is safe
//! only if the metamethod can be reached in no other way. A [`Metamethod`] is therefore no
//! [`Function`], and all that can be done with one is to put it in the metatable of its kind.

use std::ffi::c_int;
use std::marker::PhantomData;

use mlua::ffi;

use super::scope::MOST_ARGUMENTS;
use super::{Argument, Arguments, Entry, Exit, Function, Lua, Raise, Results};

/// A metamethod for the userdata of the kind `T`.
pub struct Metamethod<T> {
    pub(super) function: Function,
    kind: PhantomData<fn(T) -> T>,
}

/// The first argument of a [`Metamethod`]. Only this module makes one.
///
/// If its metatable had to be checked, an uncached read would take 27% more instructions, and `#`
/// 51% more.
pub struct Receiver<'s, T> {
    argument: Argument<'s>,
    kind: PhantomData<fn(T) -> T>,
}

impl<'s, T> Receiver<'s, T> {
    pub fn argument(&self) -> Argument<'s> {
        self.argument
    }
}

/// As [`Native`](super::Native), for a metamethod. [`metamethod!`] implements it for a plain `fn`.
pub trait NativeMetamethod<T> {
    fn call(entry: MetamethodEntry<'_, T>) -> Exit<'_>;
}

/// A call that Lua has just made to a [`Metamethod`].
pub struct MetamethodEntry<'s, T> {
    entry: Entry<'s>,
    kind: PhantomData<fn(T) -> T>,
}

impl<'s, T> MetamethodEntry<'s, T> {
    /// As [`Entry::run`]. The `COUNT` arguments are those after the receiver.
    #[inline(always)]
    pub fn run<const COUNT: usize, E: Raise>(
        self,
        body: impl FnOnce(&mut Lua<'s>, Receiver<'s, T>, Arguments<'s, COUNT>) -> Result<Results<'s>, E>,
    ) -> Exit<'s> {
        const { assert!(COUNT <= MOST_ARGUMENTS) };
        self.entry.run_with_frame(
            COUNT as c_int + 1,
            #[inline(always)]
            |lua, frame| {
                let receiver = Receiver { argument: frame.argument(1), kind: PhantomData };
                body(lua, receiver, std::array::from_fn(|index| frame.argument(index + 2)))
            },
        )
    }
}

impl<T> Metamethod<T> {
    pub const fn of<F: NativeMetamethod<T>>() -> Self {
        unsafe extern "C-unwind" fn call<T, F: NativeMetamethod<T>>(
            state: *mut ffi::lua_State,
        ) -> c_int {
            // SAFETY: Lua is the caller.
            let entry = unsafe { Entry::new(state) };
            F::call(MetamethodEntry { entry, kind: PhantomData }).result_count()
        }
        // SAFETY: only `metatable.rs` takes the function out again, to put it in the metatable of
        // the kind `T` (rule 4).
        let function = unsafe { Function::from_pointer(call::<T, F>) };
        Self { function, kind: PhantomData }
    }
}

/// Makes a [`Metamethod`] for a `kind` of userdata, from a
/// `fn(&mut Lua, Receiver, Arguments) -> Result<Results, impl Raise>`.
macro_rules! metamethod {
    ($kind:ty, $body:expr) => {{
        struct Body;
        impl $crate::sys::NativeMetamethod<$kind> for Body {
            fn call(entry: $crate::sys::MetamethodEntry<'_, $kind>) -> $crate::sys::Exit<'_> {
                entry.run(
                    #[inline(always)]
                    |lua, receiver, arguments| $body(lua, receiver, arguments),
                )
            }
        }
        $crate::sys::Metamethod::of::<Body>()
    }};
}
pub(crate) use metamethod;
