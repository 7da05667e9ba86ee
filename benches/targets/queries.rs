//! Whole queries against the best step-by-step code, and `RankIndex` against plain `rank` and `select`.

use fastrand::Rng;
use uproar::{Query, RankIndex, RoaringTreemap, TreemapRankIndex};

use crate::common::data::Data;
use crate::common::library::{CRoaring, Library, Roaring, Uproar};
use crate::common::passes::{Orders, Pass, over_probes};
use crate::common::timing::{BRIEF, race_agreeing, race_at};
use crate::common::{figure, geometric_mean, print_heading, print_row};

const ROWS: u32 = 16_000_000;
const BUILDING_NANOS: f64 = 50.0;
/// How many distinct values each column of the table has.
const COLUMNS: [usize; 5] = [4, 24, 40, 60, 400];

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Set,
    Count,
    Page,
}

/// A query's operands, as indexes. What each list means depends on its shape.
type Operands = [Vec<usize>; 3];

#[derive(Clone, Copy)]
enum Shape {
    AndOfFour,
    UnionsLessOne,
    FewAndUnion,
    UnionOfAnds,
    OneLessMany,
}

const SHAPES: [(&str, Shape); 5] = [
    ("a & b & c & d", Shape::AndOfFour),
    ("any(8) & any(8) - x", Shape::UnionsLessOne),
    ("few & any(20)", Shape::FewAndUnion),
    ("any(8 of a & b)", Shape::UnionOfAnds),
    ("a - any(10)", Shape::OneLessMany),
];

/// A set for each value of each column, whose frequencies fall off as 1 / rank.
fn table() -> Data {
    let (mut rng, mut sets) = (Rng::with_seed(11), Vec::new());
    for distinct in COLUMNS {
        let mut column = vec![Vec::new(); distinct];
        (0..ROWS)
            .for_each(|row| column[((distinct + 1) as f64).powf(rng.f64()) as usize - 1].push(row));
        sets.extend(column);
    }
    Data { name: "table".into(), sets }
}

/// On the table, each list is drawn from one column. On other data, from all sets.
fn draw(shape: Shape, data: &Data, rng: &mut Rng) -> Operands {
    let mut pick = |column: usize, count: usize| {
        let first: usize = COLUMNS[..column].iter().sum();
        let mut all = Vec::from_iter(if data.name == "table" {
            first..first + COLUMNS[column]
        } else {
            0..data.sets.len()
        });
        rng.shuffle(&mut all);
        all[..count].to_vec()
    };
    match shape {
        Shape::AndOfFour => {
            [[0, 1, 2, 3].map(|column| pick(column, 1)[0]).to_vec(), vec![], vec![]]
        }
        Shape::UnionsLessOne => [pick(1, 8), pick(2, 8), pick(0, 1)],
        Shape::FewAndUnion => {
            let few = pick(4, 5).into_iter().min_by_key(|&index| data.sets[index].len());
            [Vec::from_iter(few), pick(3, 20), vec![]]
        }
        Shape::UnionOfAnds => [pick(1, 8), pick(2, 8), vec![]],
        Shape::OneLessMany => [pick(0, 1), pick(3, 10), vec![]],
    }
}

fn page(values: impl Iterator<Item = u32>) -> u64 {
    values.take(20).map(u64::from).sum()
}

fn at_once(shape: Shape, sets: &[Uproar], [a, b, c]: &Operands, goal: Goal) -> u64 {
    let any = |indexes: &[usize]| Query::any(indexes.iter().map(|&index| &sets[index]));
    let query = match shape {
        Shape::AndOfFour => Query::all(a.iter().map(|&index| &sets[index])),
        Shape::UnionsLessOne => (any(a) & any(b)) - &sets[c[0]],
        Shape::FewAndUnion => any(b) & &sets[a[0]],
        Shape::UnionOfAnds => {
            Query::any(a.iter().zip(b).map(|(&a, &b)| Query::from(&sets[a]) & &sets[b]))
        }
        Shape::OneLessMany => Query::from(&sets[a[0]]) - any(b),
    };
    match goal {
        Goal::Set => query.to_bitmap().len(),
        Goal::Count => query.len(),
        Goal::Page => page(query.iter()),
    }
}

