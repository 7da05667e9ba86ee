//! The tree of buckets, at sizes that give it several levels.

use std::collections::BTreeSet;

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap, RoaringTreemapView};

use crate::common::rounds;

#[test]
fn grows_and_shrinks_in_any_order() {
    let rng = &mut Rng::with_seed(70);
    let rising = Vec::from_iter((0..12_000u64).map(|key| key << 40 | key));
    let random = Vec::from_iter((0..12_000).map(|_| rng.u64(..)));
    for mut values in [rising.clone(), rising.into_iter().rev().collect(), random] {
        let (mut set, mut model) = (RoaringTreemap::new(), BTreeSet::new());
        for round in rounds(3) {
            values.iter().for_each(|&value| assert_eq!(set.insert(value), model.insert(value)));
            set.internal_validate().unwrap();
            assert!(set.iter().rev().eq(model.iter().rev().copied()));
            rng.shuffle(&mut values);
            values[..6000]
                .iter()
                .for_each(|value| assert_eq!(set.remove(*value), model.remove(value)));
            let range = values[0].min(values[1]) * (round % 2)..values[0].max(values[1]);
            assert_eq!(
                set.remove_range(range.clone()),
                model.extract_if(range, |_| true).count() as u64
            );
            set.internal_validate().unwrap();
            for &value in &values[5500..6500] {
                assert_eq!(
                    (set.contains(value), set.next_value(value)),
                    (model.contains(&value), model.range(value..).next().copied())
                );
                assert_eq!(set.prev_value(value), model.range(..=value).next_back().copied());
            }
        }
        let before = set.heap_size();
        set.shrink_to_fit();
        assert!(set.heap_size() <= before && set.iter().eq(model));
        set.retain(|_| false);
        assert_eq!((set.len(), set.heap_size()), (0, 0));
    }
}

#[test]
fn buckets_are_walked_from_both_ends() {
    let set = RoaringTreemap::from_iter((0..5000).map(|key| key << 32));
    let (bytes, rng) = (set.to_bytes(), &mut Rng::with_seed(71));
    for share in [0, 1, 5, 10] {
        let (mut owned, mut view, mut keys) =
            (set.bitmaps(), RoaringTreemapView::new(&bytes).unwrap().bitmaps(), 0..5000);
        for _ in 0..5010 {
            let (a, b, key) = if rng.u8(..10) < share {
                (owned.next(), view.next(), keys.next())
            } else {
                (owned.next_back(), view.next_back(), keys.next_back())
            };
            assert_eq!((a.map(|bucket| bucket.0), b.map(|bucket| bucket.0)), (key, key));
        }
    }
}

#[test]
fn a_later_bucket_replaces_an_earlier_one() {
    let set = RoaringTreemap::from_bitmaps([
        (2, [1].into()),
        (1, [5].into()),
        (2, [7, 8].into()),
        (1, RoaringBitmap::new()),
    ]);
    set.internal_validate().unwrap();
    assert_eq!(set.to_vec(), [2 << 32 | 7, 2 << 32 | 8]);
}

#[test]
fn ranges_over_whole_buckets() {
    let mut set = RoaringTreemap::new();
    assert_eq!(set.insert_range(5..(3 << 32) + 5), 3 << 32);
    assert!(set.contains_range(5..3 << 32) && !set.contains_range(4..3 << 32));
    assert_eq!((set.select(1 << 33), set.rank(1 << 33)), (Some((1 << 33) + 5), (1 << 33) - 4));
    set.flip_range(..=3 << 32);
    assert!(set.iter().eq((0..5).chain((3 << 32) + 1..(3 << 32) + 5)));
    assert_eq!((set.range_cardinality(..), set.remove_range(..), set.heap_size()), (9, 9, 0));
}

/// Identifiers with one, a few and some dozens of values to a bucket, in random order.
fn sparse_identifiers(rng: &mut Rng, count: u64) -> [Vec<u64>; 4] {
    [u64::MAX, count << 31, count << 28, count << 27]
        .map(|limit| Vec::from_iter((0..count).map(|_| rng.u64(..limit))))
}

