//! Everything that otom refuses, in the words a script sees.

use crate::bimap::MAX_PAIRS;
use crate::sys::{Lua, Raise, Slot};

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
    #[error("cannot use nil as a key")]
    NilKey,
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
    #[error("attempt to modify an otom while sorting it")]
    WrittenDuringSort,
    /// The message ends with the types of the values in these slots.
    #[error("attempt to compare ")]
    Incomparable(Slot, Slot),
    #[error("{1}")]
    BadArgument(Slot, Expected),
}

/// What an argument should have been.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Expected {
    #[error("value expected")]
    Value,
    #[error("number has no integer representation")]
    Integer,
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

impl Raise for Error {
    #[cold]
    fn raise(self, lua: &mut Lua) -> ! {
        lua.reserve_for_error();
        if let Self::BadArgument(argument, expected) = self {
            let its_type = lua.type_of(argument);
            lua.push_formatted(format_args!("{self}"));
            if let Expected::Type(_) = expected {
                lua.push_type_name(argument, its_type);
                lua.concat(2);
            }
            lua.raise_for_argument(argument);
        }
        lua.push_formatted(format_args!("{self}"));
        match self {
            Self::ValueTaken(value) => {
                lua.push_description(value);
                lua.concat(2);
            }
            Self::Incomparable(one, other) => append_types(lua, one, other),
            _ => {}
        }
        lua.raise_at_script()
    }
}

/// In the words of Lua's own `<`.
fn append_types(lua: &mut Lua, one: Slot, other: Slot) {
    let message = lua.top();
    lua.push_type_name(one, lua.type_of(one));
    lua.push_string(" with ");
    lua.push_type_name(other, lua.type_of(other));
    if lua.raw_equal(message.above(1), message.above(3)) {
        lua.set_top(message);
        lua.push_string("two ");
        lua.push_type_name(one, lua.type_of(one));
        lua.push_string(" values");
    }
    lua.concat(4);
}
