//! Every read-only method and iterator of all four set types, against a sorted vector.

use std::collections::VecDeque;

use fastrand::Rng;
use uproar::{RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{Context, Model, on_every_backend, rounds, shapes};

macro_rules! check_points {
    ($set:expr, $values:expr, $rng:expr, $probe:expr) => {{
        let (set, values, rng) = (&$set, &$values[..], &mut *$rng);
        assert_eq!(
            (set.len(), set.is_empty(), set.is_full()),
            (values.len() as u64, values.is_empty(), false)
        );
        assert_eq!((set.min(), set.max()), (values.first().copied(), values.last().copied()));
        assert_eq!((set.to_vec(), set.select(values.len() as _)), (values.to_vec(), None));
        for _ in rounds(60) {
            let member = rng.usize(..=values.len());
            let x =
                values.get(member).copied().filter(|_| rng.bool()).unwrap_or_else(|| $probe(rng));
            let (below, rank) =
                (values.partition_point(|&v| v < x), values.partition_point(|&v| v <= x));
            assert_eq!((set.contains(x), set.rank(x)), (rank > below, rank as u64));
            assert_eq!(
                (set.next_value(x), set.prev_value(x)),
                (values.get(below).copied(), values[..rank].last().copied())
            );
            assert_eq!(set.select(member as _), values.get(member).copied());

            let y = if rng.bool() {
                $probe(rng)
            } else {
                x.saturating_add(crate::common::shapes::reach(rng).into())
            };
            let inside = values.partition_point(|&v| v <= y).saturating_sub(below) as u64;
            assert_eq!(set.range_cardinality(x..=y), inside);
            assert_eq!(set.contains_range(x..=y), x > y || inside > u64::from(y - x));
        }
    }};
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Next,
    NextBack,
    Nth,
    NthBack,
    AdvanceTo,
    AdvanceBackTo,
    NextMany,
    SizeHint,
    Extra,
}

/// One that is listed twice is picked twice as often.
pub const STEPS: [Step; 10] = {
    use Step::*;
    [Next, NextBack, Nth, NthBack, AdvanceTo, AdvanceBackTo, NextMany, SizeHint, Extra, Extra]
};

/// Applies random steps to an iterator and a queue. `$extra` is one more kind of step.
macro_rules! check_iterator {
    ($iter:expr, $values:expr, $rng:expr, |$it:ident, $queue:ident| $extra:expr) => {{
        let (mut $it, mut $queue, rng) =
            ($iter, VecDeque::from_iter($values.iter().copied()), &mut *$rng);
        for _ in rounds(80) {
            let longest = [3, 40, 300, 1 + $queue.len() / 3][rng.usize(..4)];
            let n = rng.usize(..longest);
            let near = |index: Option<usize>| index.and_then(|index| $queue.get(index)).copied();
            let step = shapes::pick(&STEPS, rng);
            let _context = Context(|| format!("{step:?} by {n} on {}", stringify!($iter)));
            match step {
                Step::Next => {
                    (0..n.min(300)).for_each(|_| assert_eq!($it.next(), $queue.pop_front()))
                }
                Step::NextBack => {
                    (0..n.min(300)).for_each(|_| assert_eq!($it.next_back(), $queue.pop_back()))
                }
                Step::Nth => {
                    $queue.drain(..n.min($queue.len()));
                    assert_eq!($it.nth(n), $queue.pop_front());
                }
                Step::NthBack => {
                    $queue.truncate($queue.len().saturating_sub(n));
                    assert_eq!($it.nth_back(n), $queue.pop_back());
                }
                Step::AdvanceTo => {
                    let target = near(Some(n))
                        .or($queue.back().copied())
                        .unwrap_or(9)
                        .saturating_add(rng.u8(..3).into())
                        .saturating_sub(1);
                    $it.advance_to(target);
                    $queue.drain(..$queue.partition_point(|&v| v < target));
                }
                Step::AdvanceBackTo => {
                    let target = near(Some($queue.len().saturating_sub(n + 1)))
                        .unwrap_or(9)
                        .saturating_add(1)
                        .saturating_sub(rng.u8(..3).into());
                    $it.advance_back_to(target);
                    $queue.truncate($queue.partition_point(|&v| v <= target));
                }
                Step::NextMany => {
                    let mut batch = vec![77; n];
                    let back = rng.bool();
                    let pop = |_| if back { $queue.pop_back() } else { $queue.pop_front() };
                    let expected = Vec::from_iter((0..n).map_while(pop));
                    let found = if back {
                        $it.next_many_back(&mut batch)
                    } else {
                        $it.next_many(&mut batch)
                    };
                    assert_eq!(found, expected);
                    assert!(
                        batch[expected.len()..].iter().all(|&v| v == 77),
                        "wrote past the values"
                    );
                }
                Step::SizeHint => assert_eq!($it.size_hint(), ($queue.len(), Some($queue.len()))),
                Step::Extra => $extra,
            }
        }
        assert_eq!(
            ($it.clone().count(), $it.clone().last()),
            ($queue.len(), $queue.back().copied())
        );
        assert!($it.clone().rev().eq($queue.iter().rev().copied()));
        let mut falling = $queue.iter().rev();
        $it.clone().rfold((), |(), v| assert_eq!(Some(&v), falling.next()));
        assert_eq!(falling.next(), None);
        assert_eq!(
            $it.fold(Vec::new(), |mut all, v| {
                all.push(v);
                all
            }),
            Vec::from($queue)
        );
    }};
}

pub fn take_stretch<V: Copy + Ord + Into<u64>>(
    queue: &mut VecDeque<V>,
    from_back: bool,
) -> Option<std::ops::RangeInclusive<V>> {
    let first = if from_back { queue.pop_back() } else { queue.pop_front() }?;
    let mut last = first;
    while let Some(next) = if from_back {
        queue.pop_back_if(|v| (*v).into() == last.into() - 1)
    } else {
        queue.pop_front_if(|v| (*v).into() == last.into() + 1)
    } {
        last = next;
    }
    Some(first.min(last)..=first.max(last))
}

macro_rules! check_stretches {
    ($iter:expr, $values:expr, $rng:expr) => {
        check_iterator!($iter, $values, $rng, |iter, queue| {
            // Stretches come in batches only once a few have been taken in a row.
            let (from_back, count) = (queue.len() % 2 == 1, [1, 4, 150][queue.len() / 2 % 3]);
            for _ in 0..count {
                let found = if from_back { iter.next_range_back() } else { iter.next_range() };
                assert_eq!(found, take_stretch(&mut queue, from_back));
            }
        })
    };
}

macro_rules! check_set {
    ($set:expr, $values:expr, $rng:expr) => {
        check_set!($set, $values, $rng, u32, shapes::probe)
    };
    ($set:expr, $values:expr, $rng:expr, $value:ty, $probe:path) => {{
        check_points!($set, $values, $rng, $probe);
        check_stretches!($set.iter(), $values, $rng);
        let absent = Model::range(0, <$value>::MAX.into())
            .combine(&Model::from_sorted($values.iter().copied()), |a, b| a && !b);
        let stretches = Vec::from_iter(
            Model::from_sorted($values.iter().copied())
                .ranges()
                .map(|(a, b)| a as $value..=b as $value),
        );
        let (mut forwards, mut backwards) = ($set.iter(), $set.iter());
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| forwards.next_range())), stretches);
        assert!(std::iter::from_fn(|| backwards.next_range_back()).eq(stretches.into_iter().rev()));
        for round in rounds(6) {
            let first = $probe($rng);
            let last = first.saturating_add(shapes::reach($rng).into());
            let gaps = Vec::from_iter(
                absent
                    .within(first.into(), last.into())
                    .ranges()
                    .map(|(a, b)| a as $value..=b as $value),
            );
            assert_eq!(Vec::from_iter($set.gaps(first..=last)), gaps);
            assert!($set.gaps(first..=last).rev().eq(gaps.into_iter().rev()));
            assert_eq!(
                $set.next_absent(first).map(u64::from),
                absent.within(first.into(), u64::MAX).values().next()
            );
            assert_eq!(
                $set.prev_absent(first).map(u64::from),
                absent.within(0, first.into()).values().next_back()
            );

            let inside = &$values
                [$values.partition_point(|&v| v < first)..$values.partition_point(|&v| v <= last)];
            if round < 2 {
                check_stretches!($set.range(first..=last), inside, $rng);
            }
            let mut bytes = vec![0xAA; (last - first) as usize / 8 + 1];
            let mut expected = vec![0; bytes.len()];
            for bit in $values
                .iter()
                .filter_map(|v| v.checked_sub(first))
                .map_while(|bit| usize::try_from(bit).ok())
                .take_while(|bit| bit / 8 < bytes.len())
            {
                expected[bit / 8] |= 1 << (bit % 8);
            }
            $set.copy_to_lsb0_bytes(first, &mut bytes);
            assert_eq!(bytes, expected);
        }
        let mut probes = Vec::from_iter((0..200).map(|_| $probe($rng)));
        probes[..100].sort_unstable();
        let mut found = [false; 200];
        $set.contains_many(&probes, &mut found);
        assert!(
            probes.iter().zip(found).all(|(v, found)| found == $values.binary_search(v).is_ok())
        );
    }};
}

