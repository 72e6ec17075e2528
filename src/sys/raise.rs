//! Building and raising error messages, as the standard library words and places them.

use std::ffi::CStr;
use std::ptr;

use mlua::ffi;

use super::{Lua, Slot, Type};

pub(super) const CHUNK_NAME: &CStr = c"=[otom]";
/// How Lua starts the position of a line in that chunk.
const CHUNK_POSITION: &[u8] = b"[otom]:";

/// An error that a native function can return.
pub trait Raise: Copy {
    fn raise(self, lua: &mut Lua) -> !;
}

impl Lua {
    /// Makes room to build a message, however full the frame is.
    pub fn reserve_for_error(&mut self) {
        // SAFETY: the message may be null. May raise (rule 2).
        unsafe { ffi::luaL_checkstack(self.0, 10, ptr::null()) }
    }

    /// `[-count, +1]` Joins strings.
    pub fn concat(&mut self, count: u8) {
        // SAFETY: the frame holds that many values (rule 3). May raise (rule 2).
        unsafe { ffi::lua_concat(self.0, count.into()) }
    }

    /// `[-0, +1]` As `tostring` does.
    pub fn push_description(&mut self, slot: Slot) {
        // SAFETY: the slot is valid (rule 3). May raise or run Lua code (rules 1 and 2).
        unsafe { ffi::luaL_tolstring(self.0, slot.0, ptr::null_mut()) };
    }

    /// `[-0, +1]` As `tostring` spells an object's address, which is up to the C library.
    pub fn push_address(&mut self, slot: Slot) {
        // SAFETY: the slot is valid (rule 3), and `%p` takes a pointer. May raise (rule 2).
        unsafe { ffi::lua_pushfstring(self.0, c"%p".as_ptr(), ffi::lua_topointer(self.0, slot.0)) };
    }

    /// `[-0, +1]` `its_type` is from before any push, which would fill a missing argument.
    pub fn push_type_name(&mut self, slot: Slot, its_type: Type) {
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

    pub(super) fn raise_top(&mut self) -> ! {
        // SAFETY: the error is on top (rule 3). Raises (rule 2).
        unsafe { ffi::lua_error(self.0) }
    }

    /// Blames `argument`, with the message on top.
    pub fn raise_for_argument(&mut self, argument: Slot) -> ! {
        // SAFETY: the message is a string that the stack keeps alive. Raises (rule 2).
        unsafe { ffi::luaL_argerror(self.0, argument.0, ffi::lua_tostring(self.0, -1)) };
        self.raise_top()
    }

    /// Raises the message on top, after the position of the script's line.
    pub fn raise_at_script(&mut self) -> ! {
        let message = self.top();
        self.push_script_position();
        self.push_copy(message);
        self.concat(2);
        self.raise_top()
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
