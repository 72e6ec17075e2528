//! Copying a map.

use crate::bimap::Layout;
use crate::map::storage::Proxy;
use crate::map::writing::moving::{Contents, NewStorage, Outgrown};
use crate::map::writing::room::Need;
use crate::sys::Lua;

/// A copy that is not frozen, with its keys on the same side as those of `map`.
pub fn copy<'s>(lua: &mut Lua<'s>, map: Proxy) -> Proxy<'s> {
    let kind = map.kind_of_copy(lua);
    let copy = Proxy::new(lua, kind);
    while lua.nested(|lua| try_to_copy(lua, map, copy)).is_err() {}
    copy.facing(lua, map.side())
}

fn try_to_copy(lua: &mut Lua, map: Proxy, copy: Proxy) -> Result<(), Outgrown> {
    let layout = Layout::rounded(map.size(lua));
    let storage = NewStorage::new(lua, map, layout, Need::default());
    storage.give_to(lua, copy, Contents::PairsOf(map))
}
