//! A stable sort of positions.
//!
//! It is our own because a comparison may raise a Lua error, or contradict itself. Rust's sorts
//! hold destructors across the comparison, which a Lua error would skip, and may panic.

use crate::bimap::Position;
use crate::error::Result;

/// Sorts `items` with the help of `scratch`, which is as long. The result is in one of the two.
#[expect(clippy::disallowed_methods, reason = "no run is empty")]
pub fn merge_sort<'a>(
    mut items: &'a mut [Position],
    mut scratch: &'a mut [Position],
    mut is_less: impl FnMut(Position, Position) -> Result<bool>,
) -> Result<&'a [Position]> {
    // Each pass merges sorted runs of this length, two by two, into `scratch`.
    let mut run_len = 1;
    while run_len < items.len() {
        for (two_runs, merged) in items.chunks(2 * run_len).zip(scratch.chunks_mut(2 * run_len)) {
            let (earlier_run, later_run) =
                two_runs.split_at_checked(run_len).unwrap_or((two_runs, &[]));
            merge(earlier_run, later_run, merged, &mut is_less)?;
        }
        std::mem::swap(&mut items, &mut scratch);
        run_len *= 2;
    }
    Ok(items)
}

#[inline]
fn merge<'a>(
    mut earlier_run: &'a [Position],
    mut later_run: &'a [Position],
    merged: &mut [Position],
    is_less: &mut impl FnMut(Position, Position) -> Result<bool>,
) -> Result<()> {
    for slot in merged {
        let takes_later = match (earlier_run.first(), later_run.first()) {
            (Some(&earlier), Some(&later)) => is_less(later, earlier)?,
            (Some(_), None) => false,
            (None, _) => true,
        };
        let run = if takes_later { &mut later_run } else { &mut earlier_run };
        if let Some(&item) = run.split_off_first() {
            *slot = item;
        }
    }
    Ok(())
}
