//! The map that an update reads its source into. Making one would cost a small update more than all
//! the rest, so a small one is kept for the next.

use crate::bimap::Side;
use crate::map::storage::{Anchors, Proxy};
use crate::sys::{Key, Lua, Operand};

/// In the registry, an empty map that no call is using, or false.
static SPARE: Key = Key::new();
const LARGEST_SPARE: usize = 32;

/// An empty map that is as strict as `target`.
pub fn take_spare<'s>(lua: &mut Lua<'s>, target: Proxy) -> Proxy<'s> {
    let kind = target.kind_of_copy(lua);
    let spare = SPARE.registered(lua);
    let Some(spare) = Proxy::sealed(lua, spare) else { return Proxy::new(lua, kind) };
    forget_spare(lua);
    lua.atomically(|lua| spare.change(lua, |state| state.set_kind(kind)));
    spare
}

/// The first call makes the spare's place in the registry, so that no later one allocates.
pub fn forget_spare(lua: &mut Lua) {
    SPARE.register(lua, false);
}

pub fn keep_spare(lua: &mut Lua, staged: Proxy) {
    if staged.peek(lua, |state| state.bimap().capacity() <= LARGEST_SPARE) {
        lua.atomically(|lua| {
            for side in Side::BOTH {
                if let Some(anchors) = Anchors::of(lua, staged, side) {
                    staged.bimap(lua).positions().for_each(|at| anchors.set(lua, at, Operand::Nil));
                }
            }
            staged.change(lua, |state| state.write().clear());
        });
        SPARE.register(lua, staged);
    }
}
