//! Raising errors, as the standard library words and places them.

use std::ffi::CStr;

use mlua::ffi;

use super::{Argument, Lua, Type, Value};

/// The name of each chunk of otom's own Lua.
pub(super) const CHUNK_NAME: &CStr = c"=[otom]";
/// The position of a line in otom's own Lua starts with this.
const CHUNK_POSITION: &[u8] = b"[otom]:";

/// An error that a native function can return.
pub trait Raise: Copy {
    fn raise(self, lua: &mut Lua) -> !;
}

/// The error type of a native function that returns none.
#[derive(Clone, Copy)]
pub(super) enum NoError {}

impl Raise for NoError {
    fn raise(self, _: &mut Lua) -> ! {
        match self {}
    }
}

impl<'s> Lua<'s> {
    /// An object's address, as `tostring` spells it. That spelling is up to the C library.
    pub fn address_text(&mut self, value: Value) -> Value<'s> {
        // SAFETY: pushes one value, and `%p` takes a pointer. May raise or run finalizers
        // (rules 1 and 2).
        unsafe {
            let address = ffi::lua_topointer(self.state, value.slot);
            ffi::lua_pushfstring(self.state, c"%p".as_ptr(), address);
        }
        self.claim()
    }

    /// The value's type as the standard library's errors name it, which is by a `__name` if the
    /// value has one.
    pub fn type_name(&mut self, value: Value) -> Value<'s> {
        if let Some(name) = self.metafield(value, c"__name")
            && self.type_of(name) == Type::STRING
        {
            return name;
        }
        let its_type = self.type_of(value);
        if its_type == Type::LIGHT_USERDATA {
            return self.string("light userdata");
        }
        // SAFETY: the type came from Lua, which returns a static string for it.
        let name = unsafe { CStr::from_ptr(ffi::lua_typename(self.state, its_type.0)) };
        self.string(name.to_bytes())
    }

    pub(super) fn raise(&mut self, error: Value) -> ! {
        self.push(error.into());
        // SAFETY: the error is on top. Raises (rule 2).
        unsafe { ffi::lua_error(self.state) }
    }

    /// Raises `bad argument #1 to 'name' (message)`.
    pub fn raise_for_argument(&mut self, argument: Argument, message: Value) -> ! {
        // Lua 5.3 looks for the function's name without asking for room.
        self.make_room(8);
        let message = self.tostring(message);
        // SAFETY: the message is a string that the scope keeps alive, and the argument's number is
        // only printed. Raises (rule 2).
        unsafe {
            let text = ffi::lua_tostring(self.state, message.slot);
            ffi::luaL_argerror(self.state, argument.value.slot, text)
        };
        // `luaL_argerror` never returns, but its type does not say so.
        self.raise(message)
    }

    /// Raises the message, after `file:line: ` for the nearest caller that has one. That passes
    /// over `table.insert`, `pcall` and otom's own Lua. `lua_getinfo` would be more direct, but the
    /// size of its record is a build option.
    pub fn raise_at_script(&mut self, message: Value) -> ! {
        const DEEPEST_LEVEL: i32 = 6;
        for level in 1..=DEEPEST_LEVEL {
            // SAFETY: any level is valid. Pushes one value, and may raise (rule 2).
            unsafe { ffi::luaL_where(self.state, level) };
            let position = self.claim();
            let text = self.bytes(position);
            if !text.is_empty() && !text.starts_with(CHUNK_POSITION) {
                let placed = self.concat(position, message);
                self.raise(placed);
            }
        }
        self.raise(message)
    }
}
