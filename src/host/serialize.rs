//! A map in any of serde's formats.
//!
//! Tables inside it are walked here too, since mlua would refuse a proxy in one and empty a view.

use std::cell::RefCell;

use mlua::{IntoLua, Lua, LuaSerdeExt, Value};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::Map;
use super::moment::Moment;
use crate::api::for_host;
use crate::snapshot::{ContainerId, DEEPEST, Entry, Item, Shape, Snapshot};

/// The pairs in their order, for others to read. For a map that must come back, serialize what
/// [`save`](Map::save) gives.
///
/// Maps, views and tables inside it are written whole, and a table whose keys are 1 to n as a
/// sequence. So is one with mlua's array metatable, up to its length. What becomes of a key or a
/// number is up to the format: `serde_json` writes the key 1 as `"1"`, and infinity as `null`.
///
/// They are all written as they were at one moment, whatever other threads or finalizers do
/// meanwhile. That takes none of Lua's memory, but for a list of the userdata among them.
///
/// It is an error if the format cannot hold a key or a value, if the map holds itself, or if it is
/// nested more than 100 deep.
impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let moment = Moment::of(self, ArrayMetatable).map_err(S::Error::custom)?;
        write_container(serializer, &moment, Snapshot::ROOT)
    }
}

/// mlua's array metatable, as an argument of a call.
#[derive(Clone, Copy)]
struct ArrayMetatable;

impl IntoLua for ArrayMetatable {
    fn into_lua(self, lua: &Lua) -> mlua::Result<Value> {
        // `array_metatable` panics if mlua has no room for one more handle. So this first makes a
        // handle in a way that can fail, and frees its place again. No other thread can take that
        // place, since the call that converts this argument holds the lock on Lua.
        drop(for_host::PROXY_OF.in_host(lua)?);
        Ok(Value::Table(lua.array_metatable()))
    }
}

/// The addresses of the maps and tables that are being written, from the outermost on.
struct Path {
    addresses: [usize; DEEPEST],
    len: usize,
}

thread_local! {
    /// The path is no argument, since a host's userdata may hold a `Map`, and its `serialize` could
    /// not pass one on. It has no destructor, so it can still be used while its thread ends.
    static PATH: RefCell<Path> =
        const { RefCell::new(Path { addresses: [0; DEEPEST], len: 0 }) };
}

/// Keeps a map or table on the path for as long as it lives.
struct Entered;

impl Entered {
    fn new(address: usize) -> Result<Self, &'static str> {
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

/// Any key or value inside a map.
struct Nested<'a> {
    moment: &'a Moment,
    item: Item,
}

/// All but a container is written as mlua would write it.
impl Serialize for Nested<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { moment, item } = *self;
        match item {
            Item::Boolean(boolean) => serializer.serialize_bool(boolean),
            Item::Integer(integer) => serializer.serialize_i64(integer),
            Item::Float(float) => serializer.serialize_f64(float),
            Item::String(text) => {
                let bytes = moment.snapshot.bytes(text);
                match str::from_utf8(bytes) {
                    Ok(string) => serializer.serialize_str(string),
                    Err(_) => serializer.serialize_bytes(bytes),
                }
            }
            Item::Container(id) => write_container(serializer, moment, id),
            Item::Userdata { index, .. } => {
                moment.userdata(index).map_err(S::Error::custom)?.serialize(serializer)
            }
            Item::Opaque { .. } if item.is_null() => serializer.serialize_none(),
            Item::Opaque { its_type, .. } => {
                Err(S::Error::custom(format_args!("cannot serialize <{}>", its_type.name())))
            }
        }
    }
}

fn write_container<S: Serializer>(
    serializer: S,
    moment: &Moment,
    id: ContainerId,
) -> Result<S::Ok, S::Error> {
    let container = moment.snapshot.container(id);
    let _entered = Entered::new(container.address).map_err(S::Error::custom)?;
    let entries = moment.snapshot.entries(id);
    match container.shape {
        Shape::Sequence { len } => write_items(serializer, moment, entries, len),
        Shape::Map | Shape::OtherTable => write_pairs(serializer, moment, entries),
    }
}

fn write_items<S: Serializer>(
    serializer: S,
    moment: &Moment,
    entries: &[Entry],
    len: usize,
) -> Result<S::Ok, S::Error> {
    let mut items = serializer.serialize_seq(Some(len))?;
    let mut entries = entries.iter().peekable();
    for index in 1..=len {
        match entries.next_if(|entry| entry.key.as_index() == Some(index)) {
            Some(entry) => items.serialize_element(&Nested { moment, item: entry.value })?,
            None => items.serialize_element(&Value::Nil)?,
        }
    }
    items.end()
}

fn write_pairs<S: Serializer>(
    serializer: S,
    moment: &Moment,
    entries: &[Entry],
) -> Result<S::Ok, S::Error> {
    let mut pairs = serializer.serialize_map(Some(entries.len()))?;
    for &Entry { key, value } in entries {
        pairs.serialize_entry(&Nested { moment, item: key }, &Nested { moment, item: value })?;
    }
    pairs.end()
}
