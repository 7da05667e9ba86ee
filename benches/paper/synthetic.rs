//! The paper's synthetic experiment: 100,000 draws at densities from 2^-10 to 2^-1.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use crate::common::data::sorted;
use crate::common::library::Uproar;
use crate::common::svg::{COLOURS, FAINT, INK, Svg};
use crate::common::timing::race;
use crate::common::{machine, print_heading, print_row};
use crate::schemes::{
    NAMES, Operator, Scheme, build_all, over_disjoint_pairs, time_edits, total_bytes,
};
use crate::word_aligned::{Concise, Wah};

const DRAWS: usize = 100_000;
const PAIRS: usize = 4;
const EDITS: usize = 500;
const MEASURES: [&str; 5] = ["bits per integer", "AND, µs", "OR, µs", "append, ns", "remove, ns"];
/// Each with the power that `y` is raised to.
const DISTRIBUTIONS: [(&str, i32); 2] = [("uniform", 1), ("Beta(0.5, 1)", 2)];

/// By measure, then by scheme.
type Point = [[f64; 4]; 5];

/// Calls a function that is generic over the scheme, once for each.
macro_rules! per_scheme {
    ($S:ident => $body:expr) => {
        [
            {
                type $S = Uproar;
                $body
            },
            {
                type $S = Concise;
                $body
            },
            {
                type $S = Wah;
                $body
            },
            {
                type $S = FixedBitSet;
                $body
            },
        ]
    };
}

fn measure(power: i32, halvings: u32) -> Point {
    let (mut rng, max) = (Rng::with_seed(halvings.into()), (DRAWS << halvings) as f64);
    let sets: Vec<Vec<u32>> = (0..2 * PAIRS)
        .map(|_| sorted((0..DRAWS).map(|_| (rng.f64().powi(power) * max) as u32)))
        .collect();
    let (a, b, c, d) = (
        build_all::<Uproar>(&sets),
        build_all::<Concise>(&sets),
        build_all::<Wah>(&sets),
        build_all::<FixedBitSet>(&sets),
    );
    let values = sets.iter().map(Vec::len).sum::<usize>() as f64;
    let sizes = [total_bytes(&a), total_bytes(&b), total_bytes(&c), total_bytes(&d)]
        .map(|bytes| 8.0 * bytes / values);
    let [and, or] = [Operator::And, Operator::Or].map(|op| {
        let passes = [
            over_disjoint_pairs(&a, &sets, op),
            over_disjoint_pairs(&b, &sets, op),
            over_disjoint_pairs(&c, &sets, op),
            over_disjoint_pairs(&d, &sets, op),
        ];
        race(passes).map(|timing| timing.nanos / 1000.0 / PAIRS as f64)
    });

    // Each round edits another set. Appending restores a set's last values, so it keeps the density.
    let appends = sets.iter().map(|set| {
        let (start, last) = set.split_at(set.len() - EDITS);
        per_scheme!(S => time_edits(start, last, <S as Scheme>::append, set))
    });
    let append = medians(appends.collect());
    let removals = sets.iter().map(|set| {
        let mut shuffled = set.clone();
        rng.shuffle(&mut shuffled);
        let kept = sorted(shuffled[EDITS..].iter().copied());
        per_scheme!(S => time_edits(set, &shuffled[..EDITS], <S as Scheme>::remove, &kept))
    });
    [sizes, and, or, append, medians(removals.collect())]
}

fn medians(mut rounds: Vec<[f64; 4]>) -> [f64; 4] {
    std::array::from_fn(|scheme| {
        rounds.sort_by(|a, b| a[scheme].total_cmp(&b[scheme]));
        rounds[rounds.len() / 2][scheme]
    })
}

/// Prints the tables, and returns the plots.
pub fn run() -> String {
    let results: [Vec<Point>; 2] = DISTRIBUTIONS.map(|(name, power)| {
        (1..=10)
            .rev()
            .inspect(|halvings| eprintln!("{name}, density 2^-{halvings}"))
            .map(|halvings| measure(power, halvings))
            .collect()
    });
    for ((name, _), points) in DISTRIBUTIONS.iter().zip(&results) {
        print_heading(name, (1..=10).rev().map(|halvings| format!("2^-{halvings}")));
        for (measure, title) in MEASURES.iter().enumerate() {
            for (scheme, name) in NAMES.iter().enumerate() {
                print_row(
                    &format!("{title}: {name}"),
                    points.iter().map(|point| point[measure][scheme]),
                );
            }
        }
    }
    plot(&results)
}

fn plot(results: &[Vec<Point>; 2]) -> String {
    let (width, height) = (330.0, 150.0);
    let mut svg = Svg::new(860.0, 1110.0);
    svg.text((12.0, 24.0), 15, "start", "100,000 integers by density. Lower is better.");
    svg.text((12.0, 44.0), 11, "start", &machine());
    for (scheme, name) in NAMES.iter().enumerate() {
        let x = 450.0 + 100.0 * scheme as f64;
        svg.line(&[(x, 30.0), (x + 22.0, 30.0)], 3.0, COLOURS[scheme]);
        svg.text((x + 28.0, 34.0), 12, "start", name);
    }
    for (measure, title) in MEASURES.iter().enumerate() {
        let all = || results.iter().flatten().flat_map(|point| point[measure]);
        let (low, high) = (
            all().fold(f64::MAX, f64::min).log10().floor(),
            all().fold(0.0, f64::max).log10().ceil(),
        );
        for (column, points) in results.iter().enumerate() {
            let (left, top) = (75.0 + 420.0 * column as f64, 90.0 + 205.0 * measure as f64);
            let x = |step: usize| left + width * step as f64 / 9.0;
            let y = |value: f64| top + height * (high - value.log10()) / (high - low);
            svg.text(
                (left, top - 10.0),
                12,
                "start",
                &format!("{title}: {}", DISTRIBUTIONS[column].0),
            );
            for value in (low as i32..=high as i32).map(|power| 10f64.powi(power)) {
                svg.line(&[(left, y(value)), (left + width, y(value))], 1.0, FAINT);
                svg.text((left - 8.0, y(value) + 4.0), 10, "end", &value.to_string());
            }
            svg.line(&[(left, top), (left, top + height), (left + width, top + height)], 1.0, INK);
            for step in (0..10).step_by(3) {
                svg.text(
                    (x(step), top + height + 15.0),
                    10,
                    "middle",
                    &format!("1/{}", 1024 >> step),
                );
            }
            for (scheme, colour) in COLOURS.iter().enumerate().rev() {
                let line: Vec<(f64, f64)> = points
                    .iter()
                    .enumerate()
                    .map(|(step, point)| (x(step), y(point[measure][scheme])))
                    .collect();
                svg.line(&line, 2.0, colour);
            }
        }
    }
    svg.finish()
}
