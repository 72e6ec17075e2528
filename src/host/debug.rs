//! A map in `{:?}` and `{:#?}`.
//!
//! The second lists the pairs in the style of an `mlua::Table`. Tables inside the map are walked
//! here too, since mlua would show a proxy in one by its address, and a view as empty.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::fmt::{self, Debug, Formatter};

use mlua::{BString, Nil};

use super::Map;
use super::moment::Moment;
use crate::snapshot::{ContainerId, DEEPEST, Entry, Item, Shape, Snapshot};

/// `{:?}` gives the address. `{:#?}` lists the pairs in their order, with the maps and tables
/// inside them, all as they were at one moment. One that it meets a second time, or more than 100
/// deep, it shows by its address.
impl Debug for Map {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        let address = self.proxy.to_pointer();
        if !formatter.alternate() {
            return formatter.debug_tuple("Map").field(&address).finish();
        }
        // `Debug` may not fail, so what Lua cannot read is shown by its address.
        let Ok(moment) = Moment::of(self, &Nil) else {
            return write!(formatter, "otom: {address:?}");
        };
        let mut printer = Printer { formatter, moment: &moment, listed: HashSet::new() };
        printer.write_container(Snapshot::ROOT, 0)
    }
}

struct Printer<'a, 'f> {
    formatter: &'a mut Formatter<'f>,
    moment: &'a Moment,
    /// The containers whose pairs have been listed.
    listed: HashSet<ContainerId>,
}

impl Printer<'_, '_> {
    fn write_container(&mut self, id: ContainerId, depth: usize) -> fmt::Result {
        let is_to_list = depth < DEEPEST && self.listed.insert(id);
        if !is_to_list {
            return self.write_briefly(Item::Container(id));
        }
        let snapshot = &self.moment.snapshot;
        let mut entries = snapshot.entries(id).to_vec();
        if snapshot.container(id).shape == Shape::OtherTable {
            entries.sort_by(|one, other| compare_keys(snapshot, one.key, other.key));
        }
        self.write_entries(&entries, depth)
    }

    fn write_entries(&mut self, entries: &[Entry], depth: usize) -> fmt::Result {
        if entries.is_empty() {
            return write!(self.formatter, "{{}}");
        }
        let indent = "  ".repeat(depth);
        let is_list = entries.iter().zip(1..).all(|(it, index)| it.key.as_index() == Some(index));
        writeln!(self.formatter, "{{")?;
        for entry in entries {
            write!(self.formatter, "{indent}  ")?;
            if !is_list {
                self.write_key(entry.key)?;
                write!(self.formatter, " = ")?;
            }
            match entry.value {
                Item::Container(id) => self.write_container(id, depth + 1)?,
                value => self.write_briefly(value)?,
            }
            writeln!(self.formatter, ",")?;
        }
        write!(self.formatter, "{indent}}}")
    }

    fn write_key(&mut self, key: Item) -> fmt::Result {
        match key {
            Item::String(text) if is_identifier(self.moment.snapshot.bytes(text)) => {
                write!(self.formatter, "{}", self.moment.snapshot.bytes(text).escape_ascii())
            }
            // The text of an error has many lines.
            Item::Userdata { index, .. }
                if self.moment.userdata(index).is_ok_and(|it| it.is_error()) =>
            {
                write!(self.formatter, "[error]")
            }
            _ => {
                write!(self.formatter, "[")?;
                self.write_briefly(key)?;
                write!(self.formatter, "]")
            }
        }
    }

    /// Writes a container by its address, and any other item as mlua would.
    fn write_briefly(&mut self, item: Item) -> fmt::Result {
        let snapshot = &self.moment.snapshot;
        let out = &mut self.formatter;
        match item {
            Item::Boolean(boolean) => write!(out, "{boolean}"),
            Item::Integer(integer) => write!(out, "{integer}"),
            Item::Float(float) => write!(out, "{float}"),
            Item::String(text) => match str::from_utf8(snapshot.bytes(text)) {
                Ok(string) => write!(out, "{string:?}"),
                Err(_) => write!(out, "b{:?}", BString::from(snapshot.bytes(text))),
            },
            Item::Container(id) => {
                let container = snapshot.container(id);
                let kind = if container.shape == Shape::Map { "otom" } else { "table" };
                write!(out, "{kind}: {:#x}", container.address)
            }
            Item::Userdata { index, address } => match self.moment.userdata(index) {
                Ok(userdata) => write!(out, "{userdata:#?}"),
                Err(_) => write!(out, "userdata: {address:#x}"),
            },
            Item::Opaque { .. } if item.is_null() => write!(out, "null"),
            Item::Opaque { its_type, address } => write!(out, "{}: {address:#x}", its_type.name()),
        }
    }
}

/// Numbers come first, then strings, and then all other keys, which count as equal.
fn compare_keys(snapshot: &Snapshot, one: Item, other: Item) -> Ordering {
    match (as_number(one), as_number(other)) {
        (Some(one), Some(other)) => return one.total_cmp(&other),
        (Some(_), None) => return Ordering::Less,
        (None, Some(_)) => return Ordering::Greater,
        (None, None) => {}
    }
    match (one, other) {
        (Item::String(one), Item::String(other)) => snapshot.bytes(one).cmp(snapshot.bytes(other)),
        (Item::String(_), _) => Ordering::Less,
        (_, Item::String(_)) => Ordering::Greater,
        _ => Ordering::Equal,
    }
}

fn as_number(item: Item) -> Option<f64> {
    match item {
        Item::Integer(integer) => Some(integer as f64),
        Item::Float(float) => Some(float),
        _ => None,
    }
}

fn is_identifier(name: &[u8]) -> bool {
    let starts_well = name.first().is_some_and(|first| !first.is_ascii_digit());
    starts_well && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
