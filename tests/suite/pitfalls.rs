//! Faults that other Roaring libraries have had, each in every form, width and back end it can take.

use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{assert_round_trips, assert_treemap_round_trips, forms, on_every_backend};

/// Runs `$body` with `$set` bound to each form of the values: owned and viewed, bitmap and treemap.
macro_rules! in_every_guise {
    ($values:expr, |$set:ident| $body:expr) => {
        on_every_backend(|| {
            for bitmap in forms($values) {
                let treemap = RoaringTreemap::from_bitmaps([(0, bitmap.clone())]);
                let (bitmap_bytes, treemap_bytes) = (bitmap.to_bytes(), treemap.to_bytes());
                (|$set: &RoaringBitmap| $body)(&bitmap);
                (|$set: &RoaringTreemap| $body)(&treemap);
                (|$set: RoaringView| $body)(RoaringView::new(&bitmap_bytes).unwrap());
                (|$set: RoaringTreemapView| $body)(
                    RoaringTreemapView::new(&treemap_bytes).unwrap(),
                );
            }
        })
    };
}

fn evens(range: std::ops::Range<u32>) -> RoaringBitmap {
    range.map(|index| 2 * index).collect()
}

fn run(range: std::ops::RangeInclusive<u32>) -> RoaringBitmap {
    let mut set = RoaringBitmap::new();
    set.insert_range(range);
    set
}

#[test]
fn form_at_the_array_limit() {
    on_every_backend(|| {
        for len in [4095, 4096, 4097] {
            let (mut inserted, mut removed, mut cut, mut ranged) =
                (RoaringBitmap::new(), evens(0..5000), evens(0..5000), evens(1..len));
            assert!(
                (0..len).all(|index| inserted.insert(2 * index))
                    && (len..5000).all(|index| removed.remove(2 * index))
            );
            cut.remove_range(2 * len..);
            ranged.insert_range(0..1);
            let (all, tail) = (evens(0..9000), evens(len..9000));
            let results = [
                &evens(0..len + 99) & &(evens(0..len) | evens(9000..9500)),
                &all & &run(0..=2 * len - 1),
                &evens(0..3000) | &evens(1000..len),
                &evens(0..2000) | &evens(2000..len),
                &all ^ &tail,
                &all - &tail,
                &all - &run(2 * len..=60_000),
                evens(0..9000) - tail.clone(),
                [evens(0..3000), evens(9..len), evens(5..900)].union(),
                RoaringBitmap::at_least(2, [&all, &evens(0..len)]),
            ];
            for set in results.iter().chain([&inserted, &removed, &cut, &ranged]) {
                assert_eq!(
                    (set, set.statistics().n_array_containers),
                    (&evens(0..len), u32::from(len <= 4096))
                );
                assert_round_trips(set);
            }
        }
    });
}

#[test]
fn form_after_a_range_removal_or_a_shift() {
    for mut set in forms([262_143]).into_iter().chain(forms(258_047..=262_143)) {
        set.insert_range(258_047..=262_143);
        set.remove_range(262_143..=262_143);
        assert_eq!(set.len(), 4096);
        assert_round_trips(&set);
    }
    let shifted = evens(0..5000).shifted(60_000);
    assert_eq!(shifted, evens(30_000..35_000));
    assert_round_trips(&shifted);
}

#[test]
fn container_count_overflows_16_bits() {
    let mut set = RoaringBitmap::from_iter((0..65_536).map(|key| key << 16));
    assert_round_trips(&set);
    set.insert_range(0..100);
    set.optimize();
    assert_eq!(set.statistics().n_run_containers, 1);
    assert_round_trips(&set);
    assert_treemap_round_trips(&RoaringTreemap::from_bitmaps([(9, set)]));
}

#[test]
fn run_length_overflows_16_bits() {
    in_every_guise!(0..=65_535, |set| {
        assert!(set.iter().next_many(&mut vec![0; 70_000]).iter().copied().eq(0..=65_535));
        assert_eq!((set.select(65_535), set.rank(65_535)), (Some(65_535), 65_536));
    });
}

#[test]
fn zero_in_a_vector_lane() {
    on_every_backend(|| {
        for len in [8, 16, 33, 70] {
            let (with, without) = (evens(0..len), evens(1..len + 1));
            assert_eq!([&with & &without, &without & &with], [evens(1..len), evens(1..len)]);
            assert_eq!(
                [&with | &without, &with ^ &without],
                [evens(0..len + 1), [0, 2 * len].into()]
            );
            assert_eq!([&with - &without, &without - &with], [[0].into(), [2 * len].into()]);
        }
    });
}

#[test]
fn run_at_the_top_of_a_chunk() {
    for top in [65_535, u32::MAX] {
        let mut set = run(top - 5..=top);
        assert!(set.remove_run_compression() && set.iter().eq(top - 5..=top));
        assert_round_trips(&set);
    }
    in_every_guise!(u32::MAX - 5..=u32::MAX, |set| assert_eq!(
        (set.iter().count(), set.iter().rev().count()),
        (6, 6)
    ));
}

