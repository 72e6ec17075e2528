//! Tries to corrupt memory or a map from safe code, as a newcomer's mistake might. `sys` and `map`
//! must stop each try.
//!
//! The mistakes in `caught` compile, and are tests. Those in the other files must be refused by the
//! compiler or by clippy. `scripts/check-misuse.sh` tries each such file by itself, and expects
//! just the errors that the comments `// rejected: ` name.

#[cfg(all(test, feature = "vendored"))]
#[allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]
#[allow(clippy::restriction, reason = "tests may panic")]
mod caught;
#[cfg(otom_misuse = "linted")]
mod linted;
#[cfg(otom_misuse = "rejected_maps")]
mod rejected_maps;
#[cfg(otom_misuse = "rejected_memory")]
mod rejected_memory;
