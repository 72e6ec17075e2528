//! Turns an [`Error`] into a Lua string error.

use std::ffi::CStr;
use std::ptr;

use mlua::ffi;

use super::function::CHUNK_POSITION;
use super::{Lua, Slot, Type};
use crate::error::{Error, Expected};

impl Lua {
    #[cold]
    pub(super) fn raise(&mut self, error: Error) -> ! {
        // Read before any push, which would take the place of a missing argument.
        let argument_type = match error {
            Error::BadArgument(argument, _) => self.type_of(argument),
            _ => Type::NONE,
        };
        // SAFETY: the first call makes room for all the pushes, and each concatenation takes
        // strings that were just pushed. Every call may raise; this frame owns nothing (rule 2).
        unsafe {
            ffi::luaL_checkstack(self.0, 8, ptr::null());
            if let Error::BadArgument(argument, expected) = error {
                self.push_formatted(format_args!("{error}"));
                if let Expected::Type(_) = expected {
                    self.push_type_name(argument, argument_type);
                    ffi::lua_concat(self.0, 2);
                }
                ffi::luaL_argerror(self.0, argument.0, ffi::lua_tostring(self.0, -1));
            }
            self.push_script_position();
            self.push_formatted(format_args!("{error}"));
            if let Error::ValueTaken(value) = error {
                ffi::luaL_tolstring(self.0, value.0, ptr::null_mut());
                ffi::lua_concat(self.0, 2);
            }
            ffi::lua_concat(self.0, 2);
            ffi::lua_error(self.0)
        }
    }

    /// `[-0, +1]` Names a type as the standard library does.
    fn push_type_name(&mut self, slot: Slot, its_type: Type) {
        if its_type != Type::NONE && self.push_metafield(slot, c"__name") {
            if self.type_of(Slot::TOP) == Type::STRING {
                return;
            }
            self.pop(1);
        }
        // SAFETY: `its_type` came from Lua, which returns a static string for it.
        let name = unsafe { CStr::from_ptr(ffi::lua_typename(self.0, its_type.0)) };
        self.push_string(if its_type == Type::LIGHT_USERDATA {
            b"light userdata"
        } else {
            name.to_bytes()
        });
    }

    /// `[-0, +1]` Pushes `file:line: ` for the nearest caller that has one, which passes over
    /// `table.insert`, `pcall` and otom's own Lua. `lua_getinfo` would be more direct, but the
    /// size of its record is a build option.
    fn push_script_position(&mut self) {
        const DEEPEST_LEVEL: i32 = 6;
        for level in 1..=DEEPEST_LEVEL {
            // SAFETY: any level is valid, and the stack has room. May raise (rule 2).
            unsafe { ffi::luaL_where(self.0, level) };
            let position = self.bytes(Slot::TOP);
            if !position.is_empty() && !position.starts_with(CHUNK_POSITION) {
                return;
            }
            self.pop(1);
        }
        self.push_string("");
    }
}
