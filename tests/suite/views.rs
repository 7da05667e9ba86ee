//! Views over corrupt payloads, which only `from_trusted` lets through.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{on_every_backend, rounds, shapes, treemap_bytes};

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
fn corrupt_payloads_never_make_an_invalid_set() {
    let (rng, mut panics) = (&mut Rng::with_seed(60), 0);
    on_every_backend(|| {
        for _ in rounds(12) {
            let (mut bytes, other) = (shapes::bitmap(rng).to_bytes(), shapes::bitmap(rng));
            for _ in 0..1 + bytes.len() / 500 {
                let at = rng.usize(bytes.len() / 4..bytes.len());
                bytes[at] = rng.u8(..);
            }
            let (nested, x) = (
                treemap_bytes(&[(0, &other.to_bytes()), (1, &bytes), (2, &bytes)]),
                shapes::probe(rng),
            );
            let (Ok(view), Ok(treemap)) =
                (RoaringView::from_trusted(&bytes), RoaringTreemapView::from_trusted(&nested))
            else {
                continue;
            };
            let steps: [&dyn Fn(&mut RoaringBitmap); 11] = [
                &|set| *set = view.to_bitmap(),
                &|set| *set &= view,
                &|set| *set |= view,
                &|set| *set ^= view,
                &|set| *set -= view,
                &|set| *set = view - &*set,
                &|set| *set = [view, view, view].union(),
                &|set| *set = RoaringBitmap::at_least(2, [view, view]),
                &|set| *set = view.shifted(77),
                &|set| {
                    *set = view
                        .iter()
                        .chain(view.iter().rev())
                        .chain(view.gaps(..).map(|gap| *gap.end()))
                        .step_by(99)
                        .collect()
                },
                &|set| {
                    _ = black_box((
                        view.intersection_len(set),
                        view.contains(x),
                        view.rank(x),
                        view.select(x % 9000),
                        view.next_absent(x),
                    ))
                },
            ];
            for step in steps {
                let mut set = other.clone();
                panics += usize::from(catch_unwind(AssertUnwindSafe(|| step(&mut set))).is_err());
                set.internal_validate().unwrap();
            }
            let steps: [&dyn Fn(&mut RoaringTreemap); 3] =
                [&|set| *set ^= treemap, &|set| *set &= treemap, &|set| {
                    *set = treemap.to_treemap()
                }];
            for step in steps {
                let mut set =
                    RoaringTreemap::from_bitmaps([(0, other.clone()), (2, other.clone())]);
                panics += usize::from(catch_unwind(AssertUnwindSafe(|| step(&mut set))).is_err());
                set.internal_validate().unwrap();
            }
        }
    });
    assert!(panics > 20, "the damage was meant to be noticed");
}

#[test]
#[should_panic(expected = "array values do not strictly rise (at byte 18)")]
fn the_panic_names_the_fault() {
    let mut bytes = RoaringBitmap::from([1, 2]).to_bytes();
    bytes[18] = 0;
    _ = RoaringView::from_trusted(&bytes).unwrap().to_bitmap();
}