#[test]
fn the_whole_universe() {
    let (mut filled, mut flipped) = (RoaringBitmap::new(), RoaringBitmap::new());
    assert_eq!(filled.insert_range(..), 1 << 32);
    flipped.flip_range(..);
    let bytes = filled.to_bytes();
    let view = RoaringView::new(&bytes).unwrap();
    assert!(filled.is_full() && filled == flipped && view.is_full() && view.contains_range(..));
    assert_eq!(
        [
            flipped.len(),
            view.len(),
            view.rank(u32::MAX),
            view.range_cardinality(..),
            view.union_len(&view)
        ],
        [1 << 32; 5]
    );
    assert_eq!(
        (view.select(u32::MAX), view.next_absent(0), view.prev_absent(u32::MAX)),
        (Some(u32::MAX), None, None)
    );
    assert_eq!(
        (filled.iter().next_range(), view.iter().next_range_back()),
        (Some(0..=u32::MAX), Some(0..=u32::MAX))
    );
    assert_eq!(
        (filled.iter().size_hint().1, filled.iter().nth(u32::MAX as usize)),
        (usize::try_from(1u64 << 32).ok(), Some(u32::MAX))
    );
    flipped.remove_biggest(0);
    flipped.remove_smallest(u32::MAX.into());
    assert_eq!((flipped.to_vec(), filled.remove_range(..)), (vec![u32::MAX], 1 << 32));
}

#[test]
fn top_of_the_64_bit_range() {
    let mut set = RoaringTreemap::new();
    assert_eq!(set.insert_range(u64::MAX - 5..=u64::MAX), 6);
    let bytes = set.to_bytes();
    assert!(
        set.contains_range(u64::MAX - 5..=u64::MAX)
            && RoaringTreemapView::new(&bytes).unwrap().contains_range(u64::MAX - 5..)
    );
    assert_eq!(
        (set.rank(u64::MAX), set.next_value(u64::MAX), set.is_full()),
        (6, Some(u64::MAX), false)
    );
    set.flip_range(u64::MAX - 6..);
    assert_eq!(set.to_vec(), [u64::MAX - 6]);
}

#[test]
fn a_missing_middle_chunk_or_bucket() {
    in_every_guise!((0..0x10000).chain(0x20000..0x30000), |set| assert!(
        !set.contains_range(0..=0x11000) && !set.contains_range(0..=0x21000)
    ));
    let set =
        RoaringTreemap::from_bitmaps([(0, RoaringBitmap::full()), (2, RoaringBitmap::full())]);
    assert!(!set.contains_range(0..=1 << 32) && !set.contains_range(0..=2 << 32));
}

#[test]
fn rank_at_a_word_edge() {
    in_every_guise!((1..8194).step_by(2), |set| assert_eq!(
        [set.rank(62), set.rank(63), set.rank(64)],
        [31, 32, 32]
    ));
}

#[test]
fn subset_across_forms() {
    for scale in [1, 1000] {
        for (inner, outer) in
            forms(5 * scale..=10 * scale).iter().flat_map(|a| forms(0..10 * scale).map(|b| (a, b)))
        {
            assert!(
                !inner.is_subset(&outer)
                    && !RoaringView::new(&outer.to_bytes()).unwrap().is_superset(inner)
            );
        }
    }
}

#[test]
fn seek_into_an_absent_chunk() {
    in_every_guise!([27_399_807], |set| assert_eq!(
        (set.prev_value(403_042), set.next_value(30_000_000)),
        (None, None)
    ));
}

#[test]
fn cursors_cross() {
    for len in [400, 0x4000] {
        in_every_guise!(0..=len, |set| {
            let mut values = set.iter();
            values.advance_back_to(100);
            values.advance_to(300);
            assert_eq!((values.len(), values.next(), values.next_back()), (0, None, None));
        });
    }
}

#[test]
fn no_empty_container_is_left_behind() {
    for rest in [65_536, 1 << 32] {
        let (set, zero) = (RoaringTreemap::from([0, rest]), RoaringTreemap::from([0]));
        for result in [
            &set ^ &zero,
            set.clone() ^ &zero,
            set.clone() - &zero,
            [&set, &zero].symmetric_difference(),
        ] {
            assert_eq!((result.min(), &result), (Some(rest), &[rest].into()));
            assert_treemap_round_trips(&result);
        }
    }
}

#[test]
fn order_is_checked_across_buckets() {
    assert!(
        RoaringTreemap::from([1 << 32]).try_push(5).is_err()
            && RoaringTreemap::from([1 << 32]).append([5]).is_err()
    );
    assert!(
        RoaringBitmap::from([1 << 16]).try_push(5).is_err()
            && RoaringBitmap::from([5]).try_push(5).is_err()
    );
}

/// The `targets` benchmark times these. Repeated here, they would take minutes if quadratic.
#[test]
fn interleaved_chunks() {
    let [even, odd] = [0, 1].map(|parity| {
        RoaringBitmap::from_iter((0..32_768).map(|index| (2 * index + parity) << 16))
    });
    for _ in 0..20 {
        let mut set = even.clone();
        set |= &odd;
        assert_eq!(
            (set.len(), (set.clone() - &even).len(), (set.clone() & &odd).len()),
            (65_536, 32_768, 32_768)
        );
        assert_eq!(set.remove_range(..), 65_536);
    }
}

#[test]
fn small_many_way_unions_end_as_arrays() {
    let sets = Vec::from_iter(
        (0..50).map(|set| RoaringBitmap::from_iter((0..600).map(|index| index * 1009 + set * 3))),
    );
    let union = sets.iter().union();
    assert_eq!(union, sets.iter().fold(RoaringBitmap::new(), |all, set| all | set));
    assert_eq!(union.statistics().n_array_containers, union.statistics().n_containers);
    assert_eq!(
        (0..50)
            .map(|set| run(set * 1000..=set * 1000 + 9))
            .union()
            .statistics()
            .n_bitset_containers,
        0
    );
}
