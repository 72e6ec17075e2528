//! The *spare* is an empty draft that the next update can read its source into.
//!
//! Without it each update would make a map, which is garbage afterwards. The spare saves half
//! the time of an update of two pairs.

use super::Draft;
use crate::bimap::Side;
use crate::map::storage::Anchors;
use crate::sys::{Lua, Operand, RegistryKey};

/// The registry has the spare under this key, or false while there is none.
static SPARE: RegistryKey = RegistryKey::new();
/// A map with room for more pairs than this is not kept.
const LARGEST_SPARE: usize = 32;

/// Takes the spare, if there is one.
pub fn take<'s>(lua: &mut Lua<'s>) -> Option<Draft<'s>> {
    let registered = SPARE.get(lua).value;
    let spare = Draft::arrived(lua, registered).ok()?;
    forget_spare(lua);
    Some(spare)
}

/// The first call makes the spare's entry in the registry, so that no later write to it can fail.
pub fn forget_spare(lua: &mut Lua) {
    SPARE.set(lua, false);
}

/// Empties a draft that an update is done with, and makes it the spare, if it is small.
#[expect(clippy::disallowed_methods, reason = "the map is a draft")]
pub fn keep(lua: &mut Lua, draft: Draft) {
    let map = draft.0;
    if draft.check(lua).is_err() || map.capacity(lua) > LARGEST_SPARE {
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
