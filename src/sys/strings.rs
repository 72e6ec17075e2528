//! Making strings.

use mlua::ffi;

use super::raise::NoError;
use super::{Arguments, Lua, Results, Value, native};

impl<'s> Lua<'s> {
    /// `Copy` shows that the text has no destructor (rule 2).
    pub fn string(&mut self, text: impl AsRef<[u8]> + Copy) -> Value<'s> {
        let bytes = text.as_ref();
        // SAFETY: pushes one value, a copy of the bytes. May raise or run finalizers (rules 1 and
        // 2).
        unsafe { ffi::lua_pushlstring(self.state, bytes.as_ptr().cast(), bytes.len()) };
        self.claim()
    }

    /// Formats a string without Rust's heap, where a failure would abort the host.
    pub fn format(&mut self, text: std::fmt::Arguments) -> Value<'s> {
        let mut buffer = [0; 128];
        let mut unused = buffer.as_mut_slice();
        // This fails only for a text that is longer than any of ours, which is then cut short.
        let _ = std::io::Write::write_fmt(&mut unused, text);
        let unused_len = unused.len();
        self.string(buffer.get(..buffer.len() - unused_len).unwrap_or_default())
    }

    /// A new string of the first `len` bytes of another, or of all its bytes if it has fewer.
    pub fn prefix(&mut self, string: Value, len: usize) -> Value<'s> {
        let bytes = self.bytes(string);
        // SAFETY: pushes one value. The scope keeps the bytes alive (rule 3). May raise or run
        // finalizers (rules 1 and 2).
        unsafe { ffi::lua_pushlstring(self.state, bytes.as_ptr().cast(), len.min(bytes.len())) };
        self.claim()
    }

    /// If `value` is an uninterned short string, makes its handle name the equal interned one. May
    /// raise or run finalizers.
    #[inline]
    pub fn intern(&mut self, value: Value) {
        if self.is_uninterned_short_string(value) {
            self.nested(|lua| {
                let interned = lua.copy_of_string(value);
                lua.replace_string(value, interned);
            });
        }
    }

    /// As [`intern`](Self::intern), but it leaves the string as it is if there is too little
    /// memory.
    #[inline]
    pub fn intern_if_possible(&mut self, value: Value) {
        if self.is_uninterned_short_string(value) {
            self.intern_in_protected_call(value);
        }
    }

    #[cold]
    fn intern_in_protected_call(&mut self, string: Value) {
        fn copy<'s>(lua: &mut Lua<'s>, [string]: Arguments<1>) -> Result<Results<'s>, NoError> {
            Ok(Results::one(lua.copy_of_string(string.value)))
        }

        self.nested(|lua| {
            if let Some(interned) = lua.call_if_possible(native!(copy), string) {
                lua.replace_string(string, interned);
            }
        });
    }

    /// Lua interns the copy, if it is short.
    fn copy_of_string(&mut self, string: Value) -> Value<'s> {
        self.prefix(string, usize::MAX)
    }

    fn replace_string(&mut self, string: Value, equal: Value) {
        // SAFETY: both slots are valid. The value stays the same to Lua (rule 3), and no one has
        // borrowed the old bytes, since `self` is borrowed.
        unsafe { ffi::lua_copy(self.state, equal.slot, string.slot) }
    }
}
