//! The *spare* is an empty map that the next update can read its source into.
//!
//! Without it each update would make a map, which is garbage afterwards. The spare saves half
//! the time of an update of two pairs.

use crate::bimap::Side;
use crate::map::storage::{Anchors, Proxy};
use crate::sys::{Lua, Operand, RegistryKey};

/// The registry has the spare under this key, or false while there is none.
static SPARE: RegistryKey = RegistryKey::new();
/// A map with room for more pairs than this is not kept.
const LARGEST_SPARE: usize = 32;

/// An empty map for an update of `target` to read its source into: the spare, or else a new one.
pub fn take_staging_map<'s>(lua: &mut Lua<'s>, target: Proxy) -> Proxy<'s> {
    let kind = target.kind_of_copy(lua);
    let map = take_spare(lua).unwrap_or_else(|| Proxy::new(lua, kind));
    map.change_state(lua, |state| {
        state.set_kind(kind);
        state.is_staging = true;
    });
    map
}

/// The spare, unless there is none, or its last user has gone on using it.
fn take_spare<'s>(lua: &mut Lua<'s>) -> Option<Proxy<'s>> {
    let registered = SPARE.get(lua).value;
    let spare = Proxy::of(lua, registered)?;
    forget_spare(lua);
    spare.peek(lua, |state| state.is_bare() && state.bimap().len() == 0).then_some(spare)
}

/// The first call makes the spare's entry in the registry, so that no later write to it can fail.
pub fn forget_spare(lua: &mut Lua) {
    SPARE.set(lua, false);
}

/// Empties a staging map and makes it the spare, if it is small. Any other map is left as it is.
pub fn keep_as_spare(lua: &mut Lua, staged: Proxy) {
    let is_free_to_empty = staged.peek(lua, |state| state.is_staging && state.is_bare());
    if !is_free_to_empty || staged.capacity(lua) > LARGEST_SPARE {
        return;
    }
    lua.atomically(|lua| {
        for side in Side::BOTH {
            let Some(anchors) = Anchors::of(lua, staged, side) else { continue };
            for position in staged.bimap(lua).positions() {
                anchors.set(lua, position, Operand::Nil);
            }
        }
        staged.with_state(lua, |state| state.write().clear());
    });
    SPARE.set(lua, staged);
}