#[test]
fn sparse_identifiers_are_built_combined_and_walked() {
    let rng = &mut Rng::with_seed(72);
    for pool in sparse_identifiers(rng, 3000) {
        // Values that differ in their lowest bit meet in a container.
        let right = pool[1000..].iter().map(|value| value ^ u64::from(value % 7 == 0));
        let (x, y) =
            (BTreeSet::from_iter(pool[..2000].iter().copied()), BTreeSet::from_iter(right));
        let a = RoaringTreemap::from_sorted_slice(&Vec::from_iter(x.iter().copied())).unwrap();
        let b = RoaringTreemap::from_sorted_iter(y.iter().copied()).unwrap();
        let bytes = b.to_bytes();
        let view = RoaringTreemapView::new(&bytes).unwrap();
        for (set, of_view, model) in [
            (&a & &b, &a & view, &x & &y),
            (&a | &b, &a | view, &x | &y),
            (&a ^ &b, &a ^ view, &x ^ &y),
            (&a - &b, &a - view, &x - &y),
        ] {
            set.internal_validate().unwrap();
            of_view.internal_validate().unwrap();
            assert_eq!(set, of_view);
            assert_eq!(
                set.iter().rev().fold(0, |sum, value| sum * 3 % 1009 + value % 1009),
                model.iter().rev().fold(0, |sum, value| sum * 3 % 1009 + value % 1009)
            );
            let (mut ours, mut theirs) = (set.iter(), model.into_iter());
            while theirs.len() > 0 {
                let (back, skipped) =
                    (rng.u8(..8) == 0, if rng.u8(..8) == 0 { rng.usize(..5) } else { 0 });
                match (back, skipped) {
                    (false, 0) => assert_eq!(ours.next(), theirs.next()),
                    (true, 0) => assert_eq!(ours.next_back(), theirs.next_back()),
                    (false, _) => assert_eq!(ours.nth(skipped), theirs.nth(skipped)),
                    (true, _) => assert_eq!(ours.nth_back(skipped), theirs.nth_back(skipped)),
                }
                assert_eq!(ours.size_hint().0, theirs.len());
            }
            assert_eq!((ours.next(), ours.next_back()), (None, None));
        }
    }
}

#[test]
fn random_inserts_leave_little_spare_room() {
    for values in sparse_identifiers(&mut Rng::with_seed(73), 20_000) {
        let mut set = RoaringTreemap::new();
        values.iter().for_each(|&value| _ = set.insert(value));
        let grown = set.heap_size();
        set.shrink_to_fit();
        assert!(2 * grown <= 3 * set.heap_size(), "{grown} bytes, shrunk to {}", set.heap_size());
    }
}

#[test]
fn lone_values_join_a_stretch_across_buckets() {
    let values =
        [5, (2 << 32) - 1, 2 << 32, 3 << 32 | 9, (5 << 32) - 1, 5 << 32, 5 << 32 | 1, 7 << 32];
    let stretches = [(0, 0), (1, 2), (3, 3), (4, 6), (7, 7)].map(|(a, b)| values[a]..=values[b]);
    let set = RoaringTreemap::from(values);
    let bytes = set.to_bytes();
    let view = RoaringTreemapView::new(&bytes).unwrap();
    let (mut forwards, mut backwards) = ((set.iter(), view.iter()), (set.iter(), view.iter()));
    for (first, last) in stretches.iter().zip(stretches.iter().rev()) {
        assert_eq!(
            [forwards.0.next_range(), forwards.1.next_range()],
            [first; 2].map(|range| Some(range.clone()))
        );
        assert_eq!(
            [backwards.0.next_range_back(), backwards.1.next_range_back()],
            [last; 2].map(|range| Some(range.clone()))
        );
    }
    assert_eq!((forwards.0.next(), backwards.1.next()), (None, None));
}

#[test]
fn sizes_beyond_32_bits_do_not_wrap() {
    // 2^20 bitsets, which are all the same one.
    let block = RoaringBitmap::from_iter((0..65_536).step_by(2));
    let bucket = (0..1024).fold(RoaringBitmap::new(), |all, key| all | block.shifted(key << 16));
    let set = RoaringTreemap::from_bitmaps((0..1024).map(|key| (key, bucket.clone())));
    let least = usize::try_from(1u64 << 33).unwrap_or(usize::MAX - 64);
    assert!(set.serialized_size() >= least && set.heap_size() >= least);
    assert!(set.write_to_slice(&mut [0; 100]).is_err());
    #[cfg(target_pointer_width = "32")]
    assert!(set.try_to_bytes().is_err() && set.try_to_vec().is_err());
}

/// The index narrows its search by how evenly the keys are spread.
#[test]
fn an_index_finds_keys_however_they_are_spread() {
    let spreads: [fn(u32, &mut Rng) -> u32; 7] = [
        |index, _| index,
        |index, _| u32::MAX - index,
        |index, _| 9 + 7 * index,
        |index, _| index * index,
        |index, _| u32::MAX - index * index,
        |index, _| if index % 2 == 0 { index } else { !(index / 2) },
        |_, rng| rng.u32(..),
    ];
    let rng = &mut Rng::with_seed(71);
    for (spread, count) in spreads.into_iter().flat_map(|f| [0, 1, 2, 3, 50, 3000].map(|n| (f, n)))
    {
        let keys = BTreeSet::from_iter((0..count).map(|index| spread(index, rng)));
        let value = |key: u32| u64::from(key) << 32 | u64::from(!key);
        let bytes = RoaringTreemap::from_iter(keys.iter().copied().map(value)).to_bytes();
        let indexed = RoaringTreemapView::new(&bytes).unwrap().indexed();
        for key in keys.iter().chain(&[0, 1 << 31, u32::MAX]) {
            for key in [key.wrapping_sub(1), *key, key.wrapping_add(1)] {
                assert_eq!(indexed.contains(value(key)), keys.contains(&key), "{key} of {count}");
            }
        }
    }
}
