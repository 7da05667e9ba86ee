//! The direct paths of small edits, in both widths, against a `BTreeSet`.

use std::collections::BTreeSet;

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap, RoaringTreemapView};

use crate::common::{Model, rounds, shapes};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    InsertLowest,
    Push,
    InsertRangeOnTop,
    InsertRange,
    Insert,
    Remove,
    RemoveRange,
    RemoveSmallest,
    RemoveBiggest,
    OrFew,
    SubFew,
    XorFew,
    FlipRange,
}

const ACTIONS: [Action; 13] = {
    use Action::*;
    [
        InsertLowest,
        Push,
        InsertRangeOnTop,
        InsertRange,
        Insert,
        Remove,
        RemoveRange,
        RemoveSmallest,
        RemoveBiggest,
        OrFew,
        SubFew,
        XorFew,
        FlipRange,
    ]
};

impl Action {
    fn raises_top(self) -> bool {
        matches!(self, Self::InsertLowest | Self::Push | Self::InsertRangeOnTop)
    }
}

macro_rules! small_edits {
    ($name:ident, $set:ident, $value:ty, $strides:expr) => {
        /// Values rise, fall or come at random, so that spare room at both ends is used up in turn.
        #[test]
        fn $name() {
            let rng = &mut Rng::with_seed(20);
            for (stride, optimizes) in
                $strides.into_iter().flat_map(|stride: $value| [(stride, false), (stride, true)])
            {
                let (mut set, mut model, mut snapshot) =
                    ($set::new(), BTreeSet::<$value>::new(), None);
                let (mut low, mut high): ($value, $value) = (16_000, 16_000);
                for _ in rounds(60) {
                    let (action, longest) =
                        (shapes::pick(&ACTIONS, rng), [3, 40, 500][rng.usize(..3)]);
                    for _ in 0..rng.u32(1..longest) {
                        (low, high) = (
                            low.saturating_sub((action == Action::InsertLowest).into()),
                            high + <$value>::from(action.raises_top()),
                        );
                        let (x, n) =
                            (rng.u64(low as u64..=high as u64) as $value * stride, rng.u8(..6));
                        let range =
                            if action == Action::InsertRangeOnTop { high * stride } else { x };
                        let range = range..range + <$value>::from(n);
                        let few = [x, x + 1, x + stride];
                        match action {
                            Action::InsertLowest => {
                                assert_eq!(set.insert(low * stride), model.insert(low * stride))
                            }
                            Action::Push => assert_eq!(
                                set.try_push(high * stride).is_ok(),
                                model.last() < Some(&(high * stride))
                                    && model.insert(high * stride)
                            ),
                            Action::InsertRangeOnTop | Action::InsertRange => assert_eq!(
                                set.insert_range(range.clone()),
                                range.filter(|&x| model.insert(x)).count() as u64
                            ),
                            Action::Insert => assert_eq!(set.insert(x), model.insert(x)),
                            Action::Remove => assert_eq!(set.remove(x), model.remove(&x)),
                            Action::RemoveRange => assert_eq!(
                                set.remove_range(range.clone()),
                                range.filter(|x| model.remove(x)).count() as u64
                            ),
                            Action::RemoveSmallest => {
                                _ = (
                                    set.remove_smallest((n / 2).into()),
                                    (0..n / 2).for_each(|_| _ = model.pop_first()),
                                )
                            }
                            Action::RemoveBiggest => {
                                _ = (
                                    set.remove_biggest((n / 2).into()),
                                    (0..n / 2).for_each(|_| _ = model.pop_last()),
                                )
                            }
                            Action::OrFew => _ = (set |= $set::from(few), model.extend(few)),
                            Action::SubFew => {
                                _ = (set -= $set::from(few), few.map(|x| model.remove(&x)))
                            }
                            Action::XorFew => {
                                _ = (
                                    set ^= &$set::from(few),
                                    BTreeSet::from(few)
                                        .iter()
                                        .for_each(|&x| _ = model.remove(&x) || model.insert(x)),
                                )
                            }
                            Action::FlipRange => {
                                _ = (
                                    set.flip_range(range.clone()),
                                    range.for_each(|x| _ = model.remove(&x) || model.insert(x)),
                                )
                            }
                        }
                    }
                    assert_eq!(set.internal_validate(), Ok(()), "stride {stride}, {action:?}");
                    assert!(set.iter().eq(model.iter().copied()), "stride {stride}, {action:?}");
                    match rng.u8(..8) {
                        0 if optimizes => _ = set.optimize(),
                        1 => set.shrink_to_fit(),
                        2 => snapshot = Some((set.clone(), set.to_bytes())),
                        _ => assert!(
                            snapshot.as_ref().is_none_or(|(set, bytes)| set.to_bytes() == *bytes)
                        ),
                    }
                }
            }
        }
    };
}

small_edits!(small_edits_of_bitmaps, RoaringBitmap, u32, [1, 2, 7, 300, 20_000, 70_000]);
small_edits!(small_edits_of_treemaps, RoaringTreemap, u64, [1, 7, 70_000, 1 << 30, 1 << 33]);

