//! Tries to corrupt memory from safe code, as a newcomer's mistake might. `sys` must stop each try.

#[cfg(all(test, feature = "vendored"))]
mod caught;
#[cfg(otom_misuse)]
mod rejected;
