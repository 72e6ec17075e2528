//! Sorts a list of the positions of a map, and then moves its pairs into that order.
//!
//! A comparison or a finalizer may write to the map meanwhile, which would make those positions
//! wrong. So the sort checks the count of writes before each use of them, and gives up with an
//! error.

use super::merge_sort::merge_sort;
use crate::bimap::{Layout, Position};
use crate::error::{Error, Result, ValueError};
use crate::map::storage::{PairReader, Proxy};
use crate::map::writing::moving::{Contents, NewStorage};
use crate::map::writing::room::Need;
use crate::sys::{Block, Lua, Type, Value};

/// How to compare two keys.
#[derive(Clone, Copy)]
pub enum Order<'a> {
    /// By Lua's `<`.
    LessThan,
    /// By a script's function.
    By(Value<'a>),
    /// By their bytes, for keys that are all strings. Unlike `<`, this is the same in any locale.
    OfBytes,
}

#[derive(Clone, Copy)]
struct Sort<'a> {
    map: Proxy<'a>,
    order: Order<'a>,
    writes_at_start: u64,
}

/// `otom.sort`, after which `otom.renumber` takes the order to be what the user wants.
pub fn sort(lua: &mut Lua, map: Proxy, order: Order) -> Result<()> {
    map.check_writable(lua)?;
    move_into_order(lua, map, order)?;
    map.change_state(lua, |state| state.mark_sorted());
    Ok(())
}

pub(super) fn move_into_order(lua: &mut Lua, map: Proxy, order: Order) -> Result<()> {
    let size = map.size(lua);
    if size < 2 {
        return Ok(());
    }
    let sort = Sort { map, order, writes_at_start: map.peek(lua, |state| state.writes()) };

    let mut block = Block::new(lua, 2 * size * size_of::<Position>());
    let (positions, scratch) = lua.atomically(|lua| {
        let (positions, scratch) = bytemuck::cast_slice_mut(block.bytes()).split_at_mut(size);
        for (slot, position) in positions.iter_mut().zip(map.bimap(lua).positions()) {
            *slot = position;
        }
        (positions, scratch)
    });
    let reader = lua.atomically(|lua| PairReader::new(lua, map));
    let sorted =
        merge_sort(positions, scratch, |one, other| sort.is_less(lua, reader, one, other))?;

    let layout = Layout::exactly(map.capacity(lua).min(2 * size));
    loop {
        let storage = NewStorage::new(lua, map, layout, Need::default());
        sort.check_unchanged(lua)?;
        // A finalizer's write that has failed can still have given a side its anchors. The storage
        // is then made again, which can happen only once for each side.
        if storage.give_to(lua, map, Contents::Reordered(sorted)).is_ok() {
            return Ok(());
        }
    }
}

impl Sort<'_> {
    #[inline]
    fn check_unchanged(self, lua: &mut Lua) -> Result<()> {
        self.map.check_writable(lua)?;
        if self.map.peek(lua, |state| state.writes()) != self.writes_at_start {
            return Err(Error::WrittenDuringSort);
        }
        Ok(())
    }

    /// Whether the key at the position `one` belongs before that at `other`.
    #[inline]
    fn is_less(
        self,
        lua: &mut Lua,
        reader: PairReader,
        one: Position,
        other: Position,
    ) -> Result<bool> {
        self.check_unchanged(lua)?;
        let one_token = lua.peek(|lua| reader.key_token(lua, one));
        let other_token = lua.peek(|lua| reader.key_token(lua, other));
        // Integers are compared with no call into Lua, which saves over half of their sort.
        if let Order::LessThan = self.order
            && let Some(one) = one_token.as_integer()
            && let Some(other) = other_token.as_integer()
        {
            return Ok(one < other);
        }

        let one = lua.peek(|lua| reader.key(lua, one));
        let other = lua.peek(|lua| reader.key(lua, other));
        Ok(lua.nested(|lua| {
            if let Order::By(function) = self.order {
                let result = lua.call(function.into(), [one, other]);
                return lua.is_truthy(result);
            }
            let one = lua.hold(one);
            let other = lua.hold(other);
            if let Order::OfBytes = self.order {
                return lua.bytes(one) < lua.bytes(other);
            }
            check_comparable(lua, one, other);
            lua.is_less(one, other)
        }))
    }
}

/// Raises if `<` would. Lua's own error would not name the caller's line.
fn check_comparable(lua: &mut Lua, one: Value, other: Value) {
    let its_type = lua.type_of(one);
    if matches!(its_type, Type::NUMBER | Type::STRING) && lua.type_of(other) == its_type {
        return;
    }
    if !lua.has_metafield(one, c"__lt") && !lua.has_metafield(other, c"__lt") {
        ValueError::Incomparable(one, other).raise(lua);
    }
}
