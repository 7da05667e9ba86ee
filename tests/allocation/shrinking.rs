//! A set's heap follows what it holds now, not what it once held.

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap};

use crate::meter::metered;

/// What a set may hold beyond four times the heap of a fresh one.
const SLACK: usize = 256;

macro_rules! assert_follows {
    ($set:expr, $has_had_runs:expr, $context:expr) => {{
        let (set, mut fresh) = (&$set, $set.clone());
        fresh.clear();
        fresh.extend(set);
        fresh.shrink_to_fit();
        assert_eq!(set.internal_validate(), Ok(()), "{}", $context);
        // Runs keep a set chunked, and for a while after they have gone. The fresh set has none.
        let slots = if $has_had_runs { 18 * set.statistics().n_containers as usize } else { 0 };
        let (held, needed) = (set.heap_size(), fresh.heap_size().max(slots));
        assert!(held <= 4 * needed + SLACK, "{}: {held} bytes for {needed}", $context);
    }};
}

#[test]
fn identifiers_that_pass_through_leave_nothing_behind() {
    let id = |index: u64| (index << 40) + index;
    let mut set = RoaringTreemap::new();
    for index in 0..500_000 {
        set.insert(id(index));
        if let Some(old) = index.checked_sub(1000).filter(|old| old % 100 > 0) {
            assert!(set.remove(id(old)));
        }
    }
    assert_eq!(set.len(), 5990);
    assert_follows!(set, false, "a window of identifiers");
}

#[derive(Clone, Copy, Debug)]
enum Cut {
    Singly,
    Ranges,
    Retain,
    Subtract,
    Intersect,
    Xor,
    Smallest,
    Biggest,
}

const CUTS: [Cut; 8] = [
    Cut::Singly,
    Cut::Ranges,
    Cut::Retain,
    Cut::Subtract,
    Cut::Intersect,
    Cut::Xor,
    Cut::Smallest,
    Cut::Biggest,
];

/// Grows a set in some shape and thins it out in some way, again and again.
macro_rules! churn {
    ($name:ident, $set:ident, $value:ty) => {
        #[test]
        fn $name() {
            let rng = &mut Rng::with_seed(82);
            for round in 0..48 {
                let (mut set, mut has_had_runs) = ($set::new(), false);
                for _ in 0..3 {
                    // So many values to a chunk, with so many chunks in a row, and then a gap.
                    let (per_chunk, in_a_row) =
                        ([1, 2, 9, 40, 700, 5000][rng.usize(..6)], [1, 2, 5][rng.usize(..3)]);
                    let (gap, stretch) = (<$value>::BITS / 2 + 3, [1, 1, 5][rng.usize(..3)]);
                    has_had_runs |= stretch > 1;
                    for index in 0..(6000 / per_chunk).clamp(4, 5000) as $value {
                        let high = (index / in_a_row) << gap | (index % in_a_row) << 16;
                        for _ in 0..per_chunk / stretch as usize + 1 {
                            let first = high | <$value>::from(rng.u16(..60_000));
                            set.insert_range(first..first + stretch);
                        }
                    }
                    assert_follows!(set, has_had_runs, format!("round {round}, grown"));
                    for _ in 0..3 {
                        let cut = CUTS[rng.usize(..CUTS.len())];
                        let (values, one_in) = (set.to_vec(), [2, 3, 10, 100][rng.usize(..4)]);
                        // Values go one by one, or by whole chunks.
                        let unit = [0, 16][rng.usize(..2)];
                        let is_kept = |value: $value| {
                            Rng::with_seed((value >> unit).into()).u8(..one_in) == 0
                        };
                        let mut doomed = values.clone();
                        doomed.retain(|&value| !is_kept(value));
                        let snapshot = rng.bool().then(|| set.clone());
                        match cut {
                            Cut::Singly => {
                                rng.shuffle(&mut doomed);
                                doomed.iter().for_each(|&value| assert!(set.remove(value)));
                            }
                            Cut::Ranges => {
                                for part in values
                                    .split(|&value| is_kept(value))
                                    .filter(|part| !part.is_empty())
                                {
                                    set.remove_range(part[0]..=part[part.len() - 1]);
                                }
                            }
                            Cut::Retain => set.retain(is_kept),
                            Cut::Subtract => set -= &$set::from_iter(&doomed),
                            Cut::Intersect => {
                                set &= &values
                                    .iter()
                                    .filter(|&&value| is_kept(value))
                                    .collect::<$set>()
                            }
                            Cut::Xor => set ^= &$set::from_iter(&doomed),
                            Cut::Smallest => doomed
                                .chunks(7)
                                .for_each(|part| set.remove_smallest(part.len() as u64)),
                            Cut::Biggest => set.remove_biggest(doomed.len() as u64),
                        }
                        drop(snapshot);
                        assert_eq!(set.len() as usize, values.len() - doomed.len());
                        assert!(
                            matches!(cut, Cut::Smallest | Cut::Biggest) || set.iter().all(is_kept)
                        );
                        assert_follows!(set, has_had_runs, format!("round {round}, {cut:?}"));
                    }
                }
            }
        }
    };
}

