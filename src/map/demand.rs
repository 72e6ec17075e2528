//! When a side deserves a cache. A read earns a credit, and a write to the map costs one.
//!
//! Reads that the VM serves cannot be counted. So a cache has a lease of some writes, and then
//! goes on probation: it is kept current, but reads come here again until they win it a new lease
//! or its credit is spent. A steady mix of reads and writes thus never rebuilds a cache.

/// Bounds the memory of a cache, and the pause to build it.
const MOST_PAIRS: usize = 1 << 17;
/// How many more reads than writes end a probation.
const PROOF: u64 = 16;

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
    /// The count of writes at which the credit or the lease runs out, so writes need not touch it.
    deadline: u64,
}

/// The credit that pays for building a cache of `pairs`.
fn price(pairs: usize) -> u64 {
    2 * pairs as u64 + PROOF
}

pub fn allows_cache(pairs: usize) -> bool {
    pairs <= MOST_PAIRS
}

impl Demand {
    pub fn serving(writes: u64, pairs: usize) -> Self {
        Self { stage: Stage::Serving, deadline: writes + 2 * price(pairs) + 2 * PROOF }
    }

    pub fn on_probation(writes: u64, pairs: usize) -> Self {
        Self { stage: Stage::OnProbation, deadline: writes + price(pairs) - PROOF }
    }

    pub fn has_cache(self) -> bool {
        self.stage != Stage::Absent
    }

    pub fn has_expired(self, writes: u64) -> bool {
        self.deadline < writes
    }

    /// Tells whether the side has now earned a cache.
    pub fn count_reads(&mut self, reads: u64, writes: u64, pairs: usize) -> bool {
        self.deadline = self.deadline.max(writes) + reads;
        self.deadline - writes > price(pairs)
    }
}
