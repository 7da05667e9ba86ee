//! One program, compiled against `roaring` and against us, must print the same.

#![cfg(feature = "std")]

macro_rules! program {
    ($name:ident, $library:ident) => {
        #[allow(clippy::reversed_empty_ranges)]
        fn $name() -> Vec<String> {
            use std::ops::Bound::{Excluded, Included, Unbounded};
            use std::panic::catch_unwind;
            use std::sync::Arc;

            use $library::{MultiOps, RoaringBitmap, RoaringTreemap, bitmap, treemap};

            let mut lines = Vec::new();
            macro_rules! show {
                ($value:expr) => {
                    lines.push(format!("{}: {:#?}", stringify!($value), $value))
                };
            }
            for len in [0, 3, 15, 16, 100_000] {
                show!((
                    RoaringBitmap::from_iter(0..len),
                    RoaringTreemap::from_iter(0..u64::from(len))
                ));
            }

            let (bitmap, treemap) =
                (RoaringBitmap::from_iter(0..10), RoaringTreemap::from_iter(0..10));
            let bounds = [
                Included(0),
                Excluded(0),
                Included(4),
                Excluded(4),
                Included(5),
                Excluded(5),
                Unbounded,
            ];
            for range in bounds
                .iter()
                .flat_map(|&start| bounds.map(|end| (start, end)))
                .filter(|range| range.1 != Unbounded)
            {
                let long = (range.0.map(u64::from), range.1.map(u64::from));
                show!((
                    bitmap.contains_range(range),
                    bitmap.range_cardinality(range),
                    treemap.contains_range(long),
                    treemap.range_cardinality(long)
                ));
                show!((
                    bitmap.clone().remove_range(range),
                    RoaringBitmap::new().insert_range(range)
                ));
                show!((
                    treemap.clone().remove_range(long),
                    RoaringTreemap::new().insert_range(long)
                ));
                show!(
                    catch_unwind(|| (
                        bitmap.range(range).count(),
                        bitmap.clone().into_range(range).next_back()
                    ))
                    .ok()
                );
            }
            show!(bitmap.clone().insert_range((Excluded(u32::MAX), Unbounded)));
            show!(treemap.clone().insert_range((Excluded(u64::MAX), Unbounded)));

            show!((
                bitmap.clone().append([10, 11]),
                bitmap.clone().append([12, 12]),
                bitmap.clone().append([]),
                treemap.clone().append([9])
            ));
            show!((
                bitmap.clone().try_push(9),
                bitmap.clone().try_push(10),
                treemap.clone().try_push(3)
            ));
            for n in [0, 4, 10, u64::MAX] {
                let (mut low, mut high) = (bitmap.clone(), bitmap.clone());
                low.remove_biggest(n);
                high.remove_smallest(n);
                show!((&low, &high));
            }

            let mut seamless = RoaringBitmap::from([3, 200_000]);
            seamless.insert_range(65_000..140_000);
            let mut values: bitmap::Iter<'_> = seamless.iter();
            show!((
                values.next_range(),
                values.next_range_back(),
                values.next_range(),
                values.next_range()
            ));
            let stats: bitmap::Statistics = seamless.statistics();
            show!((stats.n_containers, stats.cardinality, stats.min_value, stats.max_value));
            let buckets: treemap::BitmapIter<'_> = treemap.bitmaps();
            show!(Vec::from_iter(buckets.clone().rev()));

            let none = Vec::<RoaringBitmap>::new;
            show!([
                none().union(),
                none().intersection(),
                none().difference(),
                none().symmetric_difference()
            ]);
            let failing = || [Ok(&bitmap), Err("first"), Ok(&seamless), Err("second")];
            show!([
                failing().union(),
                failing().intersection(),
                failing().difference(),
                failing().symmetric_difference()
            ]);

            // These compile only while arguments keep their concrete types.
            show!((
                bitmap.is_subset(&Arc::new(seamless.clone())),
                bitmap.union_len(&Default::default()),
                bitmap == (0..10).collect()
            ));
            fn shorten<'a, 'b: 'a>(
                iters: (bitmap::Iter<'b>, treemap::Iter<'b>),
            ) -> (bitmap::Iter<'a>, treemap::Iter<'a>) {
                iters
            }
            let (a, b) = shorten((bitmap.iter(), treemap.iter()));
            #[cfg(target_pointer_width = "64")]
            show!((a.len(), b.len()));
            show!((a.size_hint(), b.count()));
            lines
        }
    };
}

program!(theirs, roaring);
program!(ours, uproar);

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
fn the_same_program_prints_the_same() {
    let (ours, theirs) = (ours(), theirs());
    assert_eq!(ours.len(), theirs.len());
    ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
}
