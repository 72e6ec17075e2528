//! The pairs of a map or a plain table at one moment, for a host that saves or lists them.
//!
//! The host takes the pairs one by one, and between its steps another thread or a finalizer may
//! write. So it reads from a [`copy`], which is made in one step.
//!
//! Under a memory limit there may be no room for that. The host then takes a [`survey`], and reads
//! the map or table itself, with [`pair_at`]. Neither needs memory. The survey gives a
//! *fingerprint*, which is a hash of all the pairs in their order. If the pairs that the host has
//! read have the same fingerprint, they are those of that moment.

use std::hash::{BuildHasher, Hash, Hasher};

use crate::api::{Reply, arguments};
use crate::map::{Pair, Proxy, reading};
use crate::sys::{
    Argument, Arguments, Lua, Operand, Results, Scope, Table, TableSize, Type, Visit,
};

#[derive(Clone, Copy)]
enum Container<'a> {
    Map(Proxy<'a>),
    /// A table whose keys are 1 to `len`, or that the host takes for an array of that length.
    Sequence {
        table: Table<'a>,
        len: i64,
    },
    OtherTable(Table<'a>),
}

/// Returns a list, the number of pairs, and whether the container is a sequence. The list has the
/// items of a sequence, and otherwise each key followed by its value. It is the `spare` list, if
/// the host has one from an earlier copy.
pub fn copy<'s>(lua: &mut Lua<'s>, [container, is_array, spare]: Arguments<'s, 3>) -> Reply<'s> {
    let list = Table::of(lua, spare.value).unwrap_or_else(|| {
        let expected_pairs = Proxy::of(lua, container.value).map_or(0, |map| map.size(lua));
        Table::new(lua, TableSize::array(2 * expected_pairs))
    });
    // No Lua code runs after this.
    let container = Container::of(lua, container, is_array);
    let mut len = 0;
    let size = container.visit_pairs(lua, |lua, pair| {
        if !container.is_sequence() {
            len += 1;
            list.set(lua, len, pair.key);
        }
        len += 1;
        list.set(lua, len, pair.value);
    });
    Ok(Results::Three(list.into(), size.into(), container.is_sequence().into()))
}

/// As [`copy`], but it returns the fingerprint in place of a list.
pub fn survey<'s>(lua: &mut Lua<'s>, [container, is_array]: Arguments<'s, 2>) -> Reply<'s> {
    let container = Container::of(lua, container, is_array);
    let mut fingerprint = 0;
    let size = container.visit_pairs(lua, |lua, pair| {
        fingerprint = fingerprint_with(lua, fingerprint, pair);
    });
    Ok(Results::Three(fingerprint.into(), size.into(), container.is_sequence().into()))
}

/// Takes the fingerprint of the pairs before `place`, and the key of the last of them. Returns the
/// fingerprint with the next pair, and that pair. It returns nothing if there is no such pair.
pub fn pair_at<'s>(
    lua: &mut Lua<'s>,
    [container, is_sequence, place, fingerprint, previous_key]: Arguments<'s, 5>,
) -> Reply<'s> {
    let place = arguments::integer(lua, place);
    let fingerprint = arguments::integer(lua, fingerprint);
    let pair = if let Some(map) = Proxy::of(lua, container.value) {
        reading::at(lua, map, place)
    } else {
        let table = table_argument(lua, container);
        if lua.is_truthy(is_sequence.value) {
            Some(item_at(lua, table, place))
        } else {
            entry_after(lua, table, previous_key)
        }
    };
    let Some(pair) = pair else { return Ok(Results::None) };
    let fingerprint = fingerprint_with(lua, fingerprint, pair);
    Ok(Results::Three(fingerprint.into(), pair.key.into(), pair.value.into()))
}

impl<'a> Container<'a> {
    fn of<'s: 'a>(lua: &mut Lua<'s>, container: Argument<'a>, is_array: Argument) -> Self {
        if let Some(map) = Proxy::of(lua, container.value) {
            return Self::Map(map);
        }
        let table = table_argument(lua, container);
        if lua.is_truthy(is_array.value) {
            return Self::Sequence { table, len: lua.raw_len(table.value()) as i64 };
        }
        match length_of_sequence(lua, table) {
            Some(len) => Self::Sequence { table, len },
            None => Self::OtherTable(table),
        }
    }

    fn is_sequence(self) -> bool {
        matches!(self, Self::Sequence { .. })
    }

    /// Shows `visit` each pair in order, and gives their number. `visit` must run no Lua code.
    fn visit_pairs(self, lua: &mut Lua, mut visit: impl FnMut(&mut Lua, Pair)) -> i64 {
        match self {
            Self::Map(map) => {
                let size = map.size(lua) as i64;
                for place in 1..=size {
                    lua.nested(|lua| {
                        if let Some(pair) = reading::at(lua, map, place) {
                            visit(lua, pair);
                        }
                    });
                }
                size
            }
            Self::Sequence { table, len } => {
                for index in 1..=len {
                    lua.nested(|lua| {
                        let pair = item_at(lua, table, index);
                        visit(lua, pair);
                    });
                }
                len
            }
            Self::OtherTable(table) => {
                let mut size = 0;
                table.scan(lua, Operand::Nil, |lua, entry| {
                    visit(lua, Pair { key: entry.key, value: entry.value });
                    size += 1;
                    Visit::Next
                });
                size
            }
        }
    }
}

fn table_argument<'a>(lua: &mut Lua, argument: Argument<'a>) -> Table<'a> {
    match Table::of(lua, argument.value) {
        Some(table) => table,
        None => arguments::raise_wrong_type(lua, argument, "table"),
    }
}

/// The n of a table whose keys are 1 to n. An empty table has none.
fn length_of_sequence(lua: &mut Lua, table: Table) -> Option<i64> {
    let size = Container::OtherTable(table).visit_pairs(lua, |_, _| ());
    let has_item = |index: i64| lua.nested(|lua| table.get(lua, index).its_type != Type::NIL);
    (size > 0 && (1..=size).all(has_item)).then_some(size)
}

fn item_at<'s>(lua: &mut Lua<'s>, table: Table, index: i64) -> Pair<'s> {
    Pair { key: lua.hold(index), value: lua.hold(table.item(index)) }
}

/// As `next`, but it gives `None` for a key that the table has lost, where `next` may raise.
fn entry_after<'s>(lua: &mut Lua<'s>, table: Table, key: Argument) -> Option<Pair<'s>> {
    if !lua.is_nil(key.value) && table.get(lua, key.value).its_type == Type::NIL {
        return None;
    }
    let entry = table.scan(lua, key.value, |_, _| Visit::Stop)?;
    Some(Pair { key: entry.key, value: entry.value })
}

/// The fingerprint of some pairs, once this `pair` has followed them.
fn fingerprint_with(lua: &Scope, fingerprint: i64, pair: Pair) -> i64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    fingerprint.hash(&mut hasher);
    for half in [pair.key, pair.value] {
        let its_type = lua.type_of(half);
        its_type.code().hash(&mut hasher);
        match its_type {
            Type::BOOLEAN => lua.is_truthy(half).hash(&mut hasher),
            Type::NUMBER => (lua.as_integer(half), lua.to_float(half).to_bits()).hash(&mut hasher),
            // A new string can have the address of one that has been collected.
            Type::STRING => lua.bytes(half).hash(&mut hasher),
            _ => lua.address(half).hash(&mut hasher),
        }
    }
    hasher.finish().cast_signed()
}