/// Smallest operand first, in place, with many-way unions, and the last step only counted. The
/// lengths of the operands are known beforehand.
fn step_by_step<L: Library>(
    shape: Shape,
    sets: &[L],
    data: &Data,
    [a, b, c]: &Operands,
    goal: Goal,
) -> u64 {
    let any = |indexes: &[usize]| {
        L::union_many(&Vec::from_iter(indexes.iter().map(|&index| &sets[index])))
    };
    let finish = |set: L| if goal == Goal::Page { page(set.values()) } else { set.len() };
    let and = |mut set: L, last: &L| match goal {
        Goal::Count => set.and_len(last),
        _ => finish((set.and_assign(last), set).1),
    };
    let less = |mut set: L, last: &L| match goal {
        Goal::Count => set.len() - set.and_len(last),
        _ => finish((set.andnot_assign(last), set).1),
    };
    match shape {
        Shape::AndOfFour => {
            let mut order: [usize; 4] = a[..].try_into().unwrap();
            order.sort_by_key(|&index| data.sets[index].len());
            let mut set = sets[order[0]].and(&sets[order[1]]);
            set.and_assign(&sets[order[2]]);
            and(set, &sets[order[3]])
        }
        Shape::UnionsLessOne => {
            let mut set = any(a);
            set.and_assign(&any(b));
            less(set, &sets[c[0]])
        }
        Shape::FewAndUnion if goal == Goal::Count => sets[a[0]].and_len(&any(b)),
        Shape::FewAndUnion => finish(sets[a[0]].and(&any(b))),
        Shape::UnionOfAnds => {
            let parts = Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| sets[a].and(&sets[b])));
            finish(L::union_many(&Vec::from_iter(&parts)))
        }
        Shape::OneLessMany => {
            let mut set = sets[a[0]].andnot(&sets[b[0]]);
            b[1..9].iter().for_each(|&index| set.andnot_assign(&sets[index]));
            less(set, &sets[b[9]])
        }
    }
}

fn rank_and_select(ours: &[Uproar], rust: &[Roaring], c: &[CRoaring]) {
    let indexes = Vec::from_iter(ours.iter().map(|set| (RankIndex::new(set), set.len())));
    let (or_zero, rows) = (|value: Option<u32>| value.map_or(0, u64::from), u64::from(ROWS));
    let ranks = race_agreeing([
        over_probes(&indexes, |_| rows, |index, row| index.0.rank(row)),
        over_probes(ours, |_| rows, Library::rank),
        over_probes(rust, |_| rows, Library::rank),
        over_probes(c, |_| rows, Library::rank),
    ]);
    let selects = race_agreeing([
        over_probes(&indexes, |index| index.1, |index, n| or_zero(index.0.select(n))),
        over_probes(ours, Library::len, |set, n| or_zero(set.select(n))),
        over_probes(rust, Library::len, |set, n| or_zero(set.select(n))),
        over_probes(c, Library::len, |set, n| or_zero(set.select(n))),
    ]);
    print_heading("On the table, the faster peer's time over", ["RankIndex", "the set"]);
    for (name, [indexed, plain, rust, c]) in [("rank", ranks), ("select", selects)] {
        print_row(name, [rust.min(c) / indexed, rust.min(c) / plain]);
    }
    let wide = Vec::from_iter(ours.iter().map(|set| RoaringTreemap::from(set.clone())));
    let wide_indexes =
        Vec::from_iter(wide.iter().map(|set| (TreemapRankIndex::new(set), set.len())));
    let ranks = race_agreeing([
        over_probes(&wide_indexes, |_| rows, |index, row| index.0.rank(row.into())),
        over_probes(&wide, |_| rows, |set, row| set.rank(row.into())),
    ]);
    let selects = race_agreeing([
        over_probes(
            &wide_indexes,
            |index| index.1,
            |index, n| index.0.select(n.into()).unwrap_or(0),
        ),
        over_probes(&wide, RoaringTreemap::len, |set, n| set.select(n.into()).unwrap_or(0)),
    ]);
    print_heading("`RoaringTreemap`'s time over", ["rank", "select"]);
    print_row("TreemapRankIndex", [ranks, selects].map(|[indexed, plain]| plain / indexed));
    let (heap, bytes): (usize, usize) = (
        indexes.iter().map(|index| index.0.heap_size()).sum(),
        ours.iter().map(Uproar::serialized_size).sum(),
    );
    println!(
        "\nThe indexes take {}% of the sets' serialized size.",
        figure(100.0 * heap as f64 / bytes as f64)
    );
}