#[test]
fn sets_and_views_of_u32() {
    let rng = &mut Rng::with_seed(10);
    on_every_backend(|| {
        for round in rounds(25) {
            let values = shapes::values(rng);
            let set =
                crate::common::forms(values.iter().copied())[usize::from(round % 4 > 0)].clone();
            check_set!(set, values, rng);

            let padded = [vec![0; round % 8], set.to_bytes()].concat();
            let view = if round % 2 == 0 { RoaringView::new } else { RoaringView::from_trusted }(
                &padded[round % 8..],
            )
            .unwrap();
            check_set!(view, values, rng);
            assert_eq!(view.statistics(), set.statistics());
            check_stretches!(set.clone().into_iter(), values, rng);
        }
    });
}

#[test]
fn views_hide_the_seams_of_touching_runs() {
    let runs: &[(u16, u16)] =
        &[(0, 4), (5, 0), (6, 57), (100, 0), (101, 200), (65000, 534), (65535, 0)];
    let bytes = crate::common::run_bytes(&[(0, runs), (1, runs), (0xFFFF, runs)]);
    let values =
        Vec::from_iter([0, 1 << 16, 0xFFFF << 16].into_iter().flat_map(|high| {
            (0..64).chain(100..302).chain(65000..65536).map(move |low| high | low)
        }));
    let (view, rng) = (RoaringView::new(&bytes).unwrap(), &mut Rng::with_seed(11));
    for _ in rounds(30) {
        check_set!(view, values, rng);
    }
}

