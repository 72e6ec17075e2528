//! Refuses a Lua that was built, or patched, in a way that otom cannot serve.

use std::ffi::c_int;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use mlua::ffi;

use super::raise::NoError;
use super::version::VERSION;
use super::{Arguments, Block, Function, Lua, Operand, Results, Table, TableSize, Type, native};

/// Raises unless this Lua is as the module assumes. Each way into this library runs this first:
/// [`export!`](super::export), [`Function::in_host`] and [`run_in_host`](super::run_in_host).
pub const CHECK_BUILD: Function = native!(check_build);

/// The library is linked with one Lua, so what holds for one state holds for all.
pub(super) static IS_BUILD_CHECKED: AtomicBool = AtomicBool::new(false);

fn check_build<'s>(lua: &mut Lua<'s>, []: Arguments<0>) -> Result<Results<'s>, NoError> {
    lua.check_version();
    if !lua.has_standard_registry_index() {
        lua.refuse("otom needs a Lua built with the default LUAI_MAXSTACK");
    }
    if lua.rounds_floats_to_integers() {
        lua.refuse("otom needs a Lua built with the default LUA_FLOORN2I");
    }
    if !lua.nested(|lua| lua.has_standard_type_numbers()) {
        lua.refuse("otom needs a Lua that numbers its types as the standard lua.h does");
    }
    IS_BUILD_CHECKED.store(true, Relaxed);
    Ok(Results::None)
}

impl Lua<'_> {
    /// Raises for another version of Lua, and for integers or floats of another size.
    fn check_version(&mut self) {
        // This is how `lauxlib.h` packs the two sizes into one number.
        const NUMBER_SIZES: usize = size_of::<i64>() * 16 + size_of::<f64>();
        // SAFETY: every version has this function, with these parameters. May raise (rule 2).
        unsafe { ffi::luaL_checkversion_(self.state, VERSION, NUMBER_SIZES) };
    }

    /// The registry has the highest pseudo-index, which depends on `LUAI_MAXSTACK`.
    fn has_standard_registry_index(&self) -> bool {
        // SAFETY: `lua_absindex` only does arithmetic, which it skips for a pseudo-index.
        let is_pseudo = |index: c_int| unsafe { ffi::lua_absindex(self.state, index) } == index;
        is_pseudo(ffi::LUA_REGISTRYINDEX) && !is_pseudo(ffi::LUA_REGISTRYINDEX + 1)
    }

    fn rounds_floats_to_integers(&mut self) -> bool {
        let half = self.hold(Operand::Float(0.5));
        self.to_integer(half).is_some()
    }

    /// A Lua that has put a type of its own among the standard ones has given the later ones other
    /// numbers. This module would then take a string for a table. Making the samples here relies on
    /// no type's number.
    fn has_standard_type_numbers(&mut self) -> bool {
        // SAFETY: pushes one value, and cannot raise.
        unsafe { ffi::lua_pushthread(self.state) };
        let thread = self.claim();
        let samples = [
            (self.hold(Operand::Nil), Type::NIL),
            (self.hold(true), Type::BOOLEAN),
            (self.null(), Type::LIGHT_USERDATA),
            (self.hold(Operand::Integer(1)), Type::NUMBER),
            (self.hold(Operand::Float(0.5)), Type::NUMBER),
            (self.string(""), Type::STRING),
            (Table::new(self, TableSize::EMPTY).value(), Type::TABLE),
            (self.function(CHECK_BUILD), Type::FUNCTION),
            (Block::new(self, 0).value, Type::USERDATA),
            (thread, Type::THREAD),
        ];
        samples.into_iter().all(|(sample, its_type)| self.type_of(sample) == its_type)
    }

    fn refuse(&mut self, message: &str) -> ! {
        let message = self.string(message);
        self.raise(message)
    }
}
