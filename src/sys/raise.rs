//! Raising errors, as the standard library words and places them.

use std::ffi::CStr;

use mlua::ffi;

use super::{Argument, Lua, Type, Value};

pub(super) const CHUNK_NAME: &CStr = c"=[otom]";
/// How Lua starts the position of a line in that chunk.
const CHUNK_POSITION: &[u8] = b"[otom]:";

/// An error that a native function can return.
pub trait Raise: Copy {
    fn raise(self, lua: &mut Lua) -> !;
}

impl<'s> Lua<'s> {
    /// As `tostring` spells an object's address, which is up to the C library.
    pub fn address_text(&mut self, value: Value) -> Value<'s> {
        // SAFETY: pushes one value, and `%p` takes a pointer. May raise or run finalizers
        // (rules 1 and 2).
        let (text, _) = self.adopt(|lua| unsafe {
            ffi::lua_pushfstring(
                lua.state,
                c"%p".as_ptr(),
                ffi::lua_topointer(lua.state, value.slot),
            )
        });
        text
    }

    /// As the standard library's errors name it, which is by a `__name` if it has one.
    pub fn type_name(&mut self, value: Value) -> Value<'s> {
        match (self.metafield(value, c"__name"), self.type_of(value)) {
            (Some(name), _) if self.type_of(name) == Type::STRING => name,
            (_, Type::LIGHT_USERDATA) => self.string("light userdata"),
            (_, its_type) => {
                // SAFETY: the type came from Lua, which returns a static string for it.
                let name = unsafe { CStr::from_ptr(ffi::lua_typename(self.state, its_type.0)) };
                self.string(name.to_bytes())
            }
        }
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
        self.raise(message)
    }

    /// Raises the message, after `file:line: ` for the nearest caller that has one. That passes
    /// over `table.insert`, `pcall` and otom's own Lua. `lua_getinfo` would be more direct, but the
    /// size of its record is a build option.
    pub fn raise_at_script(&mut self, message: Value) -> ! {
        const DEEPEST_LEVEL: i32 = 6;
        for level in 1..=DEEPEST_LEVEL {
            // SAFETY: any level is valid. Pushes one value, and may raise (rule 2).
            let (position, ()) = self.adopt(|lua| unsafe { ffi::luaL_where(lua.state, level) });
            let text = self.bytes(position);
            if !text.is_empty() && !text.starts_with(CHUNK_POSITION) {
                let placed = self.concat(position, message);
                self.raise(placed);
            }
        }
        self.raise(message)
    }
}
