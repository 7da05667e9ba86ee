//! Opening views against the peers' validated reads, and operations on views against owned sets.

use uproar::{MultiOps, RoaringView};

use crate::common::data::Data;
use crate::common::library::{CRoaring, Library, Roaring, Uproar};
use crate::common::passes::{Pass, over_each, over_pairs, over_probes};
use crate::common::timing::race_agreeing;
use crate::common::{geometric_mean, print_heading, print_row};

const OPERATIONS: [&str; 11] = [
    "and",
    "or",
    "xor",
    "andnot",
    "and_len",
    "union_many",
    "contains",
    "rank",
    "select",
    "iterate",
    "decode",
];

/// A pass for each of `OPERATIONS`, on owned sets or on views.
macro_rules! passes {
    ($sets:expr, $universe:expr) => {
        [
            over_pairs($sets, |a, b| (a & b).len()),
            over_pairs($sets, |a, b| (a | b).len()),
            over_pairs($sets, |a, b| (a ^ b).len()),
            over_pairs($sets, |a, b| (a - b).len()),
            over_pairs($sets, |a, b| a.intersection_len(b)),
            Box::new(|_| $sets.chunks(50).map(|group| group.union().len()).sum()),
            over_probes($sets, |_| $universe, |set, value| set.contains(value).into()),
            over_probes($sets, |_| $universe, |set, value| set.rank(value)),
            over_probes($sets, |set| set.len(), |set, rank| set.select(rank).map_or(0, u64::from)),
            over_each($sets, |set| {
                let mut sum = 0;
                for value in set {
                    sum += u64::from(value);
                }
                sum
            }),
            over_each($sets, {
                let mut buffer = [0; 1024];
                move |set| {
                    let mut values = set.iter();
                    std::iter::from_fn(|| values.next_many(&mut buffer).last().copied())
                        .map(u64::from)
                        .sum()
                }
            }),
        ]
    };
}

pub fn report(all: &[Data]) {
    let (mut opening, mut costs): (Vec<f64>, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
    for data in all {
        let sets = Uproar::prepare(&data.sets, true);
        let bytes: Vec<Vec<u8>> = sets.iter().map(Uproar::to_bytes).collect();
        let [ours, rust, c] = race_agreeing([
            over_each(&bytes, |bytes| RoaringView::new(bytes).unwrap().len()),
            over_each(&bytes, |bytes| Roaring::read(bytes).len()),
            over_each(&bytes, |bytes| CRoaring::read(bytes).cardinality()),
        ]);
        opening.push(rust.min(c) / ours);

        let views: Vec<RoaringView<'_>> =
            bytes.iter().map(|bytes| RoaringView::new(bytes).unwrap()).collect();
        let universe = u64::from(data.max()) + 1;
        let (owned, viewed): ([Pass<'_>; 11], [Pass<'_>; 11]) =
            (passes!(&sets, universe), passes!(&views, universe));
        costs.push(
            owned
                .into_iter()
                .zip(viewed)
                .map(|pair| race_agreeing(pair.into()))
                .map(|[owned, viewed]| viewed / owned)
                .collect(),
        );
    }
    let columns = || all.iter().map(|data| data.name.as_str()).chain(["mean"]);
    let with_mean = |values: Vec<f64>| {
        values.iter().copied().chain([geometric_mean(values.iter().copied())]).collect::<Vec<f64>>()
    };
    print_heading("Faster peer's validated read over", columns());
    print_row("`RoaringView::new`", with_mean(opening));
    print_heading("Time on views over owned sets", columns());
    for (row, name) in OPERATIONS.iter().enumerate() {
        print_row(name, with_mean(costs.iter().map(|column| column[row]).collect()));
    }
    print_row(
        "mean",
        with_mean(costs.iter().map(|column| geometric_mean(column.iter().copied())).collect()),
    );
}
