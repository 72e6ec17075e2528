//! Making strings, and knowing which of them are interned.
//!
//! Lua *interns* a short string: it keeps one copy of each, so the address tells it from all
//! others. A *long* string, by default one of over 40 bytes, is never interned. On Lua 5.5 a short
//! string can be uninterned too, if its bytes lie outside Lua, as those of a line from a file may.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::raise::NoError;
use super::version::HAS_UNINTERNED_SHORT_STRINGS;
use super::{Arguments, Lua, Results, Scope, Type, Value, native};

// These follow from how Lua was built. The library is linked with one Lua, so each state that
// probes them finds the same.
static LONGEST_INTERNED: AtomicUsize = AtomicUsize::new(0);
/// How far the bytes of an interned string are from the start of its object.
static INTERNED_BYTES_OFFSET: AtomicUsize = AtomicUsize::new(0);

impl Scope<'_> {
    /// Whether the string is too long to be interned.
    pub fn is_long(&self, string: Value) -> bool {
        self.raw_len(string) > LONGEST_INTERNED.load(Relaxed)
    }

    /// Whether the value is a short string that is not interned. An interned string has its bytes
    /// within its own object, where those of an external string cannot be.
    #[inline]
    pub fn is_uninterned_short_string(&self, value: Value) -> bool {
        HAS_UNINTERNED_SHORT_STRINGS
            && self.type_of(value) == Type::STRING
            && self.bytes_offset(value) != INTERNED_BYTES_OFFSET.load(Relaxed)
            && !self.is_long(value)
    }

    fn bytes_offset(&self, string: Value) -> usize {
        // SAFETY: a string needs no conversion, so nothing is allocated.
        let bytes = unsafe { ffi::lua_tostring(self.state, string.slot) };
        bytes.addr().wrapping_sub(self.address(string))
    }
}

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

    /// Finds out how this Lua stores strings. Until then, every string counts as long.
    pub fn probe_strings(&mut self) {
        const LONGEST_PROBE: [u8; 255] = [0; 255];
        let mut longest = 0;
        while let Some(text) = LONGEST_PROBE.get(..longest + 1)
            && self.interns(text)
        {
            longest += 1;
        }
        LONGEST_INTERNED.store(longest, Relaxed);
        let empty = self.string("");
        INTERNED_BYTES_OFFSET.store(self.bytes_offset(empty), Relaxed);
    }

    /// Whether two strings that are made of this text are one object.
    fn interns(&mut self, text: &[u8]) -> bool {
        self.nested(|lua| {
            let one = lua.string(text);
            let other = lua.string(text);
            lua.address(one) == lua.address(other)
        })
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