churn!(bitmaps_give_memory_back, RoaringBitmap, u32);
churn!(treemaps_give_memory_back, RoaringTreemap, u64);

/// Each bucket once had two containers of many values, and now has one of a few.
#[test]
fn waste_at_every_level_does_not_add_up() {
    for left in 1..=8 {
        let bucket = |key: u64| {
            (0..20).flat_map(move |low| [key << 32 | (3 * low), key << 32 | 1 << 16 | low])
        };
        let mut set = RoaringTreemap::from_iter((0..640).flat_map(bucket));
        for key in 0..640 {
            bucket(key)
                .filter(|&value| value as u32 >= 3 * left)
                .for_each(|value| _ = set.remove(value));
        }
        for step in 0..630 {
            let key = step * 67 % 640;
            set.remove_range(key << 32..(key + 1) << 32);
            if step % 20 == 0 {
                assert_follows!(set, false, format!("{left} values to a bucket, step {step}"));
            }
        }
    }
}

#[test]
fn a_value_that_comes_and_goes_does_not_move_memory() {
    // In one container, in a container each, and in a bucket each.
    for shift in [1, 16, 32] {
        for (len, is_falling) in (0..200u64).flat_map(|len| [(len, false), (len, true)]) {
            let mut set = RoaringTreemap::new();
            (0..if is_falling { 200 } else { len })
                .for_each(|index| _ = set.insert((2 * index) << shift));
            (len..200).for_each(|index| _ = set.remove((2 * index) << shift));
            for value in [(2 * len) << shift, (len | 1) << shift] {
                let mut toggle = || assert!(set.insert(value) && set.remove(value));
                (0..3).for_each(|_| toggle());
                assert_eq!(
                    metered((0, 0), || (0..4).for_each(|_| toggle())).1,
                    0,
                    "{len} << {shift}"
                );
            }
        }
    }
}

#[test]
fn shrinking_is_amortized_and_never_fails() {
    for (shift, most_calls) in [(4, 30), (16, 30), (32, 1000)] {
        let values = Vec::from_iter((0..4000u64).map(|index| (index * 1237 % 4000) << shift));
        for refused in [(0, 0), (0, usize::MAX)] {
            let mut set = RoaringTreemap::from_iter(&values);
            let remove = |&value: &u64| set.try_remove(value) == Ok(true);
            let (all_went, calls, _) = metered(refused, || values[..3990].iter().all(remove));
            assert!(all_went && set.iter().eq(RoaringTreemap::from_iter(&values[3990..])));
            assert_eq!(set.internal_validate(), Ok(()));
            assert!(calls > 0 && (refused.1 > 0 || calls <= most_calls), "{calls} calls");
        }
    }
}

#[test]
fn an_edit_and_its_undoing_do_not_convert_to_and_fro() {
    for len in [31, 32, 1023, 1024, 5000] {
        let mut set = RoaringBitmap::from_iter((0..len).map(|key| key << 16));
        let mut toggle = || {
            assert_eq!((set.insert_range(10..20), set.remove_range(10..20)), (10, 10));
            (0..2).for_each(|_| set.flip_range(30..40));
        };
        toggle();
        // A conversion would take at least four bytes for each value.
        assert!(metered((0, 0), || (0..3).for_each(|_| toggle())).2 < 100, "{len} values");
    }
}

#[test]
fn a_sparse_queue_seldom_moves() {
    let mut set = RoaringBitmap::from_iter((0..20_000).map(|key| key << 16));
    let pass = |key: u32| assert!(set.insert(key << 16) && set.remove((key - 20_000) << 16));
    assert!(metered((0, 0), || (20_000..60_000).for_each(pass)).1 < 40);
}
