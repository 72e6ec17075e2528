//! The two sides of a map, so that code is written once for both.
//!
//! Each pair has a left half and a right half. Code that calls the halves on `side` the keys finds
//! their values on `!side`.

use std::ops::{Index, IndexMut, Not};

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// Puts `key` on this side, and `value` on the other.
    pub fn arrange<T>(self, key: T, value: T) -> BySide<T> {
        match self {
            Self::Left => BySide([key, value]),
            Self::Right => BySide([value, key]),
        }
    }
}

impl Not for Side {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// One `T` for each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct BySide<T>([T; 2]);

impl<T> BySide<T> {
    #[inline]
    pub fn from_fn(mut make: impl FnMut(Side) -> T) -> Self {
        Self([make(Side::Left), make(Side::Right)])
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> BySide<U> {
        let [left, right] = self.0;
        BySide([convert(left), convert(right)])
    }
}

impl<T> Index<Side> for BySide<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for BySide<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}
