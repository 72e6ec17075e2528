//! The *spare* is an empty map that the next update can use as its draft.
//!
//! Without it each update would make a map, which is garbage afterwards. The spare saves half
//! the time of an update of two pairs.

use super::Draft;
use crate::bimap::Side;
use crate::map::storage::{Anchors, Proxy};
use crate::sys::{Lua, Operand, RegistryKey};

/// The registry has the spare under this key, or false while there is none.
static SPARE: RegistryKey = RegistryKey::new();
/// A map with room for more pairs than this is not kept.
const LARGEST_SPARE: usize = 32;

/// Takes the spare, unless there is none, or it has reached a script that has gone on using it.
pub fn take<'s>(lua: &mut Lua<'s>) -> Option<Proxy<'s>> {
    let registered = SPARE.get(lua).value;
    let spare = Proxy::of(lua, registered)?;
    forget_spare(lua);
    spare.peek(lua, |state| state.is_bare() && state.bimap().len() == 0).then_some(spare)
}

/// The first call makes the spare's entry in the registry, so that no later write to it can fail.
pub fn forget_spare(lua: &mut Lua) {
    SPARE.set(lua, false);
}

/// Ends a draft that an update is done with. If it is small, it is emptied and becomes the spare.
#[expect(clippy::disallowed_methods, reason = "the map is bare")]
pub fn keep(lua: &mut Lua, draft: Draft) {
    let map = draft.end(lua);
    if !map.peek(lua, |state| state.is_bare()) || map.capacity(lua) > LARGEST_SPARE {
        return;
    }
    lua.atomically(|lua| {
        for side in Side::BOTH {
            let Some(anchors) = Anchors::of(lua, map, side) else { continue };
            for position in map.bimap(lua).positions() {
                anchors.set(lua, position, Operand::Nil);
            }
        }
        map.with_state(lua, |state| state.write().clear());
    });
    SPARE.set(lua, map);
}
