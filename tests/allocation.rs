//! What is allocated, and what happens when it cannot be.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hash::{DefaultHasher, Hash};
use std::hint::black_box;

use common::{run_bytes, shapes, wide_bytes};
use fastrand::Rng;
use uproar::{
    AllocError, FormatErrorKind, MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView,
    RoaringView,
};

/// This thread's use of the allocator.
#[derive(Clone, Copy)]
struct Usage {
    calls: usize,
    live: isize,
    peak: isize,
    /// The calls that are refused, by number.
    refused: (usize, usize),
}

const FRESH: Usage = Usage { calls: 0, live: 0, peak: 0, refused: (0, 0) };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(FRESH) };
}

struct Metered;

/// Counts a request that changes the live bytes by `growth`, and tells whether it may go ahead.
fn admit(growth: isize) -> bool {
    let mut usage = USAGE.get();
    let admitted = !(usage.refused.0..usage.refused.1).contains(&usage.calls);
    usage.calls += 1;
    usage.live += if admitted { growth } else { 0 };
    USAGE.set(Usage { peak: usage.peak.max(usage.live), ..usage });
    admitted
}

// SAFETY: every call goes to `System` unchanged, or reports failure.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !admit(layout.size() as isize) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !admit(size as isize - layout.size() as isize) {
            return std::ptr::null_mut();
        }
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USAGE.set(Usage { live: USAGE.get().live - layout.size() as isize, ..USAGE.get() });
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

/// Runs `work` with some calls refused. Returns its result, its calls, and its peak of new bytes.
fn metered<T>(refused: (usize, usize), work: impl FnOnce() -> T) -> (T, usize, isize) {
    let live = USAGE.get().live;
    USAGE.set(Usage { live, peak: live, refused, calls: 0 });
    let result = work();
    let usage = USAGE.replace(Usage { live: USAGE.get().live, ..FRESH });
    (result, usage.calls, usage.peak - live)
}

/// Fails each allocation of `call` in turn, alone and with all later ones, on a shared and an
/// unshared set. Returns how many failures that made.
fn survives_each_failure<T: PartialEq + std::fmt::Debug>(
    bytes: &[u8],
    call: impl Fn(&mut RoaringBitmap) -> Result<T, AllocError>,
) -> usize {
    let read = || RoaringBitmap::from_bytes(bytes).unwrap().0;
    let (original, mut edited, mut failures) = (read(), read(), 0);
    let expected = call(&mut edited).unwrap();
    for (shared, later) in [(false, 1), (true, 1), (false, usize::MAX), (true, usize::MAX)] {
        for nth in 0usize.. {
            let live = USAGE.get().live;
            let mut set = read();
            let snapshot = shared.then(|| set.clone());
            let (result, calls, _) = metered((nth, nth.saturating_add(later)), || call(&mut set));
            set.internal_validate().unwrap();
            assert_eq!(result.is_err(), calls > nth);
            assert_eq!(&set, if calls > nth { &original } else { &edited });
            assert!(result.as_ref().ok().is_none_or(|result| *result == expected));
            assert!(snapshot.as_ref().is_none_or(|snapshot| *snapshot == original));
            drop((set, snapshot, result));
            assert_eq!(USAGE.get().live, live, "a leak");
            if calls <= nth {
                break;
            }
            failures += 1;
        }
    }
    failures
}

/// Chunks 0 to 2 in one form: inline, on the heap, or at the edge of turning into another.
fn every_form() -> Vec<Vec<u8>> {
    let runs = |count: u32, size: u32| {
        Vec::from_iter((0..count).flat_map(|run| run * (size + 2)..run * (size + 2) + size))
    };
    let spread = |count: u32| Vec::from_iter((0..count).map(|index| 3 * index));
    let lows = [
        vec![],
        spread(1),
        spread(7),
        spread(20),
        spread(4096),
        spread(4097),
        spread(9000),
        runs(1, 5),
        runs(3, 50),
        runs(600, 3),
        runs(2047, 4),
        runs(1, 65_536),
    ];
    let set = |lows: Vec<u32>| {
        common::forms((0..3).flat_map(|key| lows.iter().map(move |low| key << 16 | low)))[1]
            .to_bytes()
    };
    let touching = Vec::from_iter((0..3000).map(|index| (index / 2 * 4 + index % 2, 0)));
    lows.map(set).into_iter().chain([run_bytes(&[(0, &touching), (2, &touching)])]).collect()
}

