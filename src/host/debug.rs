//! A map in `{:?}` and `{:#?}`.
//!
//! The second lists the pairs in the style of an `mlua::Table`. Tables inside the map are walked
//! here too, since mlua would show a proxy in one by its address, and a view as empty.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::ffi::c_void;
use std::fmt::{self, Debug, Formatter};

use mlua::{Lua, Table, Value};

use super::{DEEPEST, Map};

/// `{:?}` gives the address. `{:#?}` lists the pairs in their order, with the maps and tables
/// inside them. One that it meets a second time, or more than 100 deep, it shows by its address.
impl Debug for Map {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        if !formatter.alternate() {
            return formatter.debug_tuple("Map").field(&self.proxy.to_pointer()).finish();
        }
        let mut printer = Printer { formatter, lua: self.lua.upgrade(), listed: HashSet::new() };
        printer.write_container(&Container::Map(self.clone()), 0)
    }
}

/// A value that has pairs.
enum Container {
    Map(Map),
    Table(Table),
}

struct Pair {
    key: Value,
    value: Value,
}

struct Printer<'a, 'f> {
    formatter: &'a mut Formatter<'f>,
    lua: Lua,
    /// The addresses of the containers whose pairs have been listed.
    listed: HashSet<*const c_void>,
}

impl Printer<'_, '_> {
    fn write_value(&mut self, value: &Value, depth: usize) -> fmt::Result {
        match Container::of(value, &self.lua) {
            Some(container) => self.write_container(&container, depth),
            None => write!(self.formatter, "{value:#?}"),
        }
    }

    fn write_container(&mut self, container: &Container, depth: usize) -> fmt::Result {
        let is_to_list = depth < DEEPEST && self.listed.insert(container.address());
        // `Debug` may not fail, so a container that Lua cannot read is shown by its address too.
        if is_to_list && let Ok(pairs) = container.pairs() {
            return self.write_pairs(&pairs, depth);
        }
        self.write_address(container)
    }

    fn write_pairs(&mut self, pairs: &[Pair], depth: usize) -> fmt::Result {
        if pairs.is_empty() {
            return write!(self.formatter, "{{}}");
        }
        let indent = "  ".repeat(depth);
        let is_list = pairs.iter().zip(1..).all(|(pair, index)| pair.key == Value::Integer(index));
        writeln!(self.formatter, "{{")?;
        for pair in pairs {
            write!(self.formatter, "{indent}  ")?;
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
        match Container::of(key, &self.lua) {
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
            Container::Table(_) => "table",
        };
        write!(self.formatter, "{kind}: {:?}", container.address())
    }
}

impl Container {
    fn of(value: &Value, lua: &Lua) -> Option<Self> {
        if let Ok(Some(map)) = Map::of(value, lua) {
            return Some(Self::Map(map));
        }
        value.as_table().cloned().map(Self::Table)
    }

    fn address(&self) -> *const c_void {
        match self {
            Self::Map(map) => map.proxy.to_pointer(),
            Self::Table(table) => table.to_pointer(),
        }
    }

    /// The pairs of a map in their order, or those of a table sorted by key.
    fn pairs(&self) -> mlua::Result<Vec<Pair>> {
        let mut pairs = Vec::new();
        match self {
            Self::Map(map) => {
                for pair in map.snapshot()?.pairs() {
                    let (key, value) = pair?;
                    pairs.push(Pair { key, value });
                }
            }
            Self::Table(table) => {
                table.for_each(|key, value| {
                    pairs.push(Pair { key, value });
                    Ok(())
                })?;
                pairs.sort_by(|one, other| compare_keys(&one.key, &other.key));
            }
        }
        Ok(pairs)
    }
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
