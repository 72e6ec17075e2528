//! Which strings are interned, so that their address tells them apart.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::version::HAS_STRAY_STRINGS;
use super::{Function, Lua, Native, Returns, Slot, Type};

// Build options of the one Lua that this library is linked with, so every state finds the same.
static LONGEST_INTERNED: AtomicUsize = AtomicUsize::new(0);
static BYTES_OFFSET: AtomicUsize = AtomicUsize::new(0);

impl Lua {
    /// Finds out how this Lua stores strings. It comes before the other methods here.
    pub fn probe_strings(&mut self) {
        let filler = [0; u8::MAX as usize];
        let is_interned = |len: &usize| {
            let text = filler.get(..*len).unwrap_or_default();
            self.push_string(text);
            let first = self.address(Slot::TOP);
            self.push_string(text);
            let same = first == self.address(Slot::TOP);
            self.pop(2);
            same
        };
        let longest = (1..=filler.len()).take_while(is_interned).last().unwrap_or(0);
        LONGEST_INTERNED.store(longest, Relaxed);
        self.push_string("");
        BYTES_OFFSET.store(self.bytes_offset(Slot::TOP), Relaxed);
        self.pop(1);
    }

    /// Whether the string in `slot` is too long to be interned.
    pub fn is_long(&self, slot: Slot) -> bool {
        self.raw_len(slot) > LONGEST_INTERNED.load(Relaxed)
    }

    /// Replaces a stray string, which is short but not interned, with the interned one. May run
    /// finalizers. Returns false if there is no memory for that.
    #[inline]
    pub fn try_intern(&mut self, slot: Slot) -> bool {
        !self.is_stray(slot) || self.try_intern_stray(slot)
    }

    /// As [`try_intern`](Self::try_intern), but raises for lack of memory.
    #[inline]
    pub fn intern(&mut self, slot: Slot) {
        if self.is_stray(slot) {
            self.push_interned(slot);
            self.pop_into(slot);
        }
    }

    /// An interned string has its bytes within its own object, where no external string can.
    #[inline]
    pub fn is_stray(&self, slot: Slot) -> bool {
        HAS_STRAY_STRINGS
            && self.type_of(slot) == Type::STRING
            && self.bytes_offset(slot) != BYTES_OFFSET.load(Relaxed)
            && !self.is_long(slot)
    }

    fn bytes_offset(&self, string: Slot) -> usize {
        // SAFETY: a string needs no conversion, so nothing is allocated.
        unsafe { ffi::lua_tostring(self.0, string.0) }.addr().wrapping_sub(self.address(string))
    }

    /// `[-0, +1]`
    fn push_interned(&mut self, string: Slot) {
        let bytes = self.bytes(string);
        // SAFETY: the slot keeps the bytes alive (rule 3). May raise or run finalizers (rule 2).
        unsafe { ffi::lua_pushlstring(self.0, bytes.as_ptr().cast(), bytes.len()) };
    }

    #[cold]
    fn try_intern_stray(&mut self, slot: Slot) -> bool {
        struct Intern;
        impl Native for Intern {
            fn call(lua: &mut Lua) -> Returns {
                lua.push_interned(Slot::at(1));
                Returns(1)
            }
        }

        self.push_function(Function::of::<Intern>(), 0);
        let is_done = self.call_if_possible(slot);
        if is_done {
            self.copy(Slot::TOP, slot);
        }
        self.pop(1);
        is_done
    }
}
