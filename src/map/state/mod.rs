//! What the two proxies of a map share. It is plain Rust, which never calls Lua.
//!
//! Invariant: the count of writes grows whenever a pair changes or moves. So while the count stays
//! the same, the same pairs are at the same positions.

mod cache_layout;
mod cache_policy;
mod open_loops;

use std::hash::BuildHasher;

pub use cache_layout::{CacheLayout, Growth, TableLayout, fits_list, is_list, table_size};
use cache_policy::CacheAccount;
pub use open_loops::{LoopStart, NoteNumber, OpenLoops};

use crate::bimap::{Bimap, BySide, Position, Side};
use crate::error::{Error, Result};

/// What a map refuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Ordinary,
    /// It refuses an assignment that would evict a pair, or that has a nil key.
    Strict,
    /// It is strict, and it also refuses to read an unknown key on the side that has the `names`.
    Enum {
        names: Side,
    },
}

pub struct State<'block> {
    bimap: Bimap<'block>,
    has_anchors: BySide<bool>,
    kind: Kind,
    is_frozen: bool,
    /// Whether the map is still being filled. See `bulk/draft.rs`.
    pub is_draft: bool,
    writes: u64,
    cache_accounts: BySide<CacheAccount>,
    loops: BySide<OpenLoops>,
    /// Where `otom.next` or `otom.prev` last found a key that is a long string. It is only a hint.
    pub last_long_key_given: Option<Position>,
}

impl<'block> State<'block> {
    pub fn new(kind: Kind) -> Self {
        let random_seed = foldhash::quality::RandomState::default().hash_one(0);
        Self {
            bimap: Bimap::new(random_seed),
            has_anchors: BySide::default(),
            kind,
            is_frozen: false,
            is_draft: false,
            writes: 0,
            cache_accounts: BySide::default(),
            loops: BySide::default(),
            last_long_key_given: None,
        }
    }

    /// The state after the pairs have moved to another block.
    pub fn moved_to<'new>(&self, bimap: Bimap<'new>, has_anchors: BySide<bool>) -> State<'new> {
        State { bimap, has_anchors, writes: self.writes + 1, ..*self }
    }

    /// The state after the map has let go of its block, its anchors and its caches.
    #[expect(clippy::disallowed_methods, reason = "this method is disallowed too")]
    pub fn cleared<'new>(&self) -> State<'new> {
        let empty = self.moved_to(Bimap::new(self.bimap.seed()), BySide::default());
        State { cache_accounts: BySide::default(), ..empty }
    }

    pub fn bimap(&self) -> &Bimap<'block> {
        &self.bimap
    }

    /// Counts one write, and lends the bimap for it.
    #[inline]
    #[expect(clippy::disallowed_methods, reason = "this method is disallowed too")]
    pub fn write(&mut self) -> &mut Bimap<'block> {
        self.write_many(1)
    }

    /// Counts a write to each of so many `pairs`, and lends the bimap for them. The only other
    /// way to change the pairs is to replace the whole state, with [`moved_to`](Self::moved_to) or
    /// [`cleared`](Self::cleared).
    pub fn write_many(&mut self, pairs: u32) -> &mut Bimap<'block> {
        self.writes += u64::from(pairs);
        &mut self.bimap
    }

    /// Counts a write that has found nothing to change. A sort that is under way must refuse that
    /// write like any other.
    pub fn count_idle_write(&mut self) {
        self.writes += 1;
    }

    pub fn mark_sorted(&mut self) {
        self.bimap.mark_sorted();
    }

    pub fn take_back_id(&mut self, side: Side, key: i64) {
        self.bimap.take_back_id(side, key);
    }

    pub fn writes(&self) -> u64 {
        self.writes
    }

    pub fn has_anchors(&self, side: Side) -> bool {
        self.has_anchors[side]
    }

    pub fn gain_anchors(&mut self, side: Side) {
        self.has_anchors[side] = true;
    }

    pub fn lose_anchors(&mut self, side: Side) {
        self.has_anchors[side] = false;
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn set_kind(&mut self, kind: Kind) {
        self.kind = kind;
    }

    pub fn is_strict(&self) -> bool {
        self.kind != Kind::Ordinary
    }

    /// Whether the map is an enum that has its names on `side`.
    pub fn has_names_on(&self, side: Side) -> bool {
        self.kind == Kind::Enum { names: side }
    }

    pub fn is_frozen(&self) -> bool {
        self.is_frozen
    }

    pub fn check_writable(&self) -> Result<()> {
        if self.is_frozen { Err(Error::Frozen) } else { Ok(()) }
    }

    pub fn freeze(&mut self) {
        self.is_frozen = true;
    }

    /// Whether nothing has frozen, cached or looped over the map, as a script might have.
    pub fn is_bare(&self) -> bool {
        !self.is_frozen && !self.has_cache() && !self.may_have_open_loop()
    }

    pub fn loops(&self, side: Side) -> &OpenLoops {
        &self.loops[side]
    }

    pub fn loops_mut(&mut self, side: Side) -> &mut OpenLoops {
        &mut self.loops[side]
    }

    /// Whether a loop over either side has begun and not ended. That loop may be garbage by now.
    pub fn may_have_open_loop(&self) -> bool {
        self.loops[Side::Left].is_open() || self.loops[Side::Right].is_open()
    }
}