#[test]
fn sets_and_views_of_u64() {
    let rng = &mut Rng::with_seed(12);
    on_every_backend(|| {
        for round in rounds(15) {
            let mut set = shapes::treemap(rng);
            set.extend((0..[0, 5, 600][round % 3]).map(|_| rng.u64(..)));
            let values = Vec::from_iter(set.bitmaps().flat_map(|(key, lows)| {
                lows.iter().map(move |low| u64::from(key) << 32 | u64::from(low))
            }));
            let padded = [vec![0; round % 8], set.to_bytes()].concat();
            let view = if round % 2 == 0 {
                RoaringTreemapView::new
            } else {
                RoaringTreemapView::from_trusted
            }(&padded[round % 8..])
            .unwrap();
            check_set!(set, values, rng, u64, shapes::treemap_probe);
            check_set!(view, values, rng, u64, shapes::treemap_probe);
            let indexed = view.indexed();
            check_set!(indexed, values, rng, u64, shapes::treemap_probe);
            check_stretches!(set.clone().into_iter(), values, rng);
            assert_eq!([view.statistics(), indexed.statistics()], [set.statistics(); 2]);
            assert!(indexed == set && indexed.view() == set && indexed.is_subset(&view));
        }
    });
}

/// Shapes that the generated chunks lack: many tiny chunks, and stretches across their borders.
#[test]
fn sparse_sets_and_stretches_across_borders() {
    let rng = &mut Rng::with_seed(13);
    for round in rounds(12) {
        let mut set = uproar::RoaringTreemap::new();
        for _ in rounds(300) {
            let border = rng.u64(..4) << 32 | rng.u64(..400) << 16;
            let (first, size) = (border.saturating_sub(rng.u64(..4 << (round % 3))), rng.u64(1..9));
            set.extend(first..first + size);
        }
        set.extend((1..4).flat_map(|key| (key << 32) - 5000 * round..(key << 32) + 3));
        set.extend(u64::MAX - 9..=u64::MAX);
        if round % 2 == 0 {
            set.optimize();
        }
        let lows = |(key, lows): (u32, &uproar::RoaringBitmap)| {
            lows.to_vec().into_iter().map(move |low| u64::from(key) << 32 | u64::from(low))
        };
        let values = Vec::from_iter(set.bitmaps().flat_map(lows));
        check_set!(set, values, rng, u64, shapes::treemap_probe);
        let first = set.bitmaps().next().unwrap().1;
        let values = first.to_vec();
        check_set!(first, values, rng);
    }
}