#[test]
fn edits_survive_each_failure() {
    let mut failures = [0; 7];
    for bytes in &every_form() {
        for value in [0, 1, 3, 6, 60_000, 5 << 16] {
            failures[0] += survives_each_failure(bytes, |set| set.try_insert(value));
            failures[1] += survives_each_failure(bytes, |set| set.try_remove(value));
        }
        for range in
            [1..2, 2..12, 10..9000, 60_000..60_010, 100..70_000, 2..140_000, 70_000..900_000]
        {
            failures[2] += survives_each_failure(bytes, |set| set.try_insert_range(range.clone()));
            failures[3] += survives_each_failure(bytes, |set| set.try_remove_range(range.clone()));
        }
        failures[4] += survives_each_failure(bytes, |set| set.try_clone());
        let mut plain = RoaringBitmap::from_bytes(bytes).unwrap().0;
        plain.remove_run_compression();
        failures[5] += [bytes, &plain.to_bytes()]
            .map(|bytes| survives_each_failure(bytes, |set| set.try_optimize()))
            .iter()
            .sum::<usize>();
        // Adding a value and taking it out again leaves spare room.
        failures[6] += survives_each_failure(bytes, |set| {
            let usage = USAGE.replace(Usage { live: USAGE.get().live, ..FRESH });
            [65_535, 9 << 16]
                .into_iter()
                .for_each(|value| _ = set.insert(value) && set.remove(value));
            USAGE.set(Usage { live: USAGE.get().live, ..usage });
            set.try_shrink_to_fit()
        });
    }
    assert!(failures.iter().all(|&count| count > 20), "{failures:?}");
}

#[test]
fn whole_chunks_are_removed_with_no_memory_left() {
    for bytes in &every_form() {
        for range in [0..1 << 16, 0..2 << 16, 1 << 16..9 << 16] {
            assert_eq!(survives_each_failure(bytes, |set| set.try_remove_range(range.clone())), 0);
        }
    }
}

#[test]
fn operations_survive_each_failure() {
    let (forms, mut failures) = (every_form(), [0; 5]);
    for (round, (bytes, other_bytes)) in
        forms.iter().flat_map(|a| forms.iter().map(move |b| (a, b))).enumerate()
    {
        let view = RoaringView::new(other_bytes).unwrap();
        let other = view.shifted(65_536 + round as i64 % 2);
        failures[0] += survives_each_failure(bytes, |set| set.try_union(&other));
        failures[1] += survives_each_failure(bytes, |set| set.try_intersection(&view));
        failures[2] += survives_each_failure(bytes, |set| set.try_difference(&other));
        failures[3] += survives_each_failure(bytes, |set| set.try_symmetric_difference(&other));
        failures[4] += survives_each_failure(bytes, |set| {
            RoaringBitmap::try_union_many([&*set, &other, &other].into_iter().filter(|_| true))
        });
    }
    assert!(failures.iter().all(|&count| count > 100), "{failures:?}");
}

#[test]
fn reading_survives_each_failure() {
    let small = RoaringBitmap::from([1]).to_bytes();
    for bytes in &every_form()[1..] {
        assert!(
            survives_each_failure(&small, |_| RoaringView::new(bytes).unwrap().try_to_bitmap()) > 0
        );
        let wide = wide_bytes(&Vec::from_iter(
            (0..70).map(|key| (key, if key == 1 { &bytes[..] } else { &small[..] })),
        ));
        let readers: &[&dyn Fn() -> Option<bool>] = &[
            &|| {
                RoaringBitmap::from_bytes(bytes)
                    .err()
                    .map(|error| error.kind() == FormatErrorKind::OutOfMemory)
            },
            &|| {
                RoaringTreemap::from_bytes(&wide)
                    .err()
                    .map(|error| error.kind() == FormatErrorKind::OutOfMemory)
            },
            #[cfg(feature = "std")]
            &|| {
                RoaringTreemap::deserialize_from(&wide[..])
                    .err()
                    .map(|error| error.kind() == std::io::ErrorKind::OutOfMemory)
            },
        ];
        for reader in readers {
            let (live, calls) = (USAGE.get().live, metered((0, 0), reader).1);
            assert!(
                calls > 0
                    && (0..calls).all(|nth| metered((nth, usize::MAX), reader).0 == Some(true))
            );
            assert_eq!(USAGE.get().live, live, "a leak");
        }
    }
}

macro_rules! read_everything {
    ($a:expr, $b:expr, $x:expr) => {{
        let (a, b, x, mut values) = (&$a, &$b, $x, $a.iter());
        black_box((
            a.len(),
            a.min(),
            a.max(),
            a.contains(x),
            a.rank(x),
            a.select(9),
            a.next_value(x),
            a.prev_value(x),
            a.is_full(),
        ));
        black_box((
            a.contains_range(x..),
            a.range_cardinality(..x),
            a.is_subset(b),
            a.is_superset(b),
            a.is_disjoint(b),
            a == b,
        ));
        black_box((
            a.intersection_len(b),
            a.union_len(b),
            a.difference_len(b),
            a.symmetric_difference_len(b),
            a.jaccard_index(b),
        ));
        values.advance_to(x);
        black_box((
            values.next_many(&mut [0; 300]).len(),
            values.next_back(),
            values.nth(999),
            values.len(),
            values.fold(0, |a, b| a ^ b),
        ));
        black_box((a.serialized_size(), a.hash(&mut DefaultHasher::new())));
    }};
}

