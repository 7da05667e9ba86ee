//! The bytes that we write, and the odd spellings that we accept.

use std::hash::{BuildHasher, RandomState};

use fastrand::Rng;
use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{
    assert_round_trips, assert_treemap_round_trips, on_every_backend, rounds, run_bytes, shapes,
    treemap_bytes,
};

/// Bytes that a release wrote must open in every later one, and be the same on every CPU.
#[test]
fn fixed_bytes() {
    let plain = [
        58, 48, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 2, 1, 0, 0, 24, 0, 0, 0, 28, 0, 0, 0, 1, 0, 0, 1, 4,
        3,
    ];
    let runs = [59, 48, 1, 0, 2, 0, 0, 0, 0, 1, 0, 43, 1, 7, 0, 1, 0, 2, 1, 43, 1];
    let bitset = [&[58, 48, 0, 0, 1, 0, 0, 0, 0, 0, 255, 31, 16, 0, 0, 0][..], &[2; 8192]].concat();
    let mut with_runs = RoaringBitmap::from([7]);
    with_runs.insert_range(0x1_0102..0x1_0102 + 300);
    let cases = [
        (RoaringBitmap::new(), &[58, 48, 0, 0, 0, 0, 0, 0][..]),
        ([1, 256, 0x0102_0304].into(), &plain),
        (with_runs.clone(), &runs),
        ((1..65_536).step_by(8).collect(), &bitset),
    ];
    for (set, bytes) in cases {
        assert_eq!(set.to_bytes(), bytes);
        assert_eq!(RoaringBitmap::from_bytes(bytes), Ok((set, bytes.len())));
    }
    let treemap = [&[1, 0, 0, 0, 0, 0, 0, 0, 4, 3, 2, 1][..], &runs].concat();
    let set = RoaringTreemap::from_bitmaps([(0x0102_0304, with_runs)]);
    assert_eq!(set.to_bytes(), treemap);
    assert_eq!(RoaringTreemap::from_bytes(&treemap), Ok((set, treemap.len())));
}

#[test]
fn roaring_writes_the_same_bytes_and_we_read_them() {
    let rng = &mut Rng::with_seed(40);
    on_every_backend(|| {
        for round in rounds(10) {
            let values = shapes::values(rng);
            let (mut ours, mut theirs) =
                (RoaringBitmap::from_iter(&values), roaring::RoaringBitmap::from_iter(&values));
            if round % 2 == 1 {
                assert_eq!(ours.optimize(), theirs.optimize());
            }
            let mut bytes = Vec::new();
            theirs.serialize_into(&mut bytes).unwrap();
            assert_eq!(ours.to_bytes(), bytes);
            assert_round_trips(&ours);
        }
        assert_treemap_round_trips(&shapes::treemap(rng));
    });
}

#[test]
fn a_short_buffer_is_refused_untouched() {
    let (bitmap, treemap) = (RoaringBitmap::from([1, 1 << 20]), RoaringTreemap::from([1, 1 << 40]));
    let mut buffer = [9; 80];
    assert_eq!(bitmap.write_to_slice(&mut buffer[..27]).unwrap_err().needed(), 28);
    assert_eq!(
        treemap.write_to_slice(&mut buffer[..51]).unwrap_err().to_string(),
        "the set takes 52 bytes, but the buffer has 51"
    );
    assert_eq!(buffer, [9; 80]);
    assert_eq!(
        (bitmap.write_to_slice(&mut buffer), treemap.write_to_slice(&mut buffer[28..])),
        (Ok(28), Ok(52))
    );
    assert_eq!(buffer[..], [bitmap.to_bytes(), treemap.to_bytes()].concat());
    assert_eq!(RoaringBitmap::from_bytes(&buffer), Ok((bitmap, 28)));
}

#[test]
fn touching_runs_are_one_run() {
    let bytes = run_bytes(&[(0, &[(0, 9), (10, 0), (11, 88)]), (1, &[(0, 100), (101, 65_434)])]);
    let expected = crate::common::forms((0..100).chain(65_536..131_072))[1].clone();
    let (hasher, empty, full) = (RandomState::new(), RoaringBitmap::new(), RoaringBitmap::full());
    for view in [RoaringView::new(&bytes).unwrap(), RoaringView::from_trusted(&bytes).unwrap()] {
        assert_eq!(
            (view, hasher.hash_one(view), view.iter().next_range()),
            (view, hasher.hash_one(&expected), Some(0..=99))
        );
        assert_eq!(view, expected);
        let many = [
            [view].union(),
            [view, view, view].symmetric_difference(),
            RoaringBitmap::at_least(2, [view, view]),
        ];
        for copy in [
            view.to_bitmap(),
            view | &empty,
            view & &full,
            full.clone() & view,
            view & view,
            view | view,
            view - &empty,
            view.shifted(0),
        ]
        .into_iter()
        .chain(many)
        {
            copy.internal_validate().unwrap();
            assert_eq!(copy, expected);
        }
    }
    assert_eq!(RoaringBitmap::from_bytes(&bytes).unwrap().0.to_bytes(), expected.to_bytes());
}

#[test]
fn oversized_runs_are_kept_until_edited() {
    for count in [2, 3000, 32_768] {
        let runs = Vec::from_iter((0..count).map(|index: u32| (2 * index as u16, 0)));
        let mut bytes = run_bytes(&[(3, &runs)]);
        bytes[4] = 1;
        let (mut set, _) = RoaringBitmap::from_bytes(&bytes).unwrap();
        assert!(set.iter().eq((0..count).map(|index| (3 << 16) + 2 * index)));
        assert_eq!(set.to_bytes(), bytes);
        assert!(set.clone().optimize() && set.remove(3 << 16));
        assert_eq!(set.statistics().n_run_containers, 0);
        assert_round_trips(&set);
    }
}

#[test]
fn a_run_cookie_without_flags_is_read_but_not_written() {
    let bytes = [59, 48, 0, 0, 0, 0, 0, 0, 0, 5, 0];
    let (set, len) = RoaringBitmap::from_bytes(&bytes).unwrap();
    assert_eq!((set.to_vec(), len, set.to_bytes()[0]), (vec![5], 11, 58));
}

#[test]
fn empty_buckets_are_passed_over() {
    let (empty, one) = (RoaringBitmap::new().to_bytes(), RoaringBitmap::from([9]).to_bytes());
    let bytes = treemap_bytes(&[(0, &empty), (1, &one), (2, &empty), (3, &one), (4, &empty)]);
    let (expected, view) = (
        RoaringTreemap::from([1 << 32 | 9, 3 << 32 | 9]),
        RoaringTreemapView::new(&bytes).unwrap(),
    );
    assert_eq!(RoaringTreemap::from_bytes(&bytes), Ok((expected.clone(), bytes.len())));
    assert_eq!(
        (view.min(), view.max(), view.bitmaps().count(), view.contains(9)),
        (expected.min(), expected.max(), 2, false)
    );
    assert_eq!(
        (view.next_value(2 << 32), view.prev_value(3 << 32)),
        (expected.max(), expected.min())
    );
    let indexed = view.indexed();
    assert!(
        indexed == expected && indexed.max() == expected.max() && indexed.contains(1 << 32 | 9)
    );
    assert_eq!(view, expected);
    assert_treemap_round_trips(&view.to_treemap());
}
