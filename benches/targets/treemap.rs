//! 64-bit sets against `roaring`'s `RoaringTreemap` and CRoaring's `Bitmap64`.

use croaring::Bitmap64;
use fastrand::Rng;

use crate::common::data::{Data, sorted};
use crate::common::timing::{Pass, over_each, over_pairs, race_agreeing};
use crate::common::{print_heading, print_row};

const OPERATIONS: [&str; 6] = ["build", "insert", "contains", "iterate", "and", "or"];

/// Draws one value. Sets are samples of one pool of these, so that they overlap.
type Draw = fn(&mut Rng) -> u64;

const KINDS: [(&str, Draw); 3] = [
    ("dense row ids", |rng| (1 << 40) + rng.u64(..2_000_000)),
    ("file id and row id", |rng| rng.u64(..500) << 32 | rng.u64(..300_000)),
    ("random", |rng| rng.u64(..)),
];

/// A pass for each of `OPERATIONS`, given a library's names for things.
macro_rules! passes {
    ($type:ty, $build:expr, $insert:ident, $len:ident, $optimize:ident, $sets:ident, $values:expr, $probes:expr) => {{
        $sets = $values.iter().map(|values| $build(values)).collect();
        $sets.iter_mut().for_each(|set: &mut $type| _ = set.$optimize());
        let passes: [Pass<'_>; 6] = [
            over_each($values, |values| $build(values).$len()),
            Box::new(|_| {
                let mut set = <$type>::new();
                $probes.iter().for_each(|&value| _ = set.$insert(value));
                set.$len()
            }),
            over_each(&$sets, |set| {
                $probes.iter().filter(|&&value| set.contains(value)).count() as u64
            }),
            over_each(&$sets, |set| {
                let mut sum = 0u64;
                for value in set.iter() {
                    sum = sum.wrapping_add(value);
                }
                sum
            }),
            over_pairs(&$sets, |a, b| (a & b).$len()),
            over_pairs(&$sets, |a, b| (a | b).$len()),
        ];
        passes
    }};
}

pub fn report(_: &[Data]) {
    print_heading("64-bit: faster peer's time over ours", OPERATIONS);
    for (name, draw) in KINDS {
        let mut rng = Rng::with_seed(5);
        let pool: Vec<u64> = (0..600_000).map(|_| draw(&mut rng)).collect();
        let mut sample = |count: usize| -> Vec<u64> {
            (0..count).map(|_| pool[rng.usize(..pool.len())]).collect()
        };
        let values: Vec<Vec<u64>> = (0..4).map(|_| sorted(sample(300_000).into_iter())).collect();
        let probes = sample(100_000);

        let (mut ours, mut rust, mut c): (Vec<_>, Vec<_>, Vec<_>);
        let build_ours = |values: &Vec<u64>| {
            uproar::RoaringTreemap::from_sorted_iter(values.iter().copied()).unwrap()
        };
        let build_rust = |values: &Vec<u64>| {
            roaring::RoaringTreemap::from_sorted_iter(values.iter().copied()).unwrap()
        };
        let ours = passes!(
            uproar::RoaringTreemap,
            build_ours,
            insert,
            len,
            optimize,
            ours,
            &values,
            probes
        );
        let rust = passes!(
            roaring::RoaringTreemap,
            build_rust,
            insert,
            len,
            optimize,
            rust,
            &values,
            probes
        );
        let c = passes!(Bitmap64, Bitmap64::of, add, cardinality, run_optimize, c, &values, probes);
        let times = ours
            .into_iter()
            .zip(rust)
            .zip(c)
            .map(|((ours, rust), c)| race_agreeing([ours, rust, c]));
        print_row(name, times.map(|[ours, rust, c]| rust.min(c) / ours));
    }
}
