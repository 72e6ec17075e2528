//! What a caller allows a write to do, and what stands in the way of a write that is refused.

use crate::bimap::Position;
use crate::error::{Error, Result};
use crate::map::state::State;
use crate::map::storage::Change;
use crate::map::token::{is_unfit, why_unfit};

/// Under any policy, an unfit key or value such as NaN is an error, and so is a write to a frozen
/// map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    /// The write may take its value from another key, which is then evicted.
    Evict,
    /// The write may not take its value from another key, and a nil key is an error.
    Strict,
    /// The map must not have the value yet, not even under this key.
    OnlyNewValue,
    /// The map must have neither the key nor the value yet.
    OnlyNewPair,
    /// As `OnlyNewValue`, for a caller to whom the conflict is as good an answer as the write. So
    /// even a frozen map reports that conflict.
    FindOrAdd,
}

/// The pairs that already have the key or the value of a write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conflict {
    /// One pair has both.
    SamePair(Position),
    KeyTaken(Position),
    ValueTaken(Position),
    /// One pair has the key, and another has the value.
    BothTaken {
        pair_with_value: Position,
    },
}

impl Policy {
    /// Gives the conflict for which the change is refused, or `None` if it is allowed.
    #[inline]
    pub(super) fn judge(self, state: &State, change: Change) -> Result<Option<Conflict>> {
        if self == Self::FindOrAdd && change.value.is_present() {
            return Ok(Conflict::of(change));
        }
        state.check_writable()?;
        if self == Self::Strict && change.key.token.is_none() {
            return Err(Error::NilKey);
        }
        if is_unfit(change.key.token) || is_unfit(change.value.token) {
            return Err(why_unfit(change.key.token, change.value.token));
        }
        let is_refused = match self {
            Self::Evict => false,
            Self::Strict => change.pair_losing_key().is_some(),
            Self::OnlyNewValue | Self::FindOrAdd => change.value.is_present(),
            Self::OnlyNewPair => change.key.is_present() || change.value.is_present(),
        };
        Ok(if is_refused { Conflict::of(change) } else { None })
    }
}

impl Conflict {
    #[inline]
    fn of(change: Change) -> Option<Self> {
        match (change.key.position(), change.value.position()) {
            (None, None) => None,
            (Some(pair), None) => Some(Self::KeyTaken(pair)),
            (None, Some(pair)) => Some(Self::ValueTaken(pair)),
            (Some(pair), Some(other)) if pair == other => Some(Self::SamePair(pair)),
            (Some(_), Some(pair_with_value)) => Some(Self::BothTaken { pair_with_value }),
        }
    }

    pub fn pair_with_value(self) -> Option<Position> {
        match self {
            Self::SamePair(pair) | Self::ValueTaken(pair) => Some(pair),
            Self::BothTaken { pair_with_value } => Some(pair_with_value),
            Self::KeyTaken(_) => None,
        }
    }
}
