//! Errors of the form `bad argument #1 to 'name' (what is wrong)`.

use crate::sys::{Argument, Lua};

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum ArgumentError {
    #[error("value expected")]
    Missing,
    #[error("number has no integer representation")]
    NotAnInteger,
    #[error("otom.ERR, otom.FIRST or otom.LAST expected")]
    NotARepeatMode,
    #[error("list of names, or table from names to values, expected")]
    NotMembers,
    #[error("an integer expected, as in {{first = 0}}")]
    FirstIsNoInteger,
    #[error("only a list of names can be numbered")]
    NothingToNumber,
    #[error("position out of bounds")]
    OutOfBounds,
    #[error("a table of options such as {example} expected")]
    NotOptions { example: &'static str },
    #[error("unknown option: the only one is as in {example}")]
    UnknownOption { example: &'static str },
    /// [`raise`](Self::raise) ends this message with the type that the argument has.
    #[error("{expected} expected, got ")]
    WrongType { expected: &'static str },
}

impl ArgumentError {
    #[cold]
    pub fn raise(self, lua: &mut Lua, argument: Argument) -> ! {
        let mut message = lua.format(format_args!("{self}"));
        if let Self::WrongType { .. } = self {
            let got = if argument.is_given {
                lua.type_name(argument.value)
            } else {
                lua.string("no value")
            };
            message = lua.concat(message, got);
        }
        lua.raise_for_argument(argument, message)
    }
}
