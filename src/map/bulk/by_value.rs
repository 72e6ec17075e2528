//! Puts a draft in the order of its values, if those are all integers.
//!
//! Unlike `otom.sort`, it compares plain numbers and keeps the draft's storage.

use bytemuck::{Pod, Zeroable};

use super::Draft;
use super::enumeration::has_only;
use crate::bimap::{Bimap, Position, Side};
use crate::error::Result;
use crate::map::storage::{Anchors, Proxy};
use crate::map::writing::room;
use crate::sys::{Atomic, Block, Lua};

/// A draft with at most this many pairs is sorted on Rust's stack, with no garbage.
const FEW_PAIRS: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Entry {
    value: i64,
    position: Position,
}

pub fn sort_if_values_are_integers(lua: &mut Lua, draft: &Draft) -> Result<()> {
    let map = draft.0;
    if !map.peek(lua, |state| has_integer_values_out_of_order(state.bimap())) {
        return Ok(());
    }
    let size = map.size(lua);
    let mut few_entries = [Entry::zeroed(); FEW_PAIRS];
    let mut block;
    let entries = match few_entries.get_mut(..size) {
        Some(entries) => entries,
        None => {
            block = Block::new(lua, size * size_of::<Entry>());
            bytemuck::cast_slice_mut(block.bytes())
        }
    };
    draft.check(lua)?;
    if map.peek(lua, |state| state.bimap().has_tombstones()) {
        room::drop_tombstones(lua, map);
    }
    lua.atomically(|lua| sort(lua, map, entries));
    Ok(())
}

fn has_integer_values_out_of_order(bimap: &Bimap) -> bool {
    has_only(bimap, Side::Right, |value| value.as_integer().is_some())
        && !bimap.integer_keys(Side::Right).is_sorted()
}

#[expect(clippy::disallowed_methods, reason = "the map is a draft")]
fn sort(lua: &mut Atomic, map: Proxy, entries: &mut [Entry]) {
    let bimap = map.bimap(lua);
    for (entry, position) in entries.iter_mut().zip(0..) {
        let value = lua.assured(bimap.token(Side::Right, position).as_integer());
        *entry = Entry { value, position };
    }
    entries.sort_unstable_by_key(|entry| entry.value);
    plan_exchanges(entries);

    let partners = entries.iter().map(|entry| entry.position);
    map.with_state(lua, |state| state.write().exchange_pairs(partners.clone()));
    let Some(anchors) = Anchors::of(lua, map, Side::Left) else { return };
    for (partner, position) in partners.zip(0..) {
        lua.nested(|lua| {
            let displaced = lua.hold(anchors.at(position));
            anchors.set(lua, position, anchors.at(partner));
            anchors.set(lua, partner, displaced);
        });
    }
}

/// Each entry has the position that its pair has now. This gives it the position that its pair will
/// have once the pairs of all earlier entries have been exchanged into their places.
#[expect(clippy::indexing_slicing, reason = "only an atomic section calls it")]
fn plan_exchanges(entries: &mut [Entry]) {
    for turn in 0..entries.len() {
        let mut position = entries[turn].position;
        // The exchange for an earlier position has sent the pair from there to its partner.
        while (position as usize) < turn {
            position = entries[position as usize].position;
        }
        entries[turn].position = position;
    }
}
