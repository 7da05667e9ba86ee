//! The paper's experiment on real data: disjoint pairs of sets.

use fixedbitset::FixedBitSet;

use crate::common::data::Data;
use crate::common::library::{Library, Uproar};
use crate::common::timing::race;
use crate::common::{figure, print_heading};
use crate::schemes::{Operator, build_all, over_disjoint_pairs, total_bytes};
use crate::word_aligned::{Concise, Wah};

const ROWS: [&str; 4] = ["Roaring's bits per value", "size", "AND time", "OR time"];

/// The paper's figures for `ROWS`, measured in Java.
const PUBLISHED: [(&str, [&str; 4]); 4] = [
    ("census1881", ["18.7", "2.2 / 2.4 / 42", "920 / 840 / 730", "34 / 31 / 29"]),
    ("census-income", ["2.92", "1.4 / 1.6 / 2.9", "6.6 / 5.9 / 0.42", "5.4 / 4.9 / 0.43"]),
    ("wikileaks-noquotes", ["22.3", "0.79 / 0.79 / 55", "8.3 / 8.2 / 28", "2.1 / 2.1 / 6.7"]),
    ("weather_sept_85", ["5.83", "1.4 / 1.5 / 3.5", "6.3 / 5.4 / 0.64", "3.9 / 3.4 / 0.48"]),
];

/// A cell for each of `ROWS`: without run containers, and with them.
fn measure(data: &Data) -> [[String; 4]; 2] {
    let sets = &data.sets;
    let [plain, runs] = [false, true].map(|runs| Uproar::prepare(sets, runs));
    let (concise, wah, bitset) =
        (build_all::<Concise>(sets), build_all::<Wah>(sets), build_all::<FixedBitSet>(sets));
    let sizes = [
        total_bytes(&plain),
        total_bytes(&runs),
        total_bytes(&concise),
        total_bytes(&wah),
        total_bytes(&bitset),
    ];
    let [and, or] = [Operator::And, Operator::Or].map(|operator| {
        let passes = [
            over_disjoint_pairs(&plain, sets, operator),
            over_disjoint_pairs(&runs, sets, operator),
            over_disjoint_pairs(&concise, sets, operator),
            over_disjoint_pairs(&wah, sets, operator),
            over_disjoint_pairs(&bitset, sets, operator),
        ];
        race(passes).map(|timing| timing.nanos)
    });
    [0, 1].map(|ours| {
        let factors =
            |all: [f64; 5]| [2, 3, 4].map(|other| figure(all[other] / all[ours])).join(" / ");
        [
            figure(8.0 * sizes[ours] / data.values() as f64),
            factors(sizes),
            factors(and),
            factors(or),
        ]
    })
}

pub fn run(all: &[Data]) {
    let results: Vec<[[String; 4]; 2]> =
        all.iter().inspect(|data| eprintln!("{}", data.name)).map(measure).collect();
    print_heading("Concise / WAH / bitset, over Roaring", all.iter().map(|data| &data.name));
    for (row, title) in ROWS.iter().enumerate() {
        let published = |data: &Data| {
            PUBLISHED.iter().find(|entry| entry.0 == data.name).map_or("", |entry| entry.1[row])
        };
        println!(
            "| {title}: paper | {} |",
            all.iter().map(published).collect::<Vec<&str>>().join(" | ")
        );
        for (variant, name) in ["no runs", "with runs"].iter().enumerate() {
            println!(
                "| {title}: {name} | {} |",
                results
                    .iter()
                    .map(|result| &*result[variant][row])
                    .collect::<Vec<&str>>()
                    .join(" | ")
            );
        }
    }
}
