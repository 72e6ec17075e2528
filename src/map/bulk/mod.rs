//! Work on all the pairs of a source or a map at once.
//!
//! Invariant: the work is done on a [`Draft`], which no script has, or is planned in full before
//! the first change. So after an error, each map that a script can reach is as it was.

mod by_value;
mod copy;
mod draft;
mod enumeration;
mod fill;
mod from_table;
mod merge_sort;
mod putter;
mod renumber;
mod run;
mod saving;
mod sort;
mod spare;
mod update;

pub use copy::copy;
pub use draft::Draft;
pub use enumeration::{Members, finish_enum, order_members, put_member};
pub use fill::RepeatMode;
pub use putter::{NilValue, Putter};
pub use renumber::renumber;
pub use saving::{load, save};
pub use sort::{Order, sort};
pub(super) use spare::forget_spare;
pub use update::update;
