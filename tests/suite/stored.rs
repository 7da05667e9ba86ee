//! Stored sets whose bytes change under them.

use std::cell::Cell;
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use uproar::*;

use crate::common::{Context, forms};

/// Lends whatever it was last told to.
struct Fickle<'a>(Cell<&'a [u8]>);

impl AsRef<[u8]> for Fickle<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0.get()
    }
}

/// Five containers, of every form.
fn sample(with_runs: bool) -> RoaringBitmap {
    let values = [3, 9, 70_000]
        .into_iter()
        .chain(140_000..140_300)
        .chain((200_000..215_000).step_by(3))
        .chain([900_000, 900_002]);
    forms(values)[usize::from(with_runs)].clone()
}

macro_rules! changing_bytes {
    ($name:ident, $set:ident, $stored:ident, $query:ident, $to_set:ident, $widen:expr) => {
        #[test]
        #[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
        fn $name() {
            let (rng, mut outcomes) = (&mut Rng::with_seed(41), [0; 2]);
            for round in 0..150 {
                let set: $set = $widen(sample(round % 2 == 0));
                let (good, other) = (set.to_bytes(), set.shifted(6));
                let mut bad = good.clone();
                let within = [60, 120, bad.len()][round % 3];
                for _ in 0..rng.usize(1..3) {
                    bad[rng.usize(..within)] ^= 1 << rng.u8(..8);
                }
                bad.truncate(if round % 25 == 0 { rng.usize(..good.len()) } else { good.len() });
                let bytes = Fickle(Cell::new(&good));
                let stored = $stored::new(&bytes).unwrap();
                bytes.0.set(&bad);

                let builders: [&dyn Fn(&mut $set); 12] = [
                    &|out| *out &= &stored,
                    &|out| *out |= &stored,
                    &|out| *out -= &stored,
                    &|out| *out = &stored ^ &other,
                    &|out| *out = &stored & &other,
                    &|out| *out = stored.view().into(),
                    &|out| *out = stored.view().shifted(70_001),
                    &|out| *out = stored.view().subset(5..800_000),
                    &|out| *out = [&stored; 3].symmetric_difference(),
                    &|out| *out = $set::at_least(2, [&stored; 2]),
                    &|out| *out = (stored.query() ^ &other).$to_set(),
                    &|out| *out = ($query::any([&stored; 3]) - &other).$to_set(),
                ];
                for (index, build) in builders.into_iter().enumerate() {
                    let _context = Context(|| format!("round {round}, builder {index}"));
                    let mut out = other.clone();
                    outcomes[usize::from(
                        catch_unwind(AssertUnwindSafe(|| build(&mut out))).is_ok(),
                    )] += 1;
                    out.internal_validate().unwrap();
                }
                // These may answer anything, but must come to an end.
                let query = || stored.query() | &other;
                _ = catch_unwind(AssertUnwindSafe(|| {
                    black_box((query().len(), query().iter_rev().count()))
                }));
                _ = catch_unwind(AssertUnwindSafe(|| {
                    black_box((stored.iter().last(), stored.rank(800_000)))
                }));
            }
            assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
        }
    };
}

changing_bytes!(no_invalid_bitmap_results, RoaringBitmap, StoredBitmap, Query, to_bitmap, |set| {
    set
});
changing_bytes!(
    no_invalid_treemap_results,
    RoaringTreemap,
    StoredTreemap,
    TreemapQuery,
    to_treemap,
    |set: RoaringBitmap| {
        RoaringTreemap::from_bitmaps([
            (0, set.subset(..80_000)),
            (1, set.subset(..80_000)),
            (2, set),
        ])
    }
);

#[test]
#[should_panic = "the bytes of a stored set have changed"]
fn bytes_that_shrink_are_named() {
    let good = sample(true).to_bytes();
    let bytes = Fickle(Cell::new(&good));
    let stored = StoredBitmap::new(&bytes).unwrap();
    bytes.0.set(&good[..9]);
    _ = stored.view();
}
