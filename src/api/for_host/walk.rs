//! Takes a [`Snapshot`], in one atomic section. So other threads wait, no finalizer runs, and an
//! address names one object throughout.
//!
//! The walk takes none of Lua's memory, not even for its stack, and so it does not recurse. It
//! *enters* a container by copying all its entries. It then *searches* that container for others to
//! enter. The *path* is a Lua table, made when the module loads. For each depth it holds the
//! container that the walk is inside of, and for a table the key that the search has come to.

use crate::bimap::Cursor;
use crate::map::{Pair, Proxy, reading};
use crate::snapshot::{ContainerId, DEEPEST, Entry, Item, OpaqueType, Shape, Snapshot};
use crate::sys::{Arguments, Atomic, Lua, Operand, RegistryKey, Table, TableSize, Type, Value};

static PATH: RegistryKey = RegistryKey::new();

/// Makes the path, unless this Lua state has it.
pub fn make_path(lua: &mut Lua) {
    if PATH.get(lua).its_type == Type::NIL {
        let path = Table::new(lua, TableSize::array(2 * DEEPEST));
        PATH.set(lua, path);
    }
}

/// The index at which the path has the container for this depth.
fn container_index(depth: usize) -> i64 {
    2 * depth as i64 + 1
}

fn key_index(depth: usize) -> i64 {
    container_index(depth) + 1
}

/// Fills an empty `snapshot` from `map`. A table whose metatable is `array_metatable` counts as an
/// array. Each userdata goes into `userdata_list`, as far as that has `userdata_room`.
pub fn take_snapshot(
    lua: &mut Lua,
    [map, array_metatable, userdata_list]: Arguments<3>,
    userdata_room: usize,
    snapshot: &mut Snapshot,
) {
    let path = PATH.get(lua).as_table();
    lua.atomically(|lua| {
        let mut walk = Walk {
            path: lua.assured(path),
            array_metatable: array_metatable.value,
            userdata_list: Table::of(lua, userdata_list.value),
            userdata_room,
            snapshot,
        };
        walk.run(lua, map.value);
    });
}

struct Walk<'a> {
    path: Table<'a>,
    array_metatable: Value<'a>,
    userdata_list: Option<Table<'a>>,
    userdata_room: usize,
    snapshot: &'a mut Snapshot,
}

