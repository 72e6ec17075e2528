//! Sections in which Lua stands still. Only there can the state of a shared userdata be reached.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Lua;

/// The stack, without the methods that can raise or run Lua code.
pub struct Atomic(pub(super) Lua);

impl Deref for Atomic {
    type Target = Lua;

    fn deref(&self) -> &Lua {
        &self.0
    }
}

impl Lua {
    /// Runs `work`, during which no Lua code can run. A panic inside is raised as a Lua error.
    #[inline(always)]
    pub fn atomically<R>(&mut self, work: impl FnOnce(&mut Atomic) -> R) -> R {
        let state = self.0;
        let outcome = catch_unwind(AssertUnwindSafe(move || work(&mut Atomic(Lua(state)))));
        // The payload is dropped first, as raising skips destructors.
        match outcome.map_err(drop) {
            Ok(result) => result,
            Err(()) => self.raise_panic(),
        }
    }

    #[cold]
    fn raise_panic(&mut self) -> ! {
        self.reserve_for_error();
        self.push_string("internal error in otom");
        self.raise_at_script()
    }
}