pub fn report(all: &[Data]) {
    let (table, rng) = (table(), &mut Rng::with_seed(12));
    let (mut whole, mut pages) = (Vec::new(), Vec::new());
    for data in all.iter().chain([&table]) {
        let (ours, rust, c) = (
            Uproar::prepare(&data.sets, true),
            Roaring::prepare(&data.sets, true),
            CRoaring::prepare(&data.sets, true),
        );
        let columns = ["set", "count", "page"]
            .iter()
            .flat_map(|goal| [format!("{goal}: peer"), format!("{goal}: steps")]);
        print_heading(&format!("{}: time over `Query`'s", data.name), columns);
        for (name, shape) in SHAPES {
            let queries = Vec::from_iter(
                (0..if data.name == "table" { 8 } else { 100 }).map(|_| draw(shape, data, rng)),
            );
            let leads = [Goal::Set, Goal::Count, Goal::Page].map(|goal| {
                let runs: [&dyn Fn(&Operands) -> u64; 4] = [
                    &|operands| at_once(shape, &ours, operands, goal),
                    &|operands| step_by_step(shape, &ours, data, operands, goal),
                    &|operands| step_by_step(shape, &rust, data, operands, goal),
                    &|operands| step_by_step(shape, &c, data, operands, goal),
                ];
                assert!(
                    queries
                        .iter()
                        .all(|operands| runs.iter().all(|run| run(operands) == runs[0](operands))),
                    "the answers differ"
                );
                let queries = &queries;
                let mut passes: [Pass<'_>; 4] = runs.map(|run| {
                    Orders::new(queries.len()).pass(move |index, _| run(&queries[index]))
                });
                let times = race_at(BRIEF, &mut passes.each_mut());
                let building = BUILDING_NANOS * queries.len() as f64;
                let evaluating = (times[0] - building).max(times[0] / 4.0);
                [times[2].min(times[3]) / times[0], times[1] / times[0], times[1] / evaluating]
            });
            print_row(name, leads.iter().flat_map(|leads| [leads[0], leads[1]]));
            whole.extend(&leads[..2]);
            pages.extend((data.name == "table").then_some(leads[2][0]));
        }
        if data.name == "table" {
            rank_and_select(&ours, &rust, &c);
        }
    }
    let column = |index: usize| whole.iter().map(move |leads: &[f64; 3]| leads[index]);
    print_heading("Time over `Query`'s", ["mean", "lowest"]);
    for (name, leads) in [
        ("set and count: faster peer", Vec::from_iter(column(0))),
        ("set and count: uproar step by step", column(1).collect()),
        ("the same, allowing 50 ns for building the query", column(2).collect()),
        ("first twenty on the table: faster peer", pages),
    ] {
        print_row(
            name,
            [
                geometric_mean(leads.iter().copied()),
                leads.into_iter().fold(f64::INFINITY, f64::min),
            ],
        );
    }
}
