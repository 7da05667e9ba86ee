//! How much is allocated.

use std::hash::{DefaultHasher, Hash};
use std::hint::black_box;

use fastrand::Rng;
use uproar::{MultiOps, Query, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{forced_form, shapes, treemap_bytes};
use crate::meter::{USAGE, metered};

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
            values.next_many_back(&mut [0; 300]).len(),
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
            shapes::treemap_probe(rng),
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
        let (bitmap, treemap) = (
            shapes::bitmap(rng),
            shapes::treemap(rng) | (0..500).map(|_| rng.u64(..)).collect::<RoaringTreemap>(),
        );
        assert_eq!((bitmap.heap_size() + treemap.heap_size()) as isize, USAGE.get().live - live);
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
        let mut treemap = treemap_bytes(&[(0, bytes)]);
        treemap[..4].fill(255);
        let (refused, calls, _) = metered((0, 0), || {
            RoaringBitmap::from_bytes(bytes).is_err()
                && RoaringTreemap::from_bytes(&treemap).is_err()
        });
        assert!(refused && calls == 0);
        #[cfg(feature = "std")]
        {
            let (refused, _, peak) = metered((0, 0), || {
                RoaringBitmap::deserialize_from(bytes).is_err()
                    && RoaringTreemap::deserialize_from(&treemap[..]).is_err()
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
    let limit = if forced_form() == Some("sparse") { 4_000_000 } else { 1_000_000 };
    assert!(union.len() == 60_000 && peak < limit, "{peak} bytes");
}

#[test]
fn a_query_takes_memory_for_its_expression_only() {
    let sets = [2, 3, 5, 70].map(|step| RoaringBitmap::from_iter((0..40 << 16).step_by(step)));
    let query = Query::any(&sets[..2]) - (Query::from(&sets[2]) ^ &sets[3]);
    let ((len, listed), _, peak) = metered((0, 0), || (query.len(), query.iter().count()));
    assert!(len == listed as u64 && len > 1_000_000 && peak < 40_000, "{peak} bytes");
    assert_eq!(metered((0, 0), || query.contains(6)), (true, 0, 0));
}

#[test]
fn a_long_list_of_sparse_sets_is_not_read_all_at_once() {
    let set =
        |low: u32| RoaringBitmap::from_iter((0..2000u32).map(|key| (1 << 30) + (key << 16) + low));
    let mut sets = Vec::from_iter((1..=100).map(set));
    // The gaps between these values invite reading ever further ahead.
    sets.push(RoaringBitmap::from_iter((16..30).map(|bit| 1 << bit)));
    let (count, _, peak) = metered((0, 0), || Query::any(&sets).iter().count());
    assert!(count == 200_014 && peak < 150_000, "{count} values, {peak} bytes");
}

#[test]
fn a_threshold_has_no_cliff() {
    let mut set = RoaringBitmap::new();
    set.insert_range(0..60_000);
    for count in [2, 128, 129, 3000] {
        assert_eq!(RoaringBitmap::at_least(2, vec![&set; count]).heap_size(), 0);
    }
}

#[cfg(feature = "interop")]
#[test]
fn other_systems_claims_allocate_nothing_much() {
    use uproar::interop::{doris, java};
    let tree = crate::common::radix_tree::bytes(&[(0, 0)], &[]);
    let slots = [&tree[..27], &[255, 255, 255, 255, 0xFE, 255, 255, 255, 255]].concat();
    let (refused, _, peak) = metered((0, 0), || {
        doris::read(&[10, 255, 255, 255, 255, 1]).is_err()
            && doris::read(&[4, 255, 255, 255, 255, 15, 1]).is_err()
            && doris::read(&[12, 1, 255, 255, 255, 255, 1]).is_err()
            && java::read_art(&[1, 255, 255, 255, 255, 0, 0, 0, 0, 3, 0, 1, 0]).is_err()
            && java::read_art(&slots).is_err()
    });
    assert!(refused && peak < 200, "{peak} bytes");

    let set = shapes::treemap(&mut Rng::with_seed(83));
    let (tree, value) = (crate::common::radix_tree::of(&set), doris::write(&set).unwrap());
    for read in [&(|| java::read_art(&tree)) as &dyn Fn() -> _, &|| doris::read(&value)] {
        let calls = metered((0, 0), read).1;
        // Giving back spare room may fail unnoticed.
        let is_out_of_memory = |nth| match metered((nth, usize::MAX), read).0 {
            Ok((copy, _)) => copy == set && nth + 1 == calls,
            Err(error) => error.kind() == uproar::FormatErrorKind::OutOfMemory,
        };
        assert!(calls > 1 && (0..calls).all(is_out_of_memory));
    }
}

#[test]
fn building_a_small_query_allocates_nothing() {
    let (sets, column) = ([1, 2, 3, 4].map(|value| RoaringBitmap::from([value])), [1u8, 2]);
    let three = || black_box((Query::any(&sets[..2]) - &sets[2]).contains(1));
    assert_eq!(metered((0, 0), three).1, 0);
    let eight = || (Query::any(&sets) & &sets[0] & Query::matching(&column, 2..)) - &sets[3];
    assert_eq!(metered((0, 0), || black_box(eight().contains(1))).1 == 0, cfg!(feature = "std"));
}

#[test]
fn a_subset_shares_whole_containers() {
    let set = RoaringBitmap::from_iter((0..50 << 16).step_by(2));
    let (subset, _, peak) = metered((0, 0), || set.subset(70_000..3_000_000));
    assert!(subset.len() == 1_465_000 && peak < 30_000, "{peak}");
}

/// Without `std`, the form depends on the `opt-level`.
#[cfg(feature = "std")]
#[test]
fn scattered_values_take_little_more_than_their_own_bytes() {
    let rng = &mut Rng::with_seed(84);
    let (few, many) = (
        RoaringBitmap::from([1, 1 << 20, 1 << 30]),
        RoaringBitmap::from_iter((0..3000).map(|_| rng.u32(..))),
    );
    let hashes = RoaringTreemap::from_iter((0..3000).map(|_| rng.u64(..)));
    let is_small =
        [few.heap_size() == 0, many.heap_size() < 4 * 3010, hashes.heap_size() < 10 * 3000];
    assert_eq!(is_small, [forced_form() != Some("chunked"); 3]);
}
