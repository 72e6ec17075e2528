//! A map in `{:?}` and `{:#?}`.
//!
//! The second lists the pairs in the style of an `mlua::Table`. Tables inside the map are walked
//! here too, since mlua would show a proxy in one by its address, and a view as empty.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::ffi::c_void;
use std::fmt::{self, Debug, Formatter};

use mlua::{Table, Value};

use super::contents::{Container, Pair, Reader};
use super::{DEEPEST, Map};

/// `{:?}` gives the address. `{:#?}` lists the pairs in their order, with the maps and tables
/// inside them. One that it meets a second time, or more than 100 deep, it shows by its address.
///
/// Under a memory limit the keys of a large table may go unsorted, and a listing ends in `...` if
/// its map or table has changed meanwhile.
impl Debug for Map {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        if !formatter.alternate() {
            return formatter.debug_tuple("Map").field(&self.proxy.to_pointer()).finish();
        }
        let reader = &Reader::new(self.lua.upgrade());
        let mut printer = Printer { formatter, reader, listed: HashSet::new() };
        printer.write_container(&Container::Map(self.clone()), 0)
    }
}

struct Printer<'a, 'f> {
    formatter: &'a mut Formatter<'f>,
    reader: &'a Reader,
    /// The addresses of the containers whose pairs have been listed.
    listed: HashSet<*const c_void>,
}

impl Printer<'_, '_> {
    /// If Lua cannot tell whether a table is a view, it counts as a plain one. Left to mlua, it
    /// would be listed with no bound on its depth.
    fn container_of(&self, value: &Value) -> Option<Container> {
        let as_plain_table = |_| value.as_table().cloned().map(Container::Table);
        Container::of(value, &self.reader.lua).unwrap_or_else(as_plain_table)
    }

    fn write_value(&mut self, value: &Value, depth: usize) -> fmt::Result {
        match self.container_of(value) {
            Some(container) => self.write_container(&container, depth),
            None => write!(self.formatter, "{value:#?}"),
        }
    }

    fn write_container(&mut self, container: &Container, depth: usize) -> fmt::Result {
        let is_to_list = depth < DEEPEST && self.listed.insert(container.address());
        if !is_to_list {
            return self.write_address(container);
        }
        if let Container::Table(table) = container
            && let Ok(pairs) = sorted_pairs(table)
        {
            return self.write_pairs(|| pairs.iter().cloned().map(Ok), depth);
        }
        match self.reader.read(container) {
            Ok(contents) => self.write_pairs(|| contents.pairs(), depth),
            // `Debug` may not fail, so a container that Lua cannot read is shown by its address.
            Err(_) => self.write_address(container),
        }
    }

    /// Each call of `pairs` goes through them anew.
    fn write_pairs<Pairs: Iterator<Item = mlua::Result<Pair>>>(
        &mut self,
        pairs: impl Fn() -> Pairs,
        depth: usize,
    ) -> fmt::Result {
        if pairs().next().is_none() {
            return write!(self.formatter, "{{}}");
        }
        let indent = "  ".repeat(depth);
        let is_list = pairs()
            .zip(1..)
            .all(|(pair, index)| pair.is_ok_and(|it| it.key == Value::Integer(index)));
        writeln!(self.formatter, "{{")?;
        for pair in pairs() {
            write!(self.formatter, "{indent}  ")?;
            let Ok(pair) = pair else {
                writeln!(self.formatter, "...")?;
                break;
            };
            if !is_list {
                self.write_key(&pair.key)?;
                write!(self.formatter, " = ")?;
            }
            self.write_value(&pair.value, depth + 1)?;
            writeln!(self.formatter, ",")?;
        }
        write!(self.formatter, "{indent}}}")
    }

    fn write_key(&mut self, key: &Value) -> fmt::Result {
        if let Value::String(name) = key
            && is_identifier(&name.as_bytes())
        {
            return write!(self.formatter, "{}", name.display());
        }
        write!(self.formatter, "[")?;
        match self.container_of(key) {
            Some(container) => self.write_address(&container)?,
            // The text of an error has many lines.
            None if key.is_error() => write!(self.formatter, "error")?,
            None => write!(self.formatter, "{key:#?}")?,
        }
        write!(self.formatter, "]")
    }

    fn write_address(&mut self, container: &Container) -> fmt::Result {
        let kind = match container {
            Container::Map(_) => "otom",
            Container::Table(_) | Container::Array(_) => "table",
        };
        write!(self.formatter, "{kind}: {:?}", container.address())
    }
}

/// It fails if mlua has no room for a handle on each key and value.
fn sorted_pairs(table: &Table) -> mlua::Result<Vec<Pair>> {
    let mut pairs = Vec::new();
    table.for_each(|key, value| {
        pairs.push(Pair { key, value });
        Ok(())
    })?;
    pairs.sort_by(|one, other| compare_keys(&one.key, &other.key));
    Ok(pairs)
}

/// Numbers come first, then strings, and then all other keys, which count as equal.
fn compare_keys(one: &Value, other: &Value) -> Ordering {
    match (as_number(one), as_number(other)) {
        (Some(one), Some(other)) => return one.total_cmp(&other),
        (Some(_), None) => return Ordering::Less,
        (None, Some(_)) => return Ordering::Greater,
        (None, None) => {}
    }
    match (one, other) {
        (Value::String(one), Value::String(other)) => one.as_bytes().cmp(&other.as_bytes()),
        (Value::String(_), _) => Ordering::Less,
        (_, Value::String(_)) => Ordering::Greater,
        _ => Ordering::Equal,
    }
}

fn as_number(value: &Value) -> Option<f64> {
    match *value {
        Value::Integer(integer) => Some(integer as f64),
        Value::Number(float) => Some(float),
        _ => None,
    }
}

fn is_identifier(name: &[u8]) -> bool {
    let starts_well = name.first().is_some_and(|first| !first.is_ascii_digit());
    starts_well && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
