//! One call from Lua into Rust: its arguments, the scope that it runs in, and its results.

use std::ffi::c_int;
use std::marker::PhantomData;

use mlua::ffi;

use super::scope::{Brand, MOST_ARGUMENTS};
use super::{Atomic, Lua, Operand, Raise, Scope, Value};

/// An argument of the running function. One that was not given is nil.
#[derive(Clone, Copy)]
pub struct Argument<'s> {
    pub value: Value<'s>,
    pub is_given: bool,
}

/// With this type a function says how many arguments it takes. Any more are dropped.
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

    /// Pushes the results into the margin, and gives their number. This must be the last step of
    /// the function.
    #[inline(always)]
    fn push(self, lua: &Scope) -> c_int {
        match self {
            Self::None => 0,
            Self::One(only) => {
                lua.push(only);
                1
            }
            Self::Two(first, second) => {
                lua.push(first);
                lua.push(second);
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
pub struct Entry<'s> {
    state: *mut ffi::lua_State,
    brand: Brand<'s>,
}

/// The proof that the call with this lifetime has been run, and has its results on the stack.
pub struct Exit<'s> {
    result_count: c_int,
    brand: Brand<'s>,
}

impl Exit<'_> {
    fn new(result_count: c_int) -> Self {
        Self { result_count, brand: PhantomData }
    }

    pub(super) fn result_count(self) -> c_int {
        self.result_count
    }
}

/// How [`Entry::try_short_cut`] has ended.
pub enum ShortCut<'s> {
    Taken(Exit<'s>),
    /// The call is still to be run.
    NotTaken(Entry<'s>),
}

/// The arguments on the stack of a call.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    given: c_int,
}

impl Frame {
    /// The argument with this number, which is counted from 1.
    pub(super) fn argument<'s>(self, number: usize) -> Argument<'s> {
        let slot = number as c_int;
        Argument { value: Value::at(slot), is_given: slot <= self.given }
    }
}

impl<'s> Entry<'s> {
    /// # Safety
    /// Lua has just called a C function, or its continuation, with `state`.
    pub(super) unsafe fn new(state: *mut ffi::lua_State) -> Self {
        Self { state, brand: PhantomData }
    }

    /// Runs `body` as the whole function, and raises the error that it returns.
    #[inline]
    pub fn run<const COUNT: usize, E: Raise>(
        self,
        body: impl FnOnce(&mut Lua<'s>, Arguments<'s, COUNT>) -> Result<Results<'s>, E>,
    ) -> Exit<'s> {
        const { assert!(COUNT <= MOST_ARGUMENTS) };
        self.run_with_frame(COUNT as c_int, |lua, frame| {
            body(lua, std::array::from_fn(|index| frame.argument(index + 1)))
        })
    }

    /// Runs `body` with exactly `count` arguments on the stack. They may be one more than
    /// [`MOST_ARGUMENTS`].
    #[inline(always)]
    pub(super) fn run_with_frame<E: Raise>(
        self,
        count: c_int,
        body: impl FnOnce(&mut Lua<'s>, Frame) -> Result<Results<'s>, E>,
    ) -> Exit<'s> {
        let given = self.given();
        if given != count {
            // SAFETY: every C function has room for that many values, and no handle exists yet.
            unsafe { ffi::lua_settop(self.state, count) };
        }
        // SAFETY: the function now has `count` values, and this is its only scope.
        let mut lua = unsafe { Lua::new(self.state, count) };
        match body(&mut lua, Frame { given }) {
            Ok(results) => Exit::new(results.push(&lua)),
            Err(error) => error.raise(&mut lua),
        }
    }

    /// Runs a function that takes any number of arguments, but at least one. Its results are what
    /// `convert` makes of each.
    pub fn convert_each(
        self,
        convert: impl for<'inner> Fn(&mut Lua<'inner>, Argument<'inner>) -> Value<'inner>,
    ) -> Exit<'s> {
        let frame = Frame { given: self.given() };
        let count = frame.given.max(1);
        // SAFETY: this adds at most one value, for which every C function has room. The function
        // then has `count` values, and this is its only scope.
        let mut lua = unsafe {
            ffi::lua_settop(self.state, count);
            Lua::new(self.state, count)
        };
        lua.make_room_beyond_arguments();
        for slot in 1..=count {
            lua.nested(|lua| {
                let result = convert(lua, frame.argument(slot as usize));
                // SAFETY: both slots are valid, and the handle of the argument has ended (rule 3).
                unsafe { ffi::lua_copy(lua.state, result.slot, slot) };
            });
        }
        Exit::new(count)
    }

    /// Tries `body` as a quicker way through the function, in one atomic section. The short cut is
    /// not taken unless just `COUNT` arguments were given, and `body` gives results.
    #[inline]
    pub fn try_short_cut<const COUNT: usize>(
        self,
        body: impl for<'inner> FnOnce(
            &mut Atomic<'inner>,
            [Value<'inner>; COUNT],
        ) -> Option<Results<'inner>>,
    ) -> ShortCut<'s> {
        if self.given() != COUNT as c_int {
            return ShortCut::NotTaken(self);
        }
        // SAFETY: the function has that many values, and no handle of an earlier try is left.
        let mut lua = unsafe { Lua::new(self.state, COUNT as c_int) };
        let arguments = std::array::from_fn(|index| Value::at(index as c_int + 1));
        let result_count = lua.atomically(|lua| {
            let results = body(lua, arguments)?;
            Some(results.push(lua))
        });
        if let Some(result_count) = result_count {
            return ShortCut::Taken(Exit::new(result_count));
        }
        lua.truncate(COUNT as c_int);
        ShortCut::NotTaken(self)
    }

    /// How many arguments Lua has passed.
    fn given(&self) -> c_int {
        // SAFETY: only reads the size of the stack.
        unsafe { ffi::lua_gettop(self.state) }
    }
}
