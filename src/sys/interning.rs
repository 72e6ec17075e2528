//! Knowing which strings are interned.
//!
//! Lua *interns* a short string: it keeps one copy of each, so the address tells it from all
//! others. A *long* string, by default one of over 40 bytes, is never interned. On Lua 5.5 a short
//! string can be uninterned too, if its bytes lie outside Lua, as those of a line from a file may.
//!
//! Some patched Luas, such as skynet's, share the literals of a file between states. Two equal
//! short strings can then be two objects, though never two that are made through the API. So no
//! probe can see that itself. But to compare such strings quickly, these Luas keep one more field
//! in the *header*, the part of a string's object that comes before its bytes. So unless the header
//! has the standard size, every string counts as long. That is right on any Lua, and only slower.

use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::version::{HAS_UNINTERNED_SHORT_STRINGS, IS_LUA_53};
use super::{Lua, Operand, Scope, Table, TableSize, Type, Value};

/// The header of a short string has two pointers, and eight bytes for its tags, length and hash.
const STANDARD_HEADER_SIZE: usize = 2 * size_of::<usize>() + 8;

/// A string of this many bytes or more is long. The tokens of all maps depend on it, so the first
/// probe sets it for good. The library is linked with one Lua, so that probe speaks for each state.
static SHORTEST_LONG: AtomicUsize = AtomicUsize::new(NOT_PROBED);
const NOT_PROBED: usize = usize::MAX;

// These say what Lua itself does, even where every string counts as long. Each probe finds the
// same.
static SHORTEST_UNINTERNED: AtomicUsize = AtomicUsize::new(0);
/// How far the bytes of an interned string are from the start of its object.
static INTERNED_BYTES_OFFSET: AtomicUsize = AtomicUsize::new(0);

/// The probes are made of these bytes. A string that is longer still counts as long on any Lua.
const PROBE_TEXT: [u8; 255] = [0; 255];

impl Scope<'_> {
    /// Whether the string must be told from others by its bytes, and not by its address.
    pub fn is_long(&self, string: Value) -> bool {
        self.raw_len(string) >= SHORTEST_LONG.load(Relaxed)
    }

    /// Whether the value is a short string that is not interned. An interned string has its bytes
    /// right after its header, where those of an external string cannot be.
    ///
    /// This matters even where every string counts as long. Lua interns such a string when it
    /// becomes a key of a table, and that allocation must not come in the middle of a write.
    #[inline]
    pub fn is_uninterned_short_string(&self, value: Value) -> bool {
        HAS_UNINTERNED_SHORT_STRINGS
            && self.type_of(value) == Type::STRING
            && self.bytes_offset(value) != INTERNED_BYTES_OFFSET.load(Relaxed)
            && self.raw_len(value) < SHORTEST_UNINTERNED.load(Relaxed)
    }

    fn bytes_offset(&self, string: Value) -> usize {
        // SAFETY: a string needs no conversion, so nothing is allocated.
        let bytes = unsafe { ffi::lua_tostring(self.state, string.slot) };
        bytes.addr().wrapping_sub(self.address(string))
    }
}

impl Lua<'_> {
    /// Finds out how this Lua stores strings. It must run before any map is made.
    pub fn probe_strings(&mut self) {
        let mut shortest_uninterned = 0;
        while let Some(text) = PROBE_TEXT.get(..shortest_uninterned)
            && self.interns(text)
        {
            shortest_uninterned += 1;
        }
        SHORTEST_UNINTERNED.store(shortest_uninterned, Relaxed);
        let empty = self.string("");
        INTERNED_BYTES_OFFSET.store(self.bytes_offset(empty), Relaxed);

        if SHORTEST_LONG.load(Relaxed) == NOT_PROBED {
            let shortest_long = if self.string_header_size() == STANDARD_HEADER_SIZE {
                shortest_uninterned
            } else {
                0
            };
            // Another thread, or a finalizer, may have been first.
            _ = SHORTEST_LONG.compare_exchange(NOT_PROBED, shortest_long, Relaxed, Relaxed);
        }
    }

    /// Whether two strings that are made of this text are one object.
    fn interns(&mut self, text: &[u8]) -> bool {
        self.nested(|lua| {
            let one = lua.string(text);
            let other = lua.string(text);
            lua.address(one) == lua.address(other)
        })
    }

    fn string_header_size(&mut self) -> usize {
        if !IS_LUA_53 {
            let empty = self.string("");
            return self.bytes_offset(empty);
        }
        // Lua 5.3 gives no address for a string's object, so new strings are weighed. If memory is
        // short, Lua collects in the midst of that, and the string seems lighter than it is. But
        // then no garbage is left to upset the second weighing.
        let keeper = Table::new(self, TableSize::hashed(2));
        self.weigh_header(keeper, b'a').max(self.weigh_header(keeper, b'b'))
    }

    /// How much more than its bytes and a closing zero a new string of this `letter` takes. On Lua
    /// 5.3, short and long strings have the same header.
    ///
    /// The string is made as a key of the `keeper`, which must have a free node. Unlike pushing a
    /// string, that takes no step of the collector, and so runs no finalizer.
    fn weigh_header(&mut self, keeper: Table, letter: u8) -> usize {
        let mut name = [letter; PROBE_TEXT.len() + 2];
        name[name.len() - 1] = 0;
        // Lua may reuse a string that another copy of otom has made so, unless the text is new.
        _ = write!(name.as_mut_slice(), "{:x}", self.address(keeper.value()));
        let heap_before = self.heap_size();
        self.push(Operand::Boolean(true));
        // SAFETY: `name` ends in a zero, and the value is on top. Pops it. May raise (rule 2).
        unsafe { ffi::lua_setfield(self.state, keeper.slot(), name.as_ptr().cast()) };
        self.heap_size().saturating_sub(heap_before + name.len())
    }

    /// How many bytes Lua has allocated.
    fn heap_size(&mut self) -> usize {
        // SAFETY: these two requests leave the stack as it is, and neither collect nor raise.
        let ask = |request| unsafe { ffi::lua_gc(self.state, request, 0) } as usize;
        ask(ffi::LUA_GCCOUNT) * 1024 + ask(ffi::LUA_GCCOUNTB)
    }
}

#[cfg(all(test, feature = "vendored"))]
mod tests {
    use super::*;
    use crate::sys::{Arguments, Results, native};

    #[test]
    fn neither_an_earlier_probe_nor_a_lack_of_memory_hides_the_size_of_the_header() {
        fn measure<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> crate::error::Result<Results<'s>> {
            Ok(Results::one(lua.string_header_size() as i64))
        }

        let lua = mlua::Lua::new();
        let measure = native!(measure).in_host(&lua).unwrap();
        lua.gc_stop();
        for _ in 0..2 {
            assert_eq!(measure.call::<usize>(()).unwrap(), STANDARD_HEADER_SIZE);
        }
        for free_bytes in (0..1000).step_by(8) {
            lua.set_memory_limit(0).unwrap();
            lua.gc_collect().unwrap();
            // This is garbage at once.
            lua.create_table_with_capacity(1000, 0).unwrap();
            lua.set_memory_limit(lua.used_memory() + free_bytes).unwrap();
            assert_eq!(measure.call::<usize>(()).unwrap(), STANDARD_HEADER_SIZE, "{free_bytes}");
        }
    }
}
