//! A *snapshot* is a copy, on Rust's heap, of a map and of all the maps and tables inside it.
//!
//! `api/for_host/walk.rs` takes one in a single step, and a Rust host then saves or lists it at
//! leisure. It is plain Rust, which never calls Lua. A map or a table is a *container*. Each is
//! copied once, however many places hold it, and so is each long string.

use std::ops::Range;

use foldhash::HashMap;

/// How many containers may lie inside one another. It bounds the Rust stack of whatever reads a
/// snapshot, whatever a script has built.
pub const DEEPEST: usize = 100;

/// A string of up to this many bytes takes about as long to copy again as to find.
const LONGEST_COPIED_AGAIN: usize = 40;

/// A key or a value. An address only names a thing, and is never followed.
#[derive(Clone, Copy)]
pub enum Item {
    Boolean(bool),
    Integer(i64),
    Float(f64),
    String(Text),
    Container(ContainerId),
    /// Only Lua can tell what a userdata holds, so a list in Lua keeps it alive under this index.
    Userdata {
        index: usize,
        address: usize,
    },
    Opaque {
        its_type: OpaqueType,
        address: usize,
    },
}

/// The types of which nothing can be shown but an address.
#[derive(Clone, Copy)]
pub enum OpaqueType {
    LightUserdata,
    Function,
    Thread,
    /// A type that a patched Lua has added.
    Other,
}

impl OpaqueType {
    /// mlua's name for the type.
    pub fn name(self) -> &'static str {
        match self {
            Self::LightUserdata => "lightuserdata",
            Self::Function => "function",
            Self::Thread => "thread",
            Self::Other => "other",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: Item,
    pub value: Item,
}

/// Where a snapshot has the bytes of a string.
#[derive(Clone, Copy)]
pub struct Text {
    start: usize,
    end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ContainerId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Map,
    /// A table whose keys are 1 to `len`, or that the host takes for an array of that length. Its
    /// entries are in the order of their keys, and only an array can lack some.
    Sequence {
        len: usize,
    },
    OtherTable,
}

pub struct Container {
    pub address: usize,
    pub shape: Shape,
    /// It is `None` until the container is copied, which it never is if it lies too deep.
    entries: Option<Range<usize>>,
    /// The least depth at which the walk has entered the container.
    entered_at: usize,
}

#[derive(Default)]
pub struct Snapshot {
    containers: Vec<Container>,
    entries: Vec<Entry>,
    bytes: Vec<u8>,
    // These go by address. They are apart, as an empty userdata may have that of the next object.
    known_containers: HashMap<usize, Item>,
    known_userdata: HashMap<usize, Item>,
    known_long_strings: HashMap<usize, Item>,
    has_met_too_deep: bool,
}

/// Reading a snapshot.
impl Snapshot {
    /// The map that the snapshot is of.
    pub const ROOT: ContainerId = ContainerId(0);

    pub fn container(&self, id: ContainerId) -> &Container {
        &self.containers[id.0]
    }

    /// It has none if it lies more than [`DEEPEST`] deep by every way that leads to it.
    pub fn entries(&self, id: ContainerId) -> &[Entry] {
        &self.entries[self.container(id).entries.clone().unwrap_or_default()]
    }

    pub fn bytes(&self, text: Text) -> &[u8] {
        &self.bytes[text.start..text.end]
    }

    pub fn userdata_count(&self) -> usize {
        self.known_userdata.len()
    }
}

/// Taking a snapshot.
impl Snapshot {
    /// `address` gives that of the string, and is asked only for a long one.
    #[inline]
    pub fn add_string(&mut self, bytes: &[u8], address: impl FnOnce() -> usize) -> Item {
        let all_bytes = &mut self.bytes;
        let mut copy = || {
            let start = all_bytes.len();
            all_bytes.extend_from_slice(bytes);
            Item::String(Text { start, end: all_bytes.len() })
        };
        if bytes.len() <= LONGEST_COPIED_AGAIN {
            copy()
        } else {
            *self.known_long_strings.entry(address()).or_insert_with(copy)
        }
    }

    pub fn add_userdata(&mut self, address: usize) -> Item {
        let index = self.userdata_count() + 1;
        *self.known_userdata.entry(address).or_insert(Item::Userdata { index, address })
    }

    /// Adds a container whose entries are yet to be copied, unless it is known.
    pub fn add_container(&mut self, address: usize, shape: Shape) -> Item {
        *self.known_containers.entry(address).or_insert_with(|| {
            self.containers.push(Container { address, shape, entries: None, entered_at: DEEPEST });
            Item::Container(ContainerId(self.containers.len() - 1))
        })
    }

    /// Tells whether the walk must enter a container that it meets at this `depth`.
    ///
    /// That is so the first time. It is so again at a lesser depth, but only once something has
    /// lain too deep, since the shorter way may now reach that.
    pub fn enters(&mut self, id: ContainerId, depth: usize) -> bool {
        let container = &mut self.containers[id.0];
        let is_new = container.entries.is_none();
        if depth >= container.entered_at {
            self.has_met_too_deep |= is_new;
            return false;
        }
        if !is_new && !self.has_met_too_deep {
            return false;
        }
        container.entered_at = depth;
        true
    }

    pub fn is_copied(&self, id: ContainerId) -> bool {
        self.container(id).entries.is_some()
    }

    pub fn holds_container(&self, id: ContainerId) -> bool {
        let is_container = |item| matches!(item, Item::Container(_));
        self.entries(id).iter().any(|entry| is_container(entry.key) || is_container(entry.value))
    }

    /// Begins to copy a container. Its entries follow, and then [`end_copy`](Self::end_copy).
    pub fn begin_copy(&mut self, id: ContainerId, expected_entries: usize) {
        const USUAL_BYTES_PER_ENTRY: usize = 16;
        self.entries.reserve(expected_entries);
        self.bytes.reserve(USUAL_BYTES_PER_ENTRY * expected_entries);
        self.containers[id.0].entries = Some(self.entries.len()..self.entries.len());
    }

    #[inline]
    pub fn add_entry(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// `array_len` is the length of a table that the host takes for an array.
    pub fn end_copy(&mut self, id: ContainerId, array_len: Option<usize>) {
        let container = &mut self.containers[id.0];
        let start = container.entries.as_ref().expect("the copy has begun").start;
        let entries = &mut self.entries[start..];
        let mut count = entries.len();
        if container.shape != Shape::Map {
            let len = array_len.unwrap_or(count);
            let index_of = |entry: &Entry| entry.key.as_index().filter(|&index| index <= len);
            let has_only_indexes = || count > 0 && entries.iter().all(|it| index_of(it).is_some());
            if array_len.is_some() || has_only_indexes() {
                container.shape = Shape::Sequence { len };
                // An array leaves out its other keys, which this puts last.
                entries.sort_unstable_by_key(|entry| index_of(entry).unwrap_or(usize::MAX));
                count = entries.partition_point(|entry| index_of(entry).is_some());
            }
        }
        container.entries = Some(start..start + count);
    }
}

impl Item {
    /// The light userdata by which mlua stands in for nil.
    pub fn is_null(self) -> bool {
        matches!(self, Self::Opaque { its_type: OpaqueType::LightUserdata, address: 0 })
    }

    /// The item, if it is an integer from 1 up.
    pub fn as_index(self) -> Option<usize> {
        match self {
            Self::Integer(index @ 1..) => index.try_into().ok(),
            _ => None,
        }
    }
}
