//! Sections in which Lua stands still. Only there can a map's state be reached.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Lua;
use crate::error::{Error, Result};

/// The stack, without the methods that can raise or run Lua code.
pub struct Atomic(Lua);

impl Deref for Atomic {
    type Target = Lua;

    fn deref(&self) -> &Lua {
        &self.0
    }
}

impl Lua {
    /// Runs `work`, during which nothing else can touch a map. A panic inside becomes an error.
    #[inline(always)]
    pub fn atomically<R>(&mut self, work: impl FnOnce(&mut Atomic) -> Result<R>) -> Result<R> {
        let state = self.0;
        catch_unwind(AssertUnwindSafe(move || work(&mut Atomic(Lua(state)))))
            .unwrap_or(Err(Error::Panicked))
    }
}
