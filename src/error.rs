//! Everything that otom refuses, in the words a script sees.

use crate::bimap::MAX_PAIRS;
use crate::sys::Slot;

pub type Result<T> = std::result::Result<T, Error>;

/// `Copy`, so that it owns nothing for Lua's `longjmp` to leak.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Error {
    #[error("Initial table is not one-to-one.")]
    RepeatedValue,
    /// The message ends with the value in this slot.
    #[error("update is not one-to-one: another key holds the value ")]
    ValueTaken(Slot),
    #[error("cannot use NaN as a key or value")]
    Nan,
    #[error("attempt to modify a frozen otom")]
    Frozen,
    #[error("otom overflow: the limit is {MAX_PAIRS} pairs")]
    TooManyPairs,
    #[error("otom overflow: no integer follows the last index")]
    NoNextIndex,
    #[error("invalid key to otom iterator")]
    UnknownKey,
    #[error("iterator is not callable")]
    IteratorNotCallable,
    #[error("item {0} of the list is not in the map")]
    MissingItem(i64),
    #[error("internal error in otom")]
    Panicked,
    #[error("{1}")]
    BadArgument(Slot, Expected),
}

/// What an argument should have been.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Expected {
    #[error("value expected")]
    Value,
    #[error("otom.ERR, otom.FIRST or otom.LAST expected")]
    RepeatMode,
    /// The message ends with the type of the argument.
    #[error("{0} expected, got ")]
    Type(&'static str),
}

impl Error {
    pub fn wrong_type(argument: Slot, expected: &'static str) -> Self {
        Self::BadArgument(argument, Expected::Type(expected))
    }
}
