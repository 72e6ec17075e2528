//! Emptying a map.

use crate::bimap::Side;
use crate::error::Result;
use crate::map::cache;
use crate::map::loops::journal;
use crate::map::storage::{Part, Proxy};
use crate::sys::Lua;

/// Empties the map, and lets go of all its storage.
#[expect(clippy::disallowed_methods, reason = "it minds the loops, the anchors and the caches")]
pub fn clear(lua: &mut Lua, map: Proxy) -> Result<()> {
    map.check_writable(lua)?;
    lua.atomically(|lua| {
        cache::withdraw_all(lua, map);
        for side in Side::BOTH {
            map.set_part(lua, Part::Anchors(side), None);
            journal::retire(lua, map, side);
        }
        map.0.replace_state(lua, None, |lua, _| map.state(lua).cleared());
    });
    Ok(())
}
