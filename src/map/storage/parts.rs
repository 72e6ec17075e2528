//! The tables and blocks that a proxy holds as its attachments, besides the shared state.

use super::Proxy;
use crate::bimap::Side;
use crate::sys::{Atomic, Block, Scope, Table};

// These are the numbers of the attachments.
const LEFT_ANCHORS: u8 = 0;
const RIGHT_ANCHORS: u8 = 1;
const CHAINS: u8 = 2;
const JOURNAL_HOLDER: u8 = 3;
const OWN_CACHE: u8 = 4;
const CACHE_OF_INVERSE: u8 = 5;
pub(super) const ATTACHMENTS: u8 = 6;

/// A table that a proxy may hold. Both proxies hold the anchors and the cache of each side, so that
/// a write need not fetch the other proxy.
#[derive(Clone, Copy)]
pub enum Part {
    Anchors(Side),
    Cache(Side),
    /// It holds the journal of this proxy's side weakly.
    JournalHolder,
}

impl Proxy<'_> {
    #[inline(always)]
    pub(in crate::map) fn part<'s>(self, lua: &mut Scope<'s>, part: Part) -> Option<Table<'s>> {
        self.0.attached_table(lua, self.attachment_for(part))
    }

    pub(in crate::map) fn set_part(self, lua: &mut Atomic, part: Part, table: Option<Table>) {
        self.0.attach_table(lua, self.attachment_for(part), table);
        if let Part::Anchors(_) | Part::Cache(_) = part {
            lua.nested(|lua| {
                let inverse = self.inverse(lua);
                inverse.0.attach_table(lua, inverse.attachment_for(part), table);
            });
        }
    }

    /// Sets the chains of this proxy's cache. `cache/crowding.rs` says what they are.
    pub(in crate::map) fn set_chains(self, lua: &Scope, chains: Option<Block>) {
        self.0.attach_block(lua, CHAINS, chains);
    }

    /// Lends `work` the chains of the cache of `side`.
    pub(in crate::map) fn with_chains<R>(
        self,
        lua: &mut Atomic,
        side: Side,
        work: impl FnOnce(&mut [u8]) -> R,
    ) -> R {
        lua.nested(|lua| {
            let owner = self.facing(lua, side);
            owner.0.with_attached_block(lua, CHAINS, work)
        })
    }

    fn attachment_for(self, part: Part) -> u8 {
        match part {
            Part::Anchors(Side::Left) => LEFT_ANCHORS,
            Part::Anchors(Side::Right) => RIGHT_ANCHORS,
            Part::Cache(side) if side == self.side() => OWN_CACHE,
            Part::Cache(_) => CACHE_OF_INVERSE,
            Part::JournalHolder => JOURNAL_HOLDER,
        }
    }
}
