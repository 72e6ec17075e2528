//! C closures that capture a [`SharedUserdata`], some Rust data and a [`Variable`].

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use mlua::ffi;

use super::shared_userdata::userdata;
use super::{Entry, Exit, Lua, Operand, Scope, Shared, SharedUserdata, Value, Variable, version};

const USERDATA: c_int = ffi::lua_upvalueindex(1);
const RECORD: c_int = ffi::lua_upvalueindex(2);
const VARIABLE: c_int = ffi::lua_upvalueindex(3);

/// The data of a closure, and its body.
pub trait Closure: Copy + 'static {
    type Shared: Shared;

    fn call<'s>(entry: Entry<'s>, captures: Captures<'s, Self>) -> Exit<'s>;
}

/// The address comes first, so that no data can stand where a shared userdata has its seal.
#[repr(C)]
struct Record<C: Closure> {
    /// That of the shared userdata. It is known, which spares a check on each call.
    memory: *mut c_void,
    data: C,
}

/// What the running closure has captured.
#[derive(Clone, Copy)]
pub struct Captures<'s, C: Closure>(*mut Record<C>, PhantomData<&'s ()>);

impl<'s, C: Closure> Captures<'s, C> {
    /// Nil at first.
    pub fn variable(self) -> Variable<'s> {
        Variable(VARIABLE, PhantomData)
    }

    pub fn userdata(self) -> SharedUserdata<'s, C::Shared> {
        // SAFETY: the running closure keeps the record and the userdata alive, and nothing borrows
        // the record.
        unsafe { SharedUserdata::known(Value::at(USERDATA), (*self.0).memory) }
    }

    pub fn is_userdata(self, lua: &Scope, value: Value) -> bool {
        // SAFETY: as for `userdata`.
        userdata(lua, value.slot) == unsafe { (*self.0).memory }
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

unsafe extern "C-unwind" fn call<C: Closure>(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: Lua is the caller. `closure` wrote the record, and only the debug library can
    // replace it.
    let (entry, record) = unsafe { (Entry::new(state), ffi::lua_touserdata(state, RECORD)) };
    C::call(entry, Captures(record.cast(), PhantomData)).0
}

impl<'s> Lua<'s> {
    pub fn closure<C: Closure>(&mut self, shared: SharedUserdata<C::Shared>, data: C) -> Value<'s> {
        const { assert!(align_of::<Record<C>>() <= 8) };
        // SAFETY: the upvalues fit in the margin, and become one value (rule 3). The block is sized
        // and aligned for a record. Both allocations may raise or run finalizers (rules 1 and 2).
        let (closure, ()) = self.adopt(|lua| unsafe {
            lua.push(shared.value.into());
            let record = version::lua_newuserdatauv(lua.state, size_of::<Record<C>>(), 0);
            record
                .cast::<Record<C>>()
                .write(Record { memory: userdata(lua, shared.value.slot), data });
            lua.push(Operand::Nil);
            ffi::lua_pushcclosure(lua.state, call::<C>, 3);
        });
        closure
    }
}
