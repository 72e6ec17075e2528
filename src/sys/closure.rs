//! C closures that capture a [`SharedUserdata`], some Rust data and two [`Variable`]s.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use mlua::ffi;

use super::scope::MARGIN;
use super::{Entry, Exit, Lua, Operand, Scope, Shared, SharedUserdata, Value, Variable, version};

// These are the upvalues of each closure.
const UPVALUES: c_int = 4;
const USERDATA: c_int = ffi::lua_upvalueindex(1);
const RECORD: c_int = ffi::lua_upvalueindex(2);
const FIRST_VARIABLE: c_int = ffi::lua_upvalueindex(3);
const SECOND_VARIABLE: c_int = ffi::lua_upvalueindex(4);

/// A kind of closure. The type that implements this is the Rust data that each such closure keeps.
pub trait Closure: Copy + 'static {
    /// The kind of userdata that the closure captures.
    type Shared: Shared;

    fn call<'s>(entry: Entry<'s>, captures: Captures<'s, Self>) -> Exit<'s>;
}

/// The contents of the second upvalue. Only this file can reach them.
#[repr(C)]
struct Record<C: Closure> {
    /// The address of the captured userdata. Keeping it spares each call a check of that userdata.
    /// It comes first, where a shared userdata has the number that is its *seal*,
    /// so that `data` cannot forge a seal.
    userdata_memory: *mut c_void,
    data: C,
}

/// What the running closure has captured.
#[derive(Clone, Copy)]
pub struct Captures<'s, C: Closure> {
    record: *mut Record<C>,
    scope: PhantomData<&'s ()>,
}

impl<'s, C: Closure> Captures<'s, C> {
    /// A variable that keeps its value from call to call. It is nil at first.
    pub fn variable(self) -> Variable<'s> {
        Variable::at(FIRST_VARIABLE)
    }

    pub fn second_variable(self) -> Variable<'s> {
        Variable::at(SECOND_VARIABLE)
    }

    pub fn userdata(self) -> SharedUserdata<'s, C::Shared> {
        // SAFETY: `Lua::closure` stored the userdata and its memory together.
        unsafe { SharedUserdata::known(Value::at(USERDATA), self.userdata_memory()) }
    }

    /// Whether `value` is the captured userdata.
    pub fn is_userdata(self, lua: &Scope, value: Value) -> bool {
        lua.userdata_memory(value) == self.userdata_memory()
    }

    fn userdata_memory(self) -> *mut c_void {
        // SAFETY: the running closure keeps the record alive, and nothing ever borrows the record.
        unsafe { (*self.record).userdata_memory }
    }

    pub fn data(self) -> C {
        // SAFETY: as for `userdata_memory`.
        unsafe { (*self.record).data }
    }

    pub fn set_data(self, data: C) {
        // SAFETY: as for `userdata_memory`.
        unsafe { (*self.record).data = data }
    }
}

unsafe extern "C-unwind" fn call<C: Closure>(state: *mut ffi::lua_State) -> c_int {
    // SAFETY: Lua is the caller.
    let entry = unsafe { Entry::new(state) };
    // SAFETY: `Lua::closure` made this upvalue, and only the debug library can replace it.
    let record = unsafe { ffi::lua_touserdata(state, RECORD) }.cast();
    C::call(entry, Captures { record, scope: PhantomData }).result_count()
}

impl<'s> Lua<'s> {
    pub fn closure<C: Closure>(&mut self, shared: SharedUserdata<C::Shared>, data: C) -> Value<'s> {
        const { assert!(align_of::<Record<C>>() <= align_of::<u64>()) };
        const { assert!(UPVALUES <= MARGIN) };
        let record = Record { userdata_memory: self.userdata_memory(shared.value()), data };
        // SAFETY: the four upvalues fit in the margin, and become one value (rule 3). The new
        // userdata is sized and aligned for a record. Both allocations may raise or run finalizers
        // (rules 1 and 2).
        unsafe {
            self.push(shared.value().into());
            let memory = version::lua_newuserdatauv(self.state, size_of::<Record<C>>(), 0);
            memory.cast::<Record<C>>().write(record);
            self.push(Operand::Nil);
            self.push(Operand::Nil);
            ffi::lua_pushcclosure(self.state, call::<C>, UPVALUES);
        }
        self.claim()
    }
}