#[test]
fn reading_never_allocates() {
    let rng = &mut Rng::with_seed(80);
    for _ in 0..30 {
        let (a, b, c, d) =
            (shapes::bitmap(rng), shapes::bitmap(rng), shapes::treemap(rng), shapes::treemap(rng));
        let (bytes, x, y) = (
            [a.to_bytes(), b.to_bytes(), c.to_bytes(), d.to_bytes()],
            shapes::probe(rng),
            shapes::wide_probe(rng),
        );
        let mut buffer = vec![0; bytes[0].len() + bytes[2].len()];
        let ((), calls, _) = metered((0, 0), || {
            let (view, other) = (
                RoaringView::new(&bytes[0]).unwrap(),
                RoaringView::from_trusted(&bytes[1]).unwrap(),
            );
            read_everything!(a, b, x);
            read_everything!(view, other, x);
            read_everything!(view, b, x);
            read_everything!(c, d, y);
            read_everything!(
                RoaringTreemapView::new(&bytes[2]).unwrap(),
                RoaringTreemapView::from_trusted(&bytes[3]).unwrap(),
                y
            );
            black_box((
                a.next_absent(x),
                view.prev_absent(x),
                a.gaps(..).count(),
                view.statistics(),
                a.range(x..).next_range(),
                c.heap_size(),
            ));
            black_box((
                a.write_to_slice(&mut buffer).unwrap(),
                c.write_to_slice(&mut buffer).unwrap(),
                RoaringView::new(&bytes[2]).is_err(),
            ));
            black_box((
                a.copy_to_lsb0_bytes(x, &mut buffer),
                view.contains_many(&[x], &mut [false]),
                RoaringBitmap::new(),
                RoaringTreemap::new(),
            ));
        });
        assert_eq!(calls, 0);
    }
}

#[test]
fn heap_size_is_what_was_allocated() {
    let rng = &mut Rng::with_seed(81);
    for _ in 0..20 {
        let live = USAGE.get().live;
        let (narrow, wide) = (
            shapes::bitmap(rng),
            shapes::treemap(rng) | (0..500).map(|_| rng.u64(..)).collect::<RoaringTreemap>(),
        );
        assert_eq!((narrow.heap_size() + wide.heap_size()) as isize, USAGE.get().live - live);
    }
}

#[test]
fn clones_share_and_assignment_reuses() {
    let [mut a, b] = [2, 3].map(|step| RoaringBitmap::from_iter((0..1 << 20).step_by(step)));
    assert!(metered((0, 0), || a.clone()).2 < 400);
    assert_eq!(metered((0, 0), || (a |= &b, a ^= &b, a -= &b)).1, 0);
    assert_eq!(a.len(), (1 << 19) - (1u64 << 20).div_ceil(6));
}

#[test]
fn claimed_sizes_allocate_nothing_much() {
    let many_containers = [58, 48, 0, 0, 0, 0, 1, 0, 1, 2, 3];
    let many_runs = [59, 48, 0, 0, 1, 0, 0, 255, 255, 255, 255, 0, 0];
    for bytes in [&many_containers[..], &many_runs] {
        let mut wide = wide_bytes(&[(0, bytes)]);
        wide[..4].fill(255);
        let (refused, calls, _) = metered((0, 0), || {
            RoaringBitmap::from_bytes(bytes).is_err() && RoaringTreemap::from_bytes(&wide).is_err()
        });
        assert!(refused && calls == 0);
        #[cfg(feature = "std")]
        {
            let (refused, _, peak) = metered((0, 0), || {
                RoaringBitmap::deserialize_from(bytes).is_err()
                    && RoaringTreemap::deserialize_from(&wide[..]).is_err()
            });
            assert!(refused && peak < 9000, "{peak} bytes");
        }
    }
}

#[test]
fn a_lazy_stream_of_sets_is_not_held_at_once() {
    let sets = (0..5000)
        .map(|index| RoaringBitmap::from_iter((0..1000).map(|step| step * 60 + index % 60)));
    let (union, _, peak) = metered((0, 0), || sets.union());
    assert!(union.len() == 60_000 && peak < 1_000_000, "{peak} bytes");
}