/// A slot keeps what was removed from it, and its values are compared as lanes of one number.
#[test]
fn short_arrays_at_the_edges_of_their_lanes() {
    const LOWS: [u32; 8] = [0, 1, 0x7FFF, 0x8000, 0x8001, 0xFF00, 0xFFFE, 0xFFFF];
    for chosen in 1..255 {
        let all = Vec::from_iter((0..8).filter(|bit| chosen >> bit & 1 == 1).map(|bit| LOWS[bit]));
        let mut set = uproar::RoaringBitmap::from_iter(&all);
        for values in (1..=all.len()).rev().map(|len| &all[..len]) {
            let count = |first, last| {
                values.iter().filter(|&&value| (first..=last).contains(&value)).count() as u64
            };
            for first in LOWS {
                assert_eq!(set.contains(first), values.contains(&first));
                assert_eq!(set.rank(first), count(0, first));
                for last in LOWS {
                    assert_eq!(set.range_cardinality(first..=last), count(first, last));
                }
            }
            set.remove_biggest(1);
        }
    }
}

/// Buckets of a few values are decoded several at a time, and handed back when an iterator turns or seeks.
#[test]
fn iterators_over_many_small_buckets() {
    let rng = &mut Rng::with_seed(14);
    for round in rounds(40) {
        let (mut set, most) = (RoaringTreemap::new(), [1, 3, 12, 80][round % 4]);
        let mut keys = Vec::from_iter((0..[40, 300, 5000][round % 3]).map(|_| rng.u32(..)));
        keys.extend([0, u32::MAX]);
        if round % 5 < 3 {
            keys.sort_unstable();
        }
        for high in keys.into_iter().map(|key| u64::from(key) << 32) {
            // Alone in their chunks, sharing a few, or a run.
            match rng.u8(..if round < 8 { 1 } else { 20 }) {
                0..15 => set.extend((0..rng.u8(1..=most)).map(|_| high | rng.u64(..1 << 32))),
                15..19 => set.extend((0..rng.u8(1..=most)).map(|_| high | rng.u64(..1 << 17))),
                _ => _ = set.insert_range(high + 0xFFFF_FFF0..=high + 0xFFFF_FFFF),
            }
        }
        let values = Vec::from_iter(set.bitmaps().flat_map(|(key, lows)| {
            lows.iter().map(move |low| u64::from(key) << 32 | u64::from(low))
        }));
        assert_eq!(set.to_vec(), values);
        check_stretches!(set.iter(), values, rng);
        let first = rng.usize(..values.len());
        let inside = &values[first..=rng.usize(first..values.len())];
        check_stretches!(set.range(inside[0]..=inside[inside.len() - 1]), inside, rng);
    }
}
