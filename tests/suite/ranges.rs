//! Ranges into a set, and out of one.

use std::ops::RangeInclusive;

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{rounds, shapes};

fn stretches<V: Copy + Into<u64>>(values: impl Iterator<Item = V>) -> Vec<RangeInclusive<V>> {
    let values = Vec::from_iter(values);
    values
        .chunk_by(|&a, &b| a.into() + 1 == b.into())
        .map(|run| run[0]..=run[run.len() - 1])
        .collect()
}

macro_rules! width {
    ($name:ident, $set:ident, $view:ident, $fresh:path, $probe:path $(, $indexed:ident)?) => {
        #[test]
        fn $name() {
            let rng = &mut Rng::with_seed(35);
            for round in rounds(60u32) {
                let set = $fresh(rng);
                let bytes = set.to_bytes();
                let view = $view::new(&bytes).unwrap();
                let window = if round % 3 == 0 { 0..=!0 } else { $probe(rng)..=$probe(rng) };
                let mut expected = stretches(set.iter().filter(|value| window.contains(value)));
                assert!(set.ranges(window.clone()).eq(expected.clone()));
                assert!(set.ranges(window.clone()).rev().eq(expected.iter().rev().cloned()));
                assert!(view.ranges(window.clone()).eq(expected.clone()));
                assert!(view.ranges(window.clone()).rev().eq(expected.iter().rev().cloned()));
                $(assert!(view.$indexed().ranges(window.clone()).eq(expected.clone()));)?

                assert_eq!($set::from_ranges(expected.clone()), set.subset(window.clone()));
                expected.extend_from_within(..expected.len() / 2);
                rng.shuffle(&mut expected);
                let built = $set::from_ranges(expected);
                built.internal_validate().unwrap();
                assert_eq!(built, set.subset(window));
            }
        }
    };
}

width!(bitmaps, RoaringBitmap, RoaringView, shapes::bitmap, shapes::probe);
width!(
    treemaps,
    RoaringTreemap,
    RoaringTreemapView,
    shapes::treemap,
    shapes::treemap_probe,
    indexed
);

#[test]
fn ranges_count_together_against_the_limit() {
    let error = RoaringTreemap::try_from_ranges([0..1, 1..(1 << 56) + 1]).unwrap_err();
    assert!(error.exceeds_limit());
}