#[derive(Clone, Copy)]
enum Container<'a> {
    Map(Proxy<'a>),
    Table(Table<'a>),
}

/// What the walk does next with the container that the path has at the present depth.
#[derive(Clone, Copy)]
enum Step {
    Enter(ContainerId),
    Search,
    Leave,
}

impl Walk<'_> {
    #[expect(clippy::indexing_slicing, reason = "the walk is an atomic section")]
    fn run(&mut self, lua: &mut Atomic, root: Value) {
        // For each map on the path, these say how far the search has come.
        let mut cursors = [Cursor::default(); DEEPEST];
        let mut depth = 0;
        let root = self.meet(lua, root, depth);
        let mut step = Step::Enter(lua.assured(root));
        loop {
            match step {
                Step::Enter(id) => {
                    cursors[depth] = Cursor::default();
                    step = lua.nested(|lua| self.enter(lua, id, depth));
                }
                Step::Search => {
                    step = lua.nested(|lua| self.search(lua, depth, &mut cursors[depth]));
                    if let Step::Enter(_) = step {
                        depth += 1;
                    }
                }
                Step::Leave => {
                    self.path.overwrite(lua, container_index(depth), Operand::Nil);
                    self.path.overwrite(lua, key_index(depth), Operand::Nil);
                    if depth == 0 {
                        return;
                    }
                    depth -= 1;
                    step = Step::Search;
                }
            }
        }
    }

    /// If `value` is a container that must be entered at this `depth`, puts it on the path.
    fn meet(&mut self, lua: &mut Atomic, value: Value, depth: usize) -> Option<ContainerId> {
        if !matches!(lua.type_of(value), Type::TABLE | Type::USERDATA) {
            return None;
        }
        let Item::Container(id) = self.table_or_userdata(lua, value) else { return None };
        if !self.snapshot.enters(id, depth) {
            return None;
        }
        self.path.overwrite(lua, container_index(depth), value);
        Some(id)
    }

    fn enter(&mut self, lua: &mut Atomic, id: ContainerId, depth: usize) -> Step {
        if self.snapshot.is_copied(id) {
            return Step::Search;
        }
        match self.container_at(lua, depth) {
            Container::Map(map) => {
                self.snapshot.begin_copy(id, reading::size(lua, map));
                reading::for_each_pair(lua, map, |lua, pair| self.copy_pair(lua, pair));
                self.snapshot.end_copy(id, None);
            }
            Container::Table(table) => {
                self.snapshot.begin_copy(id, 0);
                table.for_each(lua, |lua, entry| {
                    self.copy_pair(lua, Pair { key: entry.key, value: entry.value });
                });
                let is_array = table.has_metatable(lua, self.array_metatable);
                self.snapshot.end_copy(id, is_array.then(|| lua.raw_len(table.value())));
            }
        }
        if self.snapshot.holds_container(id) { Step::Search } else { Step::Leave }
    }

    /// Goes on through the container at `depth`, until it meets one to enter or comes to its end.
    fn search(&mut self, lua: &mut Atomic, depth: usize, cursor: &mut Cursor) -> Step {
        let container = self.container_at(lua, depth);
        loop {
            let step = lua.nested(|lua| self.search_next_pair(lua, container, depth, cursor));
            if !matches!(step, Step::Search) {
                return step;
            }
        }
    }

    fn search_next_pair(
        &mut self,
        lua: &mut Atomic,
        container: Container,
        depth: usize,
        cursor: &mut Cursor,
    ) -> Step {
        let mut cursor_after_pair = *cursor;
        let pair = match container {
            Container::Map(map) => reading::next_pair(lua, map, &mut cursor_after_pair),
            Container::Table(table) => {
                let entry = table.entry_after(lua, self.path.item(key_index(depth)));
                entry.map(|entry| Pair { key: entry.key, value: entry.value })
            }
        };
        let Some(pair) = pair else { return Step::Leave };
        // After a key, the search comes back to the same pair, for its value.
        if let Some(id) = self.meet(lua, pair.key, depth + 1) {
            return Step::Enter(id);
        }
        *cursor = cursor_after_pair;
        self.path.overwrite(lua, key_index(depth), pair.key);
        self.meet(lua, pair.value, depth + 1).map_or(Step::Search, Step::Enter)
    }

    fn container_at<'s>(&self, lua: &mut Atomic<'s>, depth: usize) -> Container<'s> {
        let container = self.path.get(lua, container_index(depth));
        match Proxy::of(lua, container.value) {
            Some(map) => Container::Map(map),
            None => Container::Table(lua.assured(container.as_table())),
        }
    }

    #[inline(always)]
    fn copy_pair(&mut self, lua: &mut Atomic, pair: Pair) {
        let key = self.item(lua, pair.key);
        let value = self.item(lua, pair.value);
        self.snapshot.add_entry(Entry { key, value });
    }

    #[inline(always)]
    fn item(&mut self, lua: &mut Atomic, value: Value) -> Item {
        let opaque = |its_type| Item::Opaque { its_type, address: lua.address(value) };
        match lua.type_of(value) {
            Type::BOOLEAN => Item::Boolean(lua.is_truthy(value)),
            Type::NUMBER => match lua.as_integer(value) {
                Some(integer) => Item::Integer(integer),
                None => Item::Float(lua.to_float(value)),
            },
            Type::STRING => self.snapshot.add_string(lua.bytes(value), || lua.address(value)),
            Type::TABLE | Type::USERDATA => self.table_or_userdata(lua, value),
            Type::LIGHT_USERDATA => opaque(OpaqueType::LightUserdata),
            Type::FUNCTION => opaque(OpaqueType::Function),
            Type::THREAD => opaque(OpaqueType::Thread),
            _ => opaque(OpaqueType::Other),
        }
    }

    /// A view counts as the proxy that it is of.
    fn table_or_userdata(&mut self, lua: &mut Atomic, value: Value) -> Item {
        let proxy_address =
            lua.nested(|lua| Proxy::of(lua, value).map(|map| lua.address(map.value())));
        if let Some(address) = proxy_address {
            return self.snapshot.add_container(address, Shape::Map);
        }
        if lua.type_of(value) == Type::TABLE {
            return self.snapshot.add_container(lua.address(value), Shape::OtherTable);
        }
        let item = self.snapshot.add_userdata(lua.address(value));
        if let (Item::Userdata { index, .. }, Some(list)) = (item, self.userdata_list)
            && index <= self.userdata_room
        {
            list.overwrite(lua, index as i64, value);
        }
        item
    }
}
