//! Bulk construction, shifting, filtering and memory.

use fastrand::Rng;
use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringView};

use crate::common::{Model, assert_round_trips, on_every_backend, rounds, shapes};

#[test]
fn unsorted_input_names_the_first_bad_index_and_keeps_the_rest() {
    let values = Vec::from_iter((0..10_000).map(|index| index * 9));
    for bad in [1, 7, 8, 512, 4096, 4097, 7282, 9999] {
        for replacement in [values[bad - 1], 0] {
            let mut input = values.clone();
            input[bad] = replacement;
            assert_eq!(
                RoaringBitmap::from_sorted_slice(&input).unwrap_err().valid_until(),
                bad as u64
            );
            let (mut set, mut rest) = (RoaringBitmap::new(), input.iter().copied());
            assert_eq!(set.append(&mut rest).unwrap_err().valid_until(), bad as u64);
            assert_eq!(
                (set.to_vec(), rest.len()),
                (values[..bad].to_vec(), values.len() - bad - 1)
            );
            let treemap = input.iter().map(|&value| u64::from(value) << 20);
            assert_eq!(
                RoaringTreemap::from_sorted_iter(treemap).unwrap_err().valid_until(),
                bad as u64
            );
        }
    }
    assert_eq!(RoaringBitmap::from([u32::MAX]).append([u32::MAX]).unwrap_err().valid_until(), 0);
    assert_eq!(RoaringTreemap::from([u64::MAX]).append([0]).unwrap_err().valid_until(), 0);
}

