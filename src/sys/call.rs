//! Calls from Rust into Lua, and the making of functions to call.

use std::ffi::c_int;

use mlua::ffi;

use super::raise::CHUNK_NAME;
use super::scope::MOST_ARGUMENTS;
use super::{Continuation, Function, Lua, Operand, Value};

/// How a native function goes on if a call that it makes yields. Lua then drops the Rust frames,
/// and later runs the `continuation` in place of the rest of the function.
#[derive(Clone, Copy)]
pub struct AfterYield<'a> {
    pub continuation: Continuation,
    /// The continuation's arguments are these values, and then the result of the call.
    pub arguments: &'a [Value<'a>],
}

impl<'s> Lua<'s> {
    /// The function as a Lua value. It is no [`Operand`], since in Lua 5.3.3 and 5.3.4 even this
    /// may run finalizers.
    pub fn function(&mut self, function: Function) -> Value<'s> {
        self.with_upvalues(function, [])
    }

    /// A function that reads these values as its [`Operand::Upvalue`]s.
    pub fn with_upvalues<const COUNT: usize>(
        &mut self,
        function: Function,
        upvalues: [Operand; COUNT],
    ) -> Value<'s> {
        self.push_all(upvalues);
        // SAFETY: replaces the upvalues with one value. May raise or run finalizers (rules 1 and
        // 2).
        unsafe { ffi::lua_pushcclosure(self.state, function.pointer(), COUNT as c_int) };
        self.claim()
    }

    /// Compiles a chunk of otom's own Lua.
    pub fn compile(&mut self, source: &str) -> Value<'s> {
        let text = source.as_ptr().cast();
        let name = CHUNK_NAME.as_ptr();
        // SAFETY: Lua reads `source` only during the load, which pushes a function or an error.
        // May run finalizers (rule 1).
        let status =
            unsafe { ffi::luaL_loadbufferx(self.state, text, source.len(), name, c"t".as_ptr()) };
        let chunk_or_error = self.claim();
        if status != ffi::LUA_OK {
            self.raise_again(status, chunk_or_error);
        }
        chunk_or_error
    }

    /// Calls a function, which cannot yield, and gives its first result.
    #[inline]
    pub fn call<const COUNT: usize>(
        &mut self,
        function: Operand,
        arguments: [Operand; COUNT],
    ) -> Value<'s> {
        self.push_call(function, arguments);
        // SAFETY: replaces function and arguments with one value. May raise (rules 1 and 2).
        unsafe { ffi::lua_call(self.state, COUNT as c_int, 1) };
        self.claim()
    }

    /// As [`call`](Self::call), but the function may yield. This returns only if it does not.
    pub fn call_yielding<const COUNT: usize>(
        &mut self,
        function: Operand,
        arguments: [Operand; COUNT],
        after_yield: AfterYield,
    ) -> Value<'s> {
        // `Continuation::of` finds these values, and their count, just below the result.
        for &value in after_yield.arguments {
            self.hold(value);
        }
        self.hold(after_yield.arguments.len() as i64);
        self.push_call(function, arguments);
        let continuation = Some(after_yield.continuation.pointer());
        // SAFETY: as for `call`. A yield leaves as an error does, so rules 1 and 2 cover both.
        unsafe { ffi::lua_callk(self.state, COUNT as c_int, 1, 0, continuation) };
        self.claim()
    }

    /// As [`call`](Self::call), but gives `None` if there is too little memory or stack. Any other
    /// error comes from a hook or a finalizer, and is raised again so that the script gets it.
    pub fn call_if_possible(&mut self, function: Function, argument: Value) -> Option<Value<'s>> {
        let function = self.function(function);
        self.push_call(function.into(), [argument.into()]);
        // SAFETY: replaces function and argument with a result or an error. May run any Lua code
        // (rule 1).
        let status = unsafe { ffi::lua_pcall(self.state, 1, 1, 0) };
        let result_or_error = self.claim();
        if status == ffi::LUA_OK {
            Some(result_or_error)
        } else if self.is_lack_of_room(status, result_or_error) {
            None
        } else {
            self.raise(result_or_error)
        }
    }

    fn is_lack_of_room(&self, status: c_int, error: Value) -> bool {
        // A stack overflow has no status of its own, so only its message tells it apart.
        const OVERFLOW: &[u8] = b"stack overflow";
        matches!(status, ffi::LUA_ERRMEM | ffi::LUA_ERRERR)
            || self.bytes(error).windows(OVERFLOW.len()).any(|part| part == OVERFLOW)
    }

    #[inline]
    fn push_call<const COUNT: usize>(&mut self, function: Operand, arguments: [Operand; COUNT]) {
        // The room is made first, as `make_room` does not count a value that is pushed already.
        self.make_room(COUNT as c_int + 1);
        self.push(function);
        self.push_all(arguments);
    }

    #[inline]
    fn push_all<const COUNT: usize>(&mut self, operands: [Operand; COUNT]) {
        const { assert!(COUNT <= MOST_ARGUMENTS) };
        self.make_room(COUNT as c_int + 1);
        for operand in operands {
            self.push(operand);
        }
    }
}
