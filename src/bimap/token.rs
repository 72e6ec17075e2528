//! What the bimap stores in place of a key or a value.

use bytemuck::{Pod, Zeroable};

/// One element of a pair. Two tokens are the same key when class and bits agree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    bits: u64,
    /// The class and the label. A byte would do, but the compiler copies a padded struct slowly.
    tag: u64,
}

/// A token at rest, where padding would nearly double the size of a pair.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Packed {
    bits: u64,
    tag: u8,
}

const CLASS: u8 = 0x0f;
const LABEL_SHIFT: u8 = 4;
const LABEL: u8 = 0x70;

impl Token {
    /// The one class that the bimap knows. The caller defines the others, from 1 to 14.
    pub const INTEGER: u8 = 0;
    /// Is no key.
    pub const NONE: Self = Self { bits: 0, tag: CLASS as u64 };

    pub const fn new(class: u8, bits: u64) -> Self {
        Self { bits, tag: (class & CLASS) as u64 }
    }

    pub const fn integer(number: i64) -> Self {
        Self::new(Self::INTEGER, number.cast_unsigned())
    }

    /// Attaches three bits that are stored with the token but never compared.
    pub const fn with_label(self, label: u8) -> Self {
        Self { tag: (self.tag as u8 & !LABEL | (label << LABEL_SHIFT) & LABEL) as u64, ..self }
    }

    pub const fn class(self) -> u8 {
        self.tag as u8 & CLASS
    }

    pub const fn bits(self) -> u64 {
        self.bits
    }

    pub const fn label(self) -> u8 {
        (self.tag as u8 & LABEL) >> LABEL_SHIFT
    }

    pub const fn as_integer(self) -> Option<i64> {
        if self.class() == Self::INTEGER { Some(self.bits.cast_signed()) } else { None }
    }

    pub const fn is_same_key(self, other: Self) -> bool {
        self.bits == other.bits && self.class() == other.class()
    }

    pub(super) const fn packed(self) -> Packed {
        Packed { bits: self.bits, tag: self.tag as u8 }
    }
}

impl Packed {
    pub(super) const fn token(self) -> Token {
        Token { bits: self.bits, tag: self.tag as u64 }
    }
}
