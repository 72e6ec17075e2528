//! A *save* is a plain table that has all there is to know of a map, in a form that no serializer
//! changes.
//!
//! **Users store saves, so every later release must load this format.** `docs/reference.md`
//! describes it, and `spec/saves` has samples. Any change to it needs a new number.

mod item;
mod load;
mod save;

pub use load::load;
pub use save::save;

use crate::bimap::Side;
use crate::map::state::Kind;

const THIS_FORMAT: i64 = 1;

// These are the fields of a save.
const FORMAT: &str = "otom_format";
const KIND: &str = "kind";
const FROZEN: &str = "frozen";
const SIZE: &str = "size";
const KEYS: &str = "keys";
const VALUES: &str = "values";
const NEXT_KEY: &str = "next_key";
const NEXT_VALUE: &str = "next_value";
const FIELDS: usize = 8;

/// Each kind that a loaded map can have. Its saved keys are on the left.
const KINDS: [Kind; 4] = [
    Kind::Ordinary,
    Kind::Strict,
    Kind::Enum { names: Side::Left },
    Kind::Enum { names: Side::Right },
];

/// What a save calls the `kind` of a map whose saved keys are on `key_side`.
fn name_of(kind: Kind, key_side: Side) -> &'static str {
    match kind {
        Kind::Ordinary => "ordinary",
        Kind::Strict => "strict",
        Kind::Enum { names } if names == key_side => "enum",
        Kind::Enum { .. } => "inverse of enum",
    }
}
