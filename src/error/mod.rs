//! Everything that otom refuses, in the words that a script sees. There are three kinds of error.
//!
//! | Kind | Its text | How it reaches the script |
//! | --- | --- | --- |
//! | [`Error`] | quotes no Lua value | a function returns it, though a write raises it on the spot |
//! | [`ValueError`] | quotes Lua values | it is raised on the spot, while those values are alive |
//! | [`ArgumentError`] | blames an argument, as the standard library does | it is raised on the spot |

mod argument;
mod save;
mod value;

pub use argument::ArgumentError;
pub use save::{Damage, SaveError};
pub use value::ValueError;

use crate::bimap::MAX_PAIRS;
use crate::sys::{Lua, Raise};

pub type Result<T> = std::result::Result<T, Error>;

/// An error whose text quotes no Lua value. It is `Copy`, so it owns nothing that Lua's `longjmp`
/// could leak.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Error {
    #[error("Initial table is not one-to-one.")]
    RepeatedValue,
    #[error("cannot use NaN as a key or value")]
    Nan,
    #[error("cannot use a value that has no address, such as a vector, as a key or value")]
    NoAddress,
    #[error("cannot use nil as a key")]
    NilKey,
    #[error("attempt to modify a frozen otom")]
    Frozen,
    #[error("otom overflow: the limit is {MAX_PAIRS} pairs")]
    TooManyPairs,
    #[error("otom overflow: no integer follows the last index")]
    NoNextIndex,
    #[error("this side has had no integer key: give otom.intern the side whose keys are the ids")]
    NotNumbered,
    #[error("the factory gave a key with no value")]
    NoValueFromFactory,
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("invalid key to otom iterator")]
    UnknownKey,
    #[error("iterator is not callable")]
    IteratorNotCallable,
    #[error("item {0} of the list is not in the map")]
    MissingItem(i64),
    #[error("attempt to modify an otom while sorting it")]
    WrittenDuringSort,
    #[error("renumber would reorder the integer keys: call otom.sort first")]
    RenumberWouldReorder,
    #[error("an enum's names must be strings, and its values must not be nil")]
    MalformedMember,
    #[error("wrong number of arguments to '{function}'")]
    TooManyArguments { function: &'static str },
    /// otom's own code has called a function of `map` wrongly. No script can bring this about.
    #[error("internal error in otom: {0}")]
    Misuse(&'static str),
}

impl Raise for Error {
    #[cold]
    fn raise(self, lua: &mut Lua) -> ! {
        let message = lua.format(format_args!("{self}"));
        lua.raise_at_script(message)
    }
}
