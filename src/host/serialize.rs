//! A map in any of serde's formats.
//!
//! Tables inside it are walked here too, since mlua would refuse a proxy in one and empty a view.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr;

use mlua::{LuaSerdeExt, Value};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::contents::{Container, Contents, Pair, Reader};
use super::{DEEPEST, Map};

/// A map with the pairs in their order. Maps, views and tables inside it are written whole, and a
/// table whose keys are 1 to n as a sequence. So is one with mlua's array metatable, up to its
/// length. What becomes of a key or a number is up to the format: `serde_json` writes the key 1 as
/// `"1"`, and infinity as `null`.
///
/// Each map and table is written as it was at one moment, whatever another thread does meanwhile.
/// If a memory limit leaves no room for a copy of one, it is an error if that one changes.
///
/// It is an error if the format cannot hold a key or a value, if the map holds itself, or if it is
/// nested more than 100 deep.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let reader = Reader::new(self.lua.upgrade());
        write_container(serializer, &reader, &Container::Map(self.clone()))
    }
}

/// The addresses of the maps and tables that are being written, from the outermost on.
struct Path {
    addresses: [*const c_void; DEEPEST],
    len: usize,
}

thread_local! {
    /// The path is no argument, since a host's userdata may hold a `Map`, and its `serialize` could
    /// not pass one on. It has no destructor, so it can still be used while its thread ends.
    static PATH: RefCell<Path> =
        const { RefCell::new(Path { addresses: [ptr::null(); DEEPEST], len: 0 }) };
}

/// Keeps a map or table on the path for as long as it lives.
struct Entered;

impl Entered {
    fn new(address: *const c_void) -> Result<Self, &'static str> {
        PATH.with_borrow_mut(|path| {
            if path.addresses[..path.len].contains(&address) {
                return Err("cannot serialize a map or table that holds itself");
            }
            if path.len == DEEPEST {
                return Err("cannot serialize a map that is nested so deeply");
            }
            path.addresses[path.len] = address;
            path.len += 1;
            Ok(Self)
        })
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        PATH.with_borrow_mut(|path| path.len -= 1);
    }
}

/// Any value inside a map.
struct Nested<'a> {
    reader: &'a Reader,
    value: Value,
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let lua = &self.reader.lua;
        match Container::of(&self.value, lua).map_err(S::Error::custom)? {
            Some(Container::Table(table)) if table.metatable() == Some(lua.array_metatable()) => {
                write_container(serializer, self.reader, &Container::Array(table))
            }
            Some(container) => write_container(serializer, self.reader, &container),
            None => self.value.serialize(serializer),
        }
    }
}

fn write_container<S: Serializer>(
    serializer: S,
    reader: &Reader,
    container: &Container,
) -> Result<S::Ok, S::Error> {
    let _entered = Entered::new(container.address()).map_err(S::Error::custom)?;
    let contents = reader.read(container).map_err(S::Error::custom)?;
    if contents.is_sequence {
        write_items(serializer, reader, &contents)
    } else {
        write_pairs(serializer, reader, &contents)
    }
}

fn write_items<S: Serializer>(
    serializer: S,
    reader: &Reader,
    contents: &Contents,
) -> Result<S::Ok, S::Error> {
    let mut items = serializer.serialize_seq(Some(contents.size))?;
    for pair in contents.pairs() {
        let Pair { value, .. } = pair.map_err(S::Error::custom)?;
        items.serialize_element(&Nested { reader, value })?;
    }
    items.end()
}

fn write_pairs<S: Serializer>(
    serializer: S,
    reader: &Reader,
    contents: &Contents,
) -> Result<S::Ok, S::Error> {
    let mut entries = serializer.serialize_map(Some(contents.size))?;
    for pair in contents.pairs() {
        let Pair { key, value } = pair.map_err(S::Error::custom)?;
        entries.serialize_entry(&Nested { reader, value: key }, &Nested { reader, value })?;
    }
    entries.end()
}
