//! What the bimap stores in place of a key or a value.

use bytemuck::{Pod, Zeroable};

/// One half of a pair. It has three parts:
///
/// - The *class* says what kind of thing the token stands for.
/// - The *bits* say which thing of that class. Tokens with the same class and bits are the same
///   key, unless the bits are only a [digest](super::Bimap::lookup_digest) of the key.
/// - The *label* is a small number that is stored with the token, but plays no part in comparing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    bits: u64,
    /// A byte would do, but the compiler copies a struct with padding slowly.
    class_and_label: u64,
}

/// A token in the array of pairs, where it takes 9 bytes in place of 16.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct PackedToken {
    bits: u64,
    class_and_label: u8,
}

const CLASS_MASK: u8 = 0x0f;
const LABEL_SHIFT: u8 = 4;

impl Token {
    /// The one class that the bimap understands. The caller defines the others, from 1 to 14.
    pub const INTEGER: u8 = 0;
    /// The absence of a key. It has the last class, 15, to itself.
    pub const NONE: Self = Self::new(CLASS_MASK, 0);

    pub const fn new(class: u8, bits: u64) -> Self {
        Self { bits, class_and_label: (class & CLASS_MASK) as u64 }
    }

    pub const fn integer(number: i64) -> Self {
        Self::new(Self::INTEGER, number.cast_unsigned())
    }

    /// The same key with a label from 0 to 15. A new token has the label 0.
    pub const fn with_label(self, label: u8) -> Self {
        let class_and_label = self.class() | (label << LABEL_SHIFT);
        Self { bits: self.bits, class_and_label: class_and_label as u64 }
    }

    pub const fn class(self) -> u8 {
        self.class_and_label as u8 & CLASS_MASK
    }

    pub const fn bits(self) -> u64 {
        self.bits
    }

    pub const fn label(self) -> u8 {
        self.class_and_label as u8 >> LABEL_SHIFT
    }

    pub const fn is_none(self) -> bool {
        self.class() == Self::NONE.class()
    }

    pub const fn as_integer(self) -> Option<i64> {
        if self.class() == Self::INTEGER { Some(self.bits.cast_signed()) } else { None }
    }

    pub const fn is_same_key(self, other: Self) -> bool {
        self.bits == other.bits && self.class() == other.class()
    }

    pub(super) const fn packed(self) -> PackedToken {
        PackedToken { bits: self.bits, class_and_label: self.class_and_label as u8 }
    }
}

impl PackedToken {
    pub(super) const fn unpacked(self) -> Token {
        Token { bits: self.bits, class_and_label: self.class_and_label as u64 }
    }
}
