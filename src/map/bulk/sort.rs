//! Sorts a list of positions, and then moves the pairs in that order.
//!
//! The merge sort is our own because a comparison may raise or contradict itself: Rust's sorts
//! hold destructors across the call, and may panic.

use crate::bimap::{Layout, Position, Token};
use crate::error::{Error, Mistake, Result};
use crate::map::storage::{PairReader, Proxy};
use crate::map::token::{Spelling, is_text};
use crate::map::writing::growth::{Need, Storage};
use crate::sys::{Atomic, Block, Lua, Type, Value};

/// How to compare two keys.
#[derive(Clone, Copy)]
pub enum Order<'a> {
    LessThan,
    By(Value<'a>),
    /// For strings. Unlike `<`, it does not depend on the locale.
    OfBytes,
}

pub fn sort(lua: &mut Lua, map: Proxy, how: Order) -> Result<()> {
    let (len, capacity, writes) = map.peek(lua, |state| {
        state
            .check_writable()
            .map(|()| (state.bimap().len(), state.bimap().capacity(), state.writes()))
    })?;
    if len < 2 {
        return Ok(());
    }
    let check_unchanged = |lua: &Atomic| {
        map.state(lua).check_writable()?;
        if map.state(lua).writes() == writes { Ok(()) } else { Err(Error::WrittenDuringSort) }
    };

    let mut block = Block::new(lua, 2 * len * size_of::<Position>());
    let (order, spare) = lua.atomically(|lua| {
        check_unchanged(lua)?;
        let (order, spare) = bytemuck::cast_slice_mut(block.bytes()).split_at_mut(len);
        order.iter_mut().zip(map.bimap(lua).positions()).for_each(|(place, at)| *place = at);
        Ok((order, spare))
    })?;
    let pairs = lua.atomically(|lua| PairReader::new(lua, map));
    let order = merge_sort(order, spare, |one, other| {
        lua.peek(check_unchanged)?;
        let tokens =
            map.peek(lua, |state| [one, other].map(|at| state.bimap().token(map.side(), at)));
        if let (Order::LessThan, [Some(one), Some(other)]) = (how, tokens.map(Token::as_integer)) {
            return Ok(one < other);
        }
        let keys = lua.peek(|lua| [one, other].map(|at| pairs.key(lua, at, Spelling::AsKey)));
        Ok(lua.nested(|lua| {
            if let Order::By(less) = how {
                let result = lua.call(less.into(), keys);
                return lua.is_truthy(result);
            }
            let (one, other) = (lua.hold(keys[0]), lua.hold(keys[1]));
            match how {
                Order::OfBytes => lua.bytes(one) < lua.bytes(other),
                _ if tokens.into_iter().all(is_text) => lua.is_less(one, other),
                _ => is_less(lua, one, other),
            }
        }))
    })?;

    // A finalizer's write that fails can still have given a side its anchors.
    while !lua.nested(|lua| {
        let layout = Layout::exactly(capacity.min(2 * len));
        let storage = Storage::new(lua, map, layout, Need::default());
        lua.peek(check_unchanged)?;
        let fits = map.peek(lua, |state| storage.holds(state, Need::default()));
        if fits {
            storage.adopt(lua, map, map, Some(order));
        }
        Ok(fits)
    })? {}
    Ok(())
}

/// Lua's own complaint would not name the caller's line.
fn is_less(lua: &mut Lua, one: Value, other: Value) -> bool {
    let its_type = lua.type_of(one);
    let is_comparable = its_type == lua.type_of(other)
        && matches!(its_type, Type::NUMBER | Type::STRING)
        || lua.has_metafield(one, c"__lt")
        || lua.has_metafield(other, c"__lt");
    if is_comparable {
        lua.is_less(one, other)
    } else {
        Mistake::Incomparable(one, other).raise(lua)
    }
}

/// Stable. The result is in `items` or in `spare`, which is as long.
fn merge_sort<'a>(
    mut items: &'a mut [Position],
    mut spare: &'a mut [Position],
    mut is_less: impl FnMut(Position, Position) -> Result<bool>,
) -> Result<&'a [Position]> {
    let mut width = 1;
    while width < items.len() {
        for (runs, merged) in items.chunks(2 * width).zip(spare.chunks_mut(2 * width)) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            for place in merged {
                let run = match (left.first(), right.first()) {
                    (Some(&earlier), Some(&later)) if !is_less(later, earlier)? => &mut left,
                    (_, None) => &mut left,
                    _ => &mut right,
                };
                *place = run.split_off_first().copied().unwrap_or_default();
            }
        }
        (items, spare, width) = (spare, items, 2 * width);
    }
    Ok(items)
}
