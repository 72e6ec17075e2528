//! When a side deserves a cache. Its reads earn credit, and writes to the map spend it.
//!
//! Reads that the VM serves cannot be counted. So a cache has a lease of some writes, and then
//! goes on probation: it is kept current, but reads come here again until they win it a new lease
//! or its credit is spent. A steady mix of reads and writes thus keeps one cache, or none.

use crate::bimap::Bimap;

/// Bounds the memory of a cache, and the pause to build it.
const MOST_PAIRS: usize = 1 << 17;

// In units of time, as measured: what a cache saves on a read, and what it costs to keep it
// current through a write, to put a pair in it, and to make it at all.
const READ: u64 = 2;
const WRITE: u64 = 5;
const PAIR: u64 = 4;
const TABLE: u64 = 32;

/// A lease lasts through writes that cost this many times the cache. It is long, since such a
/// write is about as fast as one in pure Lua, and a read without a cache is not.
const LEASE: u64 = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Absent,
    Serving,
    OnProbation,
}

#[derive(Clone, Copy, Default)]
pub struct Demand {
    pub stage: Stage,
    /// What the map's writes will have cost in all when the credit or the lease runs out. So a
    /// write need not touch it.
    deadline: u64,
}

/// The credit that pays for building a cache, which takes a step over each tombstone too.
fn price(bimap: &Bimap) -> u64 {
    let pairs = bimap.len() as u64;
    TABLE + PAIR * pairs + (u64::from(bimap.end()) - pairs) / 8
}

pub fn allows_cache(pairs: usize) -> bool {
    pairs <= MOST_PAIRS
}

impl Demand {
    pub fn serving(writes: u64, bimap: &Bimap) -> Self {
        Self { stage: Stage::Serving, deadline: WRITE * writes + LEASE * price(bimap) }
    }

    /// Probation starts a few reads short of a new lease.
    pub fn after_expiry(self, writes: u64, bimap: &Bimap) -> Self {
        let deadline = WRITE * writes + price(bimap) - TABLE / 2;
        match self.stage {
            Stage::Serving => Self { stage: Stage::OnProbation, deadline },
            _ => Self::default(),
        }
    }

    pub fn has_cache(self) -> bool {
        self.stage != Stage::Absent
    }

    pub fn has_expired(self, writes: u64) -> bool {
        self.deadline < WRITE * writes
    }

    /// Tells whether the side has now earned a cache.
    pub fn count_reads(&mut self, reads: u64, writes: u64, bimap: &Bimap) -> bool {
        self.deadline = self.deadline.max(WRITE * writes) + READ * reads;
        let credit = self.deadline - WRITE * writes;
        // The first test is the cheap part of the price.
        credit > PAIR * bimap.len() as u64 && credit > price(bimap)
    }
}
