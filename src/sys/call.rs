//! Calls from Rust into Lua, and the functions to call.

use std::ffi::c_int;

use mlua::ffi;

use super::raise::CHUNK_NAME;
use super::{Continuation, Function, Lua, Operand, Value};

impl<'s> Lua<'s> {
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
    pub fn chunk(&mut self, source: &str) -> Value<'s> {
        let (text, len, name) = (source.as_ptr().cast(), source.len(), CHUNK_NAME.as_ptr());
        // SAFETY: Lua reads `source` only during the load, which pushes a function or an error.
        // May run finalizers (rule 1).
        let (chunk, status) = self.adopt(|lua| unsafe {
            ffi::luaL_loadbufferx(lua.state, text, len, name, c"t".as_ptr())
        });
        if status != ffi::LUA_OK {
            self.raise_again(status, chunk);
        }
        chunk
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

    /// As [`call`](Self::call), but the function may yield. If it does, Lua drops the Rust frames
    /// and later runs `continuation` in place of the rest of the native function. Its arguments
    /// are the `kept` values, and then the result of the call.
    pub fn call_yielding<const COUNT: usize>(
        &mut self,
        function: Operand,
        arguments: [Operand; COUNT],
        (continuation, kept): (Continuation, &[Value]),
    ) -> Value<'s> {
        kept.iter().for_each(|&value| _ = self.hold(value));
        self.hold(kept.len() as i64);
        self.push_call(function, arguments);
        // SAFETY: as for `call`. A yield leaves as an error does, so rules 1 and 2 cover both.
        unsafe { ffi::lua_callk(self.state, COUNT as c_int, 1, 0, Some(continuation.0)) };
        self.claim()
    }

    /// Calls a function, and tells whether that ran without an error. May run any Lua code.
    pub fn succeeds(&mut self, function: Operand, argument: Value) -> bool {
        self.protected_call(function, argument).1 == ffi::LUA_OK
    }

    /// As [`call`](Self::call), but `None` if there is too little memory or stack. Any other error
    /// is a hook's or a finalizer's, which the script must get.
    pub fn call_if_possible(&mut self, function: Function, argument: Value) -> Option<Value<'s>> {
        const OVERFLOW: &[u8] = b"stack overflow";
        let (result, status) = self.protected_call(function.into(), argument);
        let is_overflow =
            || self.bytes(result).windows(OVERFLOW.len()).any(|part| part == OVERFLOW);
        if !matches!(status, ffi::LUA_OK | ffi::LUA_ERRMEM | ffi::LUA_ERRERR) && !is_overflow() {
            self.raise(result);
        }
        (status == ffi::LUA_OK).then_some(result)
    }

    fn protected_call(&mut self, function: Operand, argument: Value) -> (Value<'s>, c_int) {
        self.push_call(function, [argument.into()]);
        // SAFETY: replaces function and argument with a result or an error. May run any Lua code
        // (rule 1).
        let status = unsafe { ffi::lua_pcall(self.state, 1, 1, 0) };
        (self.claim(), status)
    }

    #[inline]
    fn push_call<const COUNT: usize>(&mut self, function: Operand, arguments: [Operand; COUNT]) {
        self.make_room(COUNT as c_int + 1);
        self.push(function);
        self.push_all(arguments);
    }

    #[inline]
    fn push_all<const COUNT: usize>(&mut self, operands: [Operand; COUNT]) {
        const { assert!(COUNT <= 8) };
        self.make_room(COUNT as c_int + 1);
        for operand in operands {
            self.push(operand);
        }
    }
}