#[test]
fn any_order_gives_the_same_set() {
    let rng = &mut Rng::with_seed(30);
    for _ in rounds(20) {
        let values = shapes::values(rng);
        let expected = RoaringBitmap::from_sorted_slice(&values).unwrap();
        assert_eq!(
            (expected.to_vec(), expected.statistics().n_run_containers),
            (values.clone(), 0)
        );
        let mut pieces =
            Vec::from_iter(values.chunks(rng.usize(1..300)).chain(values.chunks(5000).take(1)));
        rng.shuffle(&mut pieces);
        let mut set = shapes::bitmap(rng) & &expected;
        set.extend(pieces.concat());
        set.internal_validate().unwrap();
        assert_eq!(set, expected);
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly cannot catch a panic")]
fn plain_bitmaps_at_any_offset() {
    let rng = &mut Rng::with_seed(31);
    for len in [0, 1, 7, 8, 9, 17, 600, 8192, 20_000] {
        let bytes = Vec::from_iter((0..len).map(|_| rng.u8(..) & rng.u8(..)));
        for offset in [0, 3, 8, 65_530, 65_536, (u32::MAX - 8 * len).saturating_add(1)] {
            let set = RoaringBitmap::from_lsb0_bytes(offset, &bytes);
            assert_round_trips(&set);
            assert!(
                set.iter().eq((0..8 * len)
                    .filter(|bit| bytes[*bit as usize / 8] >> (bit % 8) & 1 == 1)
                    .map(|bit| offset + bit))
            );
        }
    }
    assert_eq!(RoaringBitmap::from_lsb0_bytes(u32::MAX, &[1]).to_vec(), [u32::MAX]);
    for bytes in [&[2][..], &[1, 0]] {
        assert!(
            std::panic::catch_unwind(|| RoaringBitmap::from_lsb0_bytes(u32::MAX, bytes)).is_err()
        );
    }
}

#[test]
fn shifts() {
    let rng = &mut Rng::with_seed(32);
    for _ in rounds(12) {
        let set = shapes::bitmap(rng);
        let (model, bytes) = (Model::from_sorted(&set), set.to_bytes());
        for by in [
            0,
            1,
            -1,
            64,
            60_000,
            -65_536,
            65_537,
            rng.i64(-200_000..200_000),
            u32::MAX.into(),
            -(1 << 32),
            i64::MIN,
            i64::MAX,
        ] {
            let shifted = set.shifted(by);
            shifted.internal_validate().unwrap();
            assert_eq!(Model::from_sorted(&shifted), model.shifted(by), "by {by}");
            assert_eq!(RoaringView::new(&bytes).unwrap().shifted(by), shifted);
        }
    }
}

#[test]
fn shifts_carry_bits_between_neighbouring_bitsets() {
    let rng = &mut Rng::with_seed(44);
    // Bitsets beside each other, then beside an array, a run and nothing.
    let shares = [128, 30, 250, 1, 128, 256, 128, 0, 20];
    let values =
        Vec::from_iter((0..9 << 16).filter(|value| rng.u16(..256) < shares[*value as usize >> 16]));
    let mut set = RoaringBitmap::from_sorted_slice(&values).unwrap();
    set.optimize();
    on_every_backend(|| {
        for by in [1, 63, 64, 4097, 65_535, -1, -640, -70_001] {
            let shifted = set.shifted(by);
            shifted.internal_validate().unwrap();
            let moved = values.iter().filter_map(|value| value.checked_add_signed(by as i32));
            assert!(shifted.iter().eq(moved), "by {by}");
        }
    });
}

#[test]
fn retain_sees_each_value_once_and_keeps_runs() {
    let rng = &mut Rng::with_seed(33);
    for modulus in [1, 2, 1000, 70_000] {
        let (original, mut seen) = (shapes::bitmap(rng), Vec::new());
        let mut set = original.clone();
        set.retain(|value| (seen.push(value), value % modulus != 0).1);
        assert_round_trips(&set);
        assert_eq!(seen, original.to_vec());
        assert!(set.iter().eq(seen.into_iter().filter(|value| value % modulus != 0)));
    }
    let mut set = RoaringBitmap::new();
    set.insert_range(..200_000);
    set.retain(|value| value != 5);
    assert_eq!(set.statistics().n_run_containers, 4);
}

#[test]
fn runs_come_and_go_by_size() {
    let mut set = RoaringBitmap::new();
    assert!((0..5000).all(|value| set.insert(value)));
    assert_eq!(set.statistics().n_run_containers, 0);
    assert_eq!(
        (set.optimize(), set.optimize(), set.statistics().n_run_containers),
        (true, false, 1)
    );
    assert!((0..5000).step_by(2).all(|value| set.remove(value)));
    assert_eq!(set.statistics().n_array_containers, 1);

    set.insert_range(..65_536);
    assert_eq!(
        (
            set.remove_run_compression(),
            set.remove_run_compression(),
            set.statistics().n_bitset_containers
        ),
        (true, false, 1)
    );
}

#[test]
fn results_keep_no_worst_case_room() {
    let evens = RoaringBitmap::from_iter(
        (0..500).flat_map(|key| (0..400).map(move |index| (key << 16) + 2 * index)),
    );
    let odds = evens.shifted(1) | RoaringBitmap::from([0, 1 << 16, 2 << 16]);
    assert!((&evens & &odds).heap_size() < 300);
    assert!((evens.clone() & &odds).heap_size() < 300);
    assert_eq!(((&evens ^ &evens).heap_size(), RoaringBitmap::from([1, 2]).heap_size()), (0, 0));
    for mut result in [&evens | &odds, [&evens, &odds, &evens].union()] {
        let before = result.heap_size();
        result.shrink_to_fit();
        assert!(before <= result.heap_size() * 101 / 100);
    }

    let mut set = RoaringBitmap::from_iter(0..3000);
    set.remove_range(2000..);
    assert!(set.heap_size() >= 6000);
    set.remove_range(5..);
    set.shrink_to_fit();
    assert_eq!(set.heap_size(), 0);
}

/// Debug builds included: no container-sized value may sit on the stack.
#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no threads")]
fn operations_fit_a_small_stack() {
    let rng = &mut Rng::with_seed(34);
    let pairs = Vec::from_iter((0..20).map(|_| (shapes::bitmap(rng), shapes::bitmap(rng))));
    crate::common::on_every_backend(|| {
        let work = || {
            for (a, b) in &pairs {
                let mut all = [a & b, a ^ b, a - b].union();
                all.optimize();
                assert_eq!(
                    RoaringView::new(&all.to_bytes()).unwrap().iter().fold(0, |count, _| count + 1),
                    a.union_len(b)
                );
                assert_eq!(all.select(0), (a | b).min());
            }
        };
        std::thread::scope(|scope| {
            std::thread::Builder::new()
                .stack_size(40 << 10)
                .spawn_scoped(scope, work)
                .unwrap()
                .join()
                .unwrap()
        });
    });
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no threads")]
fn snapshots_are_edited_on_other_threads() {
    let original = RoaringBitmap::from_iter((0..400_000).step_by(3));
    let bytes = original.to_bytes();
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let original = &original;
            scope.spawn(move || {
                for round in rounds(200) {
                    let mut copy = original.clone();
                    assert!(copy.insert(1998 * round + 1) && copy.remove(3 * thread));
                    assert_eq!(copy.symmetric_difference_len(original), 2);
                }
            });
        }
    });
    assert_eq!(original.to_bytes(), bytes);
}
