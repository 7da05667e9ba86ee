//! A user's closure or iterator panics part of the way through a method that edits a set.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap};

use crate::common::rounds;
use crate::common::shapes;

/// Unwinds without a message, which would fill the log.
fn give_up() -> ! {
    resume_unwind(Box::new(()))
}

fn assert_panics<T>(call: impl FnOnce() -> T) {
    assert!(catch_unwind(AssertUnwindSafe(call)).is_err());
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
fn retain_counts_what_is_left() {
    let mut set = RoaringTreemap::from([1, 70_000, 1 << 32]);
    assert_panics(|| set.retain(|value| if value == 70_000 { give_up() } else { value != 1 }));
    assert_eq!((set.len(), set.internal_validate()), (2, Ok(())));
    assert_eq!(set, [70_000, 1 << 32].into());
}

macro_rules! survives_panics {
    ($name:ident, $set:ident, $fresh:path, $probe:path) => {
        #[test]
        #[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
        fn $name() {
            let rng = &mut Rng::with_seed(90);
            for round in rounds(40) {
                let original = $fresh(rng) | $set::from([$probe(rng)]);
                let snapshot = (round % 2 == 0).then(|| original.clone());
                let copy = || $set::from_bytes(&original.to_bytes()).unwrap().0;
                let fresh = || snapshot.clone().unwrap_or_else(copy);
                let fatal = original.iter().nth(rng.usize(..original.len() as usize)).unwrap();
                for kept_step in [1, 3, 0] {
                    let is_kept = |value| kept_step > 0 && u64::from(value) % kept_step == 0;
                    let keep = |value| if value == fatal { give_up() } else { is_kept(value) };
                    let (mut set, mut fallible) = (fresh(), fresh());
                    assert_panics(|| set.retain(keep));
                    assert_panics(|| fallible.try_retain(keep));
                    assert_eq!((set.internal_validate(), &set), (Ok(()), &fallible));
                    assert!(set.is_subset(&original));
                    assert!(
                        (&original - &set).iter().all(|value| value < fatal && !is_kept(value))
                    );
                }

                let mut values =
                    Vec::from_iter((0..[5, 300, 20_000][round % 3]).map(|_| $probe(rng)));
                let allowed = &original | $set::from_iter(&values);
                for is_sorted in [false, true] {
                    if is_sorted {
                        values.sort_unstable();
                        values.dedup();
                    }
                    let doomed = || values.iter().copied().chain(std::iter::from_fn(|| give_up()));
                    let mut sets = [fresh(), fresh()];
                    assert_panics(|| sets[0].extend(doomed()));
                    assert_panics(|| sets[1].try_extend(doomed()));
                    for set in sets {
                        assert_eq!(set.internal_validate(), Ok(()));
                        assert!(original.is_subset(&set) && set.is_subset(&allowed));
                    }
                    if is_sorted {
                        let mut set = $set::new();
                        assert_panics(|| set.append(doomed()));
                        assert_eq!(set.internal_validate(), Ok(()));
                        assert!(set.iter().eq(values.iter().copied().take(set.len() as usize)));
                    }
                }
                assert!(snapshot.is_none_or(|snapshot| snapshot == copy()));
            }
        }
    };
}

survives_panics!(bitmaps_stay_valid, RoaringBitmap, shapes::bitmap, shapes::probe);
survives_panics!(treemaps_stay_valid, RoaringTreemap, shapes::treemap, shapes::treemap_probe);
