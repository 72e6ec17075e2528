//! Lua's collector, as far as the probe of strings on Lua 5.3 needs it.

use std::ffi::c_int;

use mlua::ffi;

use super::{Function, Lua, Operand, Value};

impl<'s> Lua<'s> {
    /// How many bytes Lua has allocated.
    pub(super) fn heap_size(&mut self) -> usize {
        let kilobytes = self.ask_collector(ffi::LUA_GCCOUNT) as usize;
        let remaining_bytes = self.ask_collector(ffi::LUA_GCCOUNTB) as usize;
        kilobytes.wrapping_mul(1024).wrapping_add(remaining_bytes)
    }

    /// Calls a function while the collector is stopped, and gives its result. Even after an error,
    /// the collector runs again if it ran before.
    pub(super) fn call_without_collector(&mut self, function: Function) -> Value<'s> {
        let function = self.function(function);
        let no_argument = self.hold(Operand::Nil);
        // Growing the stack may raise, so it must not be left until the collector is stopped.
        self.make_room(2);
        let was_running = self.ask_collector(ffi::LUA_GCISRUNNING) != 0;
        self.ask_collector(ffi::LUA_GCSTOP);
        let outcome = self.protected_call(function.into(), no_argument);
        if was_running {
            self.ask_collector(ffi::LUA_GCRESTART);
        }
        outcome.unwrap_or_else(|failure| self.raise_again(failure.status, failure.error))
    }

    fn ask_collector(&mut self, request: c_int) -> c_int {
        // SAFETY: leaves the stack as it is. None of the requests in this file collects or raises.
        unsafe { ffi::lua_gc(self.state, request, 0) }
    }
}
