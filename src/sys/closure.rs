//! C closures that capture a [`SharedUserdata`], some Rust data and one more Lua value.

use std::ffi::c_int;

use mlua::ffi;

use super::shared_userdata::{Header, userdata};
use super::{Lua, Returns, Shared, SharedUserdata, Slot, version};

const USERDATA: Slot = Slot::upvalue(1);
const RECORD: Slot = Slot::upvalue(2);
const VALUE: Slot = Slot::upvalue(3);

/// The data of a closure, and its body.
pub trait Closure: Copy + 'static {
    type Shared: Shared;

    fn call(lua: &mut Lua, captures: Captures<Self>) -> Returns;
}

struct Record<C: Closure> {
    /// Already checked, which spares that on each call.
    header: *const Header<C::Shared>,
    data: C,
}

/// What the running closure has captured. Like a slot, it is good for this call only (rule 3).
#[derive(Clone, Copy)]
pub struct Captures<C: Closure>(*mut Record<C>);

impl<C: Closure> Captures<C> {
    /// The Lua value, which is nil at first.
    pub const VALUE: Slot = VALUE;

    pub fn userdata(self) -> SharedUserdata<C::Shared> {
        // SAFETY: the running closure keeps the record alive, and nothing borrows it.
        SharedUserdata { slot: USERDATA, header: unsafe { (*self.0).header } }
    }

    pub fn is_userdata(self, lua: &Lua, slot: Slot) -> bool {
        self.userdata().header == userdata(lua, slot).cast()
    }

    pub fn data(self) -> C {
        // SAFETY: as for `userdata`.
        unsafe { (*self.0).data }
    }

    pub fn set_data(self, data: C) {
        // SAFETY: as for `userdata`.
        unsafe { (*self.0).data = data }
    }
}

/// `push_closure` wrote the record, and only the debug library can replace it.
unsafe extern "C-unwind" fn call<C: Closure>(state: *mut ffi::lua_State) -> c_int {
    let lua = &mut Lua(state);
    let captures = Captures(userdata(lua, RECORD).cast());
    C::call(lua, captures).0.into()
}

impl Lua {
    /// `[-0, +1]`
    pub fn push_closure<C: Closure>(&mut self, shared: SharedUserdata<C::Shared>, data: C) {
        const { assert!(align_of::<Record<C>>() <= 8) };
        self.push_copy(shared.slot);
        // SAFETY: the stack has room (rule 3), and the block is sized and aligned for a record.
        // Both allocations may raise or run finalizers (rules 1 and 2).
        unsafe {
            let record = version::lua_newuserdatauv(self.0, size_of::<Record<C>>(), 0);
            record.cast::<Record<C>>().write(Record { header: shared.header, data });
            self.push_nil();
            ffi::lua_pushcclosure(self.0, call::<C>, 3);
        }
    }
}
