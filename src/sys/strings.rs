//! Making strings, and knowing which are interned, so that their address tells them apart.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::version::HAS_STRAY_STRINGS;
use super::{Arguments, Lua, Raise, Results, Scope, Type, Value, native};

// Build options of the one Lua that this library is linked with, so every state finds the same.
static LONGEST_INTERNED: AtomicUsize = AtomicUsize::new(0);
static BYTES_OFFSET: AtomicUsize = AtomicUsize::new(0);

impl Scope<'_> {
    /// Whether the string is too long to be interned.
    pub fn is_long(&self, string: Value) -> bool {
        self.raw_len(string) > LONGEST_INTERNED.load(Relaxed)
    }

    /// Whether it is a *stray* string: short, but not interned. An interned string has its bytes
    /// within its own object, where no external string can.
    #[inline]
    pub fn is_stray(&self, value: Value) -> bool {
        HAS_STRAY_STRINGS
            && self.type_of(value) == Type::STRING
            && self.bytes_offset(value) != BYTES_OFFSET.load(Relaxed)
            && !self.is_long(value)
    }

    fn bytes_offset(&self, string: Value) -> usize {
        // SAFETY: a string needs no conversion, so nothing is allocated.
        unsafe { ffi::lua_tostring(self.state, string.slot) }
            .addr()
            .wrapping_sub(self.address(string))
    }
}

impl<'s> Lua<'s> {
    pub fn string(&mut self, text: impl AsRef<[u8]> + Copy) -> Value<'s> {
        let bytes = text.as_ref();
        // SAFETY: pushes one value, a copy of the bytes. May raise or run finalizers (rules 1 and
        // 2).
        self.adopt(|lua| unsafe {
            ffi::lua_pushlstring(lua.state, bytes.as_ptr().cast(), bytes.len())
        })
        .0
    }

    /// Formats without Rust's heap, where a failure would abort the host. A text longer than any of
    /// ours is cut short.
    pub fn format(&mut self, text: std::fmt::Arguments) -> Value<'s> {
        let mut buffer = [0; 128];
        let mut rest = buffer.as_mut_slice();
        let _ = std::io::Write::write_fmt(&mut rest, text);
        let unused = rest.len();
        self.string(buffer.get(..buffer.len() - unused).unwrap_or_default())
    }

    /// A new string of the first `len` bytes of another, or of all that it has.
    pub fn prefix(&mut self, string: Value, len: usize) -> Value<'s> {
        // SAFETY: pushes one value. The scope keeps the bytes alive (rule 3). May raise or run
        // finalizers (rules 1 and 2).
        let (prefix, _) = self.adopt(|lua| unsafe {
            let bytes = lua.bytes(string);
            ffi::lua_pushlstring(lua.state, bytes.as_ptr().cast(), len.min(bytes.len()))
        });
        prefix
    }

    /// Finds out how this Lua stores strings. Until then, every string counts as long.
    pub fn probe_strings(&mut self) {
        let filler = [0; u8::MAX as usize];
        let is_interned = |len: &usize| {
            let text = filler.get(..*len).unwrap_or_default();
            self.nested(|lua| {
                let (one, other) = (lua.string(text), lua.string(text));
                lua.address(one) == lua.address(other)
            })
        };
        let longest = (1..=filler.len()).take_while(is_interned).last().unwrap_or(0);
        LONGEST_INTERNED.store(longest, Relaxed);
        let empty = self.string("");
        BYTES_OFFSET.store(self.bytes_offset(empty), Relaxed);
    }

    /// Makes the handle of a stray string name the interned one. May run finalizers. Returns false
    /// if there is no memory for that.
    #[inline]
    pub fn try_intern(&mut self, value: Value) -> bool {
        !self.is_stray(value) || self.try_intern_stray(value)
    }

    /// As [`try_intern`](Self::try_intern), but raises for lack of memory.
    #[inline]
    pub fn intern(&mut self, value: Value) {
        if self.is_stray(value) {
            self.nested(|lua| {
                let interned = lua.prefix(value, usize::MAX);
                lua.replace_string(value, interned);
            });
        }
    }

    #[cold]
    fn try_intern_stray(&mut self, stray: Value) -> bool {
        #[derive(Clone, Copy)]
        enum Never {}
        impl Raise for Never {
            fn raise(self, _: &mut Lua) -> ! {
                match self {}
            }
        }
        fn copy<'s>(lua: &mut Lua<'s>, [string]: Arguments<1>) -> Result<Results<'s>, Never> {
            Ok(Results::one(lua.prefix(string.value, usize::MAX)))
        }

        self.nested(|lua| {
            let interned = lua.call_if_possible(native!(copy), stray);
            interned.map(|interned| lua.replace_string(stray, interned)).is_some()
        })
    }

    fn replace_string(&mut self, string: Value, equal: Value) {
        // SAFETY: both slots are valid. The value stays the same to Lua (rule 3), and no one has
        // borrowed the old bytes, since `self` is borrowed.
        unsafe { ffi::lua_copy(self.state, equal.slot, string.slot) }
    }
}
