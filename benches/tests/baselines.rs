//! The WAH and Concise baselines of the `paper` benchmark.

#[path = "../common/mod.rs"]
mod common;
#[path = "../paper/word_aligned.rs"]
mod word_aligned;

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use word_aligned::{Concise, Wah, WordAligned};

/// Stretches and gaps near multiples of a block, and gaps too long for one Concise fill.
fn set() -> impl Strategy<Value = BTreeSet<u32>> {
    let gap = prop_oneof![8 => 0..3u32, 8 => 28..65u32, 4 => 0..400u32, 1 => Just(1_100_000_000)];
    let stretch = prop_oneof![Just(1u32), 29..33u32, 1..130u32];
    prop::collection::vec((gap, stretch), 0..14).prop_map(|parts| {
        let mut end = 0u32;
        let next = |(gap, size): (u32, u32)| {
            let start = end.saturating_add(gap);
            end = start.saturating_add(size);
            start..=end - 1
        };
        parts.into_iter().flat_map(next).collect()
    })
}

fn check<const CONCISE: bool>(x: &BTreeSet<u32>, y: &BTreeSet<u32>) {
    let build = |values: &BTreeSet<u32>| {
        WordAligned::<CONCISE>::from_sorted(&Vec::from_iter(values.iter().copied()))
    };
    let (mut a, b, mut model) = (build(x), build(y), x.clone());
    assert_eq!(
        (a.and(&b).to_vec(), a.or(&b).to_vec()),
        (Vec::from_iter(x & y), Vec::from_iter(x | y))
    );
    assert_eq!(
        (a.and(&b).bytes(), a.or(&b).bytes()),
        (build(&(x & y)).bytes(), build(&(x | y)).bytes())
    );
    for value in y.iter().chain(x.iter().rev().step_by(3)) {
        a.remove(*value);
        model.remove(value);
    }
    for value in (1..70).filter_map(|step| x.last()?.checked_add(step)) {
        a.append(value);
        model.insert(value);
    }
    assert_eq!(a.to_vec(), Vec::from_iter(model));
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_behave_as_sets(x in set(), y in set()) {
        check::<false>(&x, &y);
        check::<true>(&x, &y);
    }
}

#[test]
fn concise_folds_a_lone_bit_into_the_fill_after_it() {
    let values = [0, 62, 124, 186];
    assert_eq!(
        (Wah::from_sorted(&values).bytes(), Concise::from_sorted(&values).bytes()),
        (7 * 4, 4 * 4)
    );
}

/// The figures are from an independent count of encoded words: Roaring's bits per value without
/// runs, then the sizes of Concise and WAH over Roaring's.
#[test]
#[ignore = "needs the real data sets: see CONTRIBUTING.md"]
fn sizes_match_an_independent_count() {
    let folder = std::env::var("UPROAR_REAL_DATA")
        .expect("UPROAR_REAL_DATA must name the folder of data sets");
    for (name, expected) in [
        ("census1881", "15.97 1.60 2.15"),
        ("census-income", "2.74 1.07 1.23"),
        ("wikileaks-noquotes", "16.49 0.62 0.66"),
        ("weather_sept_85", "9.37 1.11 1.30"),
        ("uscensus2000", "41.89 0.71 1.09"),
    ] {
        let sets = common::data::read_zip(format!("{folder}/{name}.zip").as_ref(), 1).unwrap();
        let total = |size: fn(&[u32]) -> usize| {
            sets.iter().map(|values| size(values)).sum::<usize>() as f64
        };
        let roaring = total(|values| uproar::RoaringBitmap::from_iter(values).serialized_size());
        let (concise, wah) = (
            total(|values| Concise::from_sorted(values).bytes()),
            total(|values| Wah::from_sorted(values).bytes()),
        );
        assert_eq!(
            format!(
                "{:.2} {:.2} {:.2}",
                8.0 * roaring / total(<[u32]>::len),
                concise / roaring,
                wah / roaring
            ),
            expected,
            "{name}"
        );
    }
}
