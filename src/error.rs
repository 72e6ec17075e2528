//! Everything that otom refuses, in the words a script sees.

use crate::bimap::MAX_PAIRS;
use crate::sys::{Argument, Lua, Raise, Value};

pub type Result<T> = std::result::Result<T, Error>;

/// An error with a fixed text. `Copy`, so that it owns nothing for Lua's `longjmp` to leak.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Error {
    #[error("Initial table is not one-to-one.")]
    RepeatedValue,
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
}

impl Raise for Error {
    #[cold]
    fn raise(self, lua: &mut Lua) -> ! {
        let message = lua.format(format_args!("{self}"));
        lua.raise_at_script(message)
    }
}

/// An error that names Lua values. They cannot outlive their scope, so it is raised on the spot.
#[derive(Clone, Copy)]
pub enum Mistake<'a> {
    TakenInUpdate { value: Value<'a> },
    Incomparable(Value<'a>, Value<'a>),
}

impl Mistake<'_> {
    #[cold]
    pub fn raise(self, lua: &mut Lua) -> ! {
        let message = match self {
            Self::TakenInUpdate { value } => {
                let value = lua.tostring(value);
                fill_in(lua, "update is not one-to-one: another key holds the value {}", [value])
            }
            // In the words of Lua's own `<`.
            Self::Incomparable(one, other) => match [one, other].map(|it| lua.type_name(it)) {
                [one, other] if lua.is_same(one, other) => {
                    fill_in(lua, "attempt to compare two {} values", [one])
                }
                types => fill_in(lua, "attempt to compare {} with {}", types),
            },
        };
        lua.raise_at_script(message)
    }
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

impl Expected {
    /// Raises the standard library's kind of error, which blames `argument`.
    #[cold]
    pub fn raise(self, lua: &mut Lua, argument: Argument) -> ! {
        let mut message = lua.format(format_args!("{self}"));
        if let Self::Type(_) = self {
            let Argument { value, is_given } = argument;
            let its_type = if is_given { lua.type_name(value) } else { lua.string("no value") };
            message = lua.concat(message, its_type);
        }
        lua.raise_for_argument(argument, message)
    }
}

/// The text, with the next of the `strings` in place of each `{}`.
fn fill_in<'s, const COUNT: usize>(
    lua: &mut Lua<'s>,
    text: &str,
    strings: [Value; COUNT],
) -> Value<'s> {
    let mut pieces = text.split("{}");
    let mut message = lua.string(pieces.next().unwrap_or_default());
    for (string, piece) in strings.into_iter().zip(pieces) {
        let (start, piece) = (lua.concat(message, string), lua.string(piece));
        message = lua.concat(start, piece);
    }
    message
}