#[test]
fn ends_are_removed_from_every_form() {
    let rng = &mut Rng::with_seed(21);
    for _ in rounds(60) {
        let mut set = shapes::treemap(rng);
        let values = set.to_vec();
        let mut left = &values[..];
        while !left.is_empty() {
            let count = [1, 1, rng.usize(..5000), rng.usize(..=left.len())][rng.usize(..4)];
            if rng.bool() {
                set.remove_smallest(count as u64);
                left = &left[count.min(left.len())..];
            } else {
                set.remove_biggest(count as u64);
                left = &left[..left.len().saturating_sub(count)];
            }
            assert_eq!(
                (set.len(), set.min(), set.max()),
                (left.len() as u64, left.first().copied(), left.last().copied())
            );
            set.internal_validate().unwrap();
        }
    }
}

#[test]
fn shuffled_values_are_collected() {
    let rng = &mut Rng::with_seed(22);
    for (count, bits) in
        [(100, 64), (700, 20), (9000, 64), (30_000, 16), (60_000, 19), (60_000, 35)]
    {
        let values = Vec::from_iter((0..count).map(|_| rng.u64(..) >> (64 - bits)));
        let (treemap, bitmap) = (
            RoaringTreemap::from_iter(&values),
            RoaringBitmap::from_iter(values.iter().map(|&x| x as u32)),
        );
        assert_eq!((treemap.internal_validate(), bitmap.internal_validate()), (Ok(()), Ok(())));
        assert!(treemap.iter().eq(BTreeSet::from_iter(values.iter().copied())));
        assert!(bitmap.iter().eq(BTreeSet::from_iter(values.iter().map(|&x| x as u32))));
    }
}

#[test]
fn treemaps_are_shifted_masked_and_counted() {
    let rng = &mut Rng::with_seed(23);
    for _ in rounds(25) {
        let sets = [(); 3].map(|()| shapes::treemap(rng));
        let (set, bytes, [a, b, c]) =
            (&sets[0], sets[0].to_bytes(), sets.each_ref().map(Model::from_sorted));
        let distance = i128::from(shapes::treemap_probe(rng));
        for by in [distance, -distance, 1 << 32, -1, 1 << 64, i128::MIN] {
            let shifted = set.shifted(by);
            shifted.internal_validate().unwrap();
            assert_eq!(Model::from_sorted(&shifted), a.shifted_within(by, u64::MAX));
            assert_eq!(RoaringTreemapView::new(&bytes).unwrap().shifted(by), shifted);
        }

        let (first, mut mask) = (
            shapes::treemap_probe(rng).min(u64::MAX - 7),
            vec![0; shapes::reach(rng) as usize / 8 + 1],
        );
        mask.truncate(((u64::MAX - first) / 8).clamp(1, 1 << 20) as usize);
        set.copy_to_lsb0_bytes(first, &mut mask);
        let window = RoaringTreemap::from_lsb0_bytes(first, &mask);
        window.internal_validate().unwrap();
        assert_eq!(
            Model::from_sorted(&window),
            a.within(first, first + (8 * mask.len() as u64 - 1))
        );

        let twice = a
            .combine(&b.combine(&c, |b, c| b | c), |a, b| a & b)
            .combine(&b.combine(&c, |b, c| b & c), |a, b| a | b);
        assert_eq!(Model::from_sorted(RoaringTreemap::at_least(2, &sets)), twice);

        let (statistics, mut plain) = (set.statistics(), set.clone());
        let containers =
            set.bitmaps().map(|(_, bucket)| u64::from(bucket.statistics().n_containers));
        assert_eq!(
            (statistics.n_buckets, statistics.n_containers),
            (set.bitmaps().count() as u64, containers.sum())
        );
        assert_eq!(
            (statistics.cardinality, statistics.min_value, statistics.max_value),
            (set.len(), set.min(), set.max())
        );
        assert_eq!(plain.remove_run_compression(), statistics.n_run_containers > 0);
        assert!(plain == *set && plain.statistics().n_run_containers == 0);
        assert_eq!(
            RoaringTreemap::from_sorted_slice(&set.to_vec()).unwrap().to_bytes(),
            plain.to_bytes()
        );
    }
}

#[test]
fn a_tree_gives_up_its_levels() {
    let mut set = RoaringTreemap::from_iter((0..10_000).map(|key| key << 32));
    set.remove_range(1..);
    assert!(set.to_vec() == [0] && set.heap_size() < 2400, "{} bytes", set.heap_size());
}

#[test]
fn rising_ranges_join_or_follow_the_last_run() {
    let rng = &mut Rng::with_seed(31);
    for longest in [1, 3, 40] {
        let (mut set, mut values, mut end) =
            (RoaringBitmap::from_iter(0..9), Vec::from_iter(0..9), 9);
        set.optimize();
        while end < 140_000 {
            let (snapshot, start) =
                (rng.u8(..20).eq(&0).then(|| set.clone()), end + rng.u32(..30) / 2 * rng.u32(..2));
            end = start + rng.u32(1..=longest);
            assert_eq!(set.insert_range(start..end), u64::from(end - start));
            assert!(snapshot.is_none_or(|snapshot| snapshot.max() == values.last().copied()));
            values.extend(start..end);
        }
        assert_eq!((set.internal_validate(), set.to_vec()), (Ok(()), values));
    }
}
