//! Everything that otom refuses, in the words a script sees.

use crate::bimap::MAX_PAIRS;
use crate::sys::{Argument, Lua, Raise, Type, Value};

pub type Result<T> = std::result::Result<T, Error>;

/// An error with a fixed text. `Copy`, so that it owns nothing for Lua's `longjmp` to leak.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Error {
    #[error("Initial table is not one-to-one.")]
    RepeatedValue,
    /// Is raised as a [`Mistake::Taken`].
    #[error("another key has the value")]
    ValueTaken,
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
    #[error("an enum's names must be strings, and its values must not be nil")]
    NotAMember,
    #[error("wrong number of arguments to 'insert'")]
    TooManyToInsert,
    #[error("{}", Expected::InBounds)]
    OutOfBounds,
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
    Taken {
        value: Value<'a>,
        key: Value<'a>,
    },
    /// Only a strict map names the key.
    TakenInUpdate {
        value: Value<'a>,
        key: Option<Value<'a>>,
    },
    ValueTwice {
        value: Value<'a>,
        keys: [Value<'a>; 2],
    },
    KeyTwice {
        key: Value<'a>,
        values: [Value<'a>; 2],
    },
    UnknownMember(Value<'a>),
    AbsentKey(Value<'a>),
    Incomparable(Value<'a>, Value<'a>),
}

impl Mistake<'_> {
    #[cold]
    pub fn raise(self, lua: &mut Lua) -> ! {
        let message = match self {
            Self::Taken { value, key } => {
                naming(lua, "value {} already has the key {}", [value, key])
            }
            Self::ValueTwice { value, keys: [first, second] } => naming(
                lua,
                "source is not one-to-one: value {} has the keys {} and {}",
                [value, first, second],
            ),
            Self::KeyTwice { key, values: [first, second] } => naming(
                lua,
                "source is not one-to-one: key {} has the values {} and {}",
                [key, first, second],
            ),
            Self::AbsentKey(key) => naming(lua, "key {} is not in the map", [key]),
            Self::UnknownMember(name) => naming(lua, "enum has no member {}", [name]),
            Self::TakenInUpdate { value, key: Some(key) } => naming(
                lua,
                "update is not one-to-one: value {} already has the key {}",
                [value, key],
            ),
            Self::TakenInUpdate { value, key: None } => {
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
    #[error("list of names, or table from names to values, expected")]
    Members,
    #[error("only a list of names can be numbered")]
    NoFirst,
    #[error("position out of bounds")]
    InBounds,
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

/// The text, with the next of the `culprits` in place of each `{}`.
fn naming<'s, const COUNT: usize>(
    lua: &mut Lua<'s>,
    text: &str,
    culprits: [Value; COUNT],
) -> Value<'s> {
    let names = culprits.map(|culprit| name(lua, culprit));
    fill_in(lua, text, names)
}

/// As `tostring` gives it, but cut short if long, and in quotes if it is a string.
fn name<'s>(lua: &mut Lua<'s>, culprit: Value) -> Value<'s> {
    const LONGEST: usize = 40;
    let mut name = lua.tostring(culprit);
    if lua.bytes(name).len() > LONGEST {
        // In UTF-8, a character goes on for up to three bytes that begin with the bits 10.
        let is_inside_character =
            |&at: &usize| lua.bytes(name).get(at).is_some_and(|it| it >> 6 == 0b10);
        let len = (LONGEST - 3..=LONGEST).rev().find(|at| !is_inside_character(at));
        let (start, dots) = (lua.prefix(name, len.unwrap_or(LONGEST)), lua.string("..."));
        name = lua.concat(start, dots);
    }
    if lua.type_of(culprit) == Type::STRING { fill_in(lua, "'{}'", [name]) } else { name }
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
