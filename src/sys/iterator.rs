//! The closure that `pairs` returns. Its upvalues are a proxy and a cursor.

use std::ffi::c_int;

use mlua::ffi;

use super::function::run;
use super::proxy::{Header, userdata};
use super::{Atomic, Lua, Proxy, Returns, Slot};
use crate::bimap::Cursor;
use crate::error::Result;

const PROXY: Slot = Slot::upvalue(1);
const RECORD: Slot = Slot::upvalue(2);

struct Record {
    header: *const Header,
    cursor: Cursor,
}

/// The body of an iterator.
pub trait Step {
    /// Gets the iterator's traversal only if the first argument is the proxy it was made for.
    fn step(lua: &mut Atomic, traversal: Option<Traversal>) -> Result<Returns>;
}

/// The running iterator's own proxy and cursor.
#[derive(Clone, Copy)]
pub struct Traversal(*mut Record);

impl Traversal {
    pub fn proxy(self) -> Proxy {
        // SAFETY: the running closure keeps the record alive, and the proxy that it points into.
        unsafe { Proxy::with_header(PROXY, *(*self.0).header) }
    }

    pub fn cursor(self) -> Cursor {
        // SAFETY: the record is alive, as above, and never borrowed.
        unsafe { (*self.0).cursor }
    }

    pub fn set_cursor(self, cursor: Cursor) {
        // SAFETY: as for `cursor`.
        unsafe { (*self.0).cursor = cursor }
    }
}

unsafe extern "C-unwind" fn step<S: Step>(state: *mut ffi::lua_State) -> c_int {
    let body = |lua: &mut Lua| {
        let record = userdata(lua, RECORD).cast::<Record>();
        // SAFETY: `push_iterator` wrote this record, and only the debug library can replace it.
        let is_own_proxy = unsafe { (*record).header } == userdata(lua, Slot::at(1)).cast();
        lua.atomically(|lua| S::step(lua, is_own_proxy.then_some(Traversal(record))))
    };
    // SAFETY: only Lua calls this.
    unsafe { run(state, body) }
}

impl Proxy {
    /// `[-0, +1]`
    pub fn push_iterator<S: Step>(self, lua: &mut Lua) {
        let header = userdata(lua, self.slot()).cast();
        lua.push_copy(self.slot());
        // SAFETY: the stack has room (rule 3), and the block is sized and aligned for a record.
        // Both allocations may raise or run finalizers (rules 1 and 2).
        unsafe {
            let record = ffi::lua_newuserdatauv(lua.0, size_of::<Record>(), 0).cast::<Record>();
            record.write(Record { header, cursor: Cursor::NEW });
            ffi::lua_pushcclosure(lua.0, step::<S>, 2);
        }
    }
}
