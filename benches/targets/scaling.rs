//! How cost grows with the data, and with the number of sets.

use std::any::Any;
use std::hint::black_box;

use fastrand::Rng;
use uproar::{MultiOps, RoaringView};

use crate::common::data::{Data, sorted};
use crate::common::library::{Library, Uproar};
use crate::common::passes::Pass;
use crate::common::timing::{race, race_agreeing};
use crate::common::{print_heading, print_row};

/// Two sets with containers of every form. Half of their keys are common, and half interleave.
struct Input {
    a: Uproar,
    b: Uproar,
    values: Vec<u32>,
    bytes: Vec<u8>,
}

fn input(chunks: u32) -> Input {
    let mut rng = Rng::with_seed(7);
    let mut chunk = |index: u32, key: u32| -> Vec<u32> {
        let lows: Vec<u32> = match index % 64 {
            0 => sorted((0..6000).map(|_| rng.u32(..65536))),
            1..16 => {
                sorted((0..5).map(|_| rng.u32(..1024) * 64).flat_map(|start| start..start + 20))
            }
            kind => sorted((0..kind - 15).map(|_| rng.u32(..65536))),
        };
        lows.into_iter().map(|low| key << 16 | low).collect()
    };
    let values = [0, 1].map(|side| {
        (0..chunks)
            .flat_map(|index| chunk(index, 2 * index + side * (index % 2)))
            .collect::<Vec<u32>>()
    });
    let [a, b]: [Uproar; 2] = Uproar::prepare(&values, true).try_into().unwrap();
    Input { bytes: a.to_bytes(), values: a.to_vec(), a, b }
}

/// A result that owns memory is kept to the end of its pass, so that malloc sees the same load from
/// ten small inputs as from one large one.
type Work = fn(&Input) -> Box<dyn Any>;

const LINEAR: [(&str, Work); 15] = [
    ("and", |input| Box::new(&input.a & &input.b)),
    ("or", |input| Box::new(&input.a | &input.b)),
    ("xor", |input| Box::new(&input.a ^ &input.b)),
    ("andnot", |input| Box::new(&input.a - &input.b)),
    ("and_len", |input| Box::new(input.a.intersection_len(&input.b))),
    ("clone, or_assign", |input| Box::new(input.a.clone() | &input.b)),
    ("union_many", |input| Box::new([&input.a, &input.b, &input.a].union())),
    ("at_least", |input| Box::new(Uproar::at_least(2, [&input.a, &input.b, &input.a]))),
    ("clone, remove_range", |input| Box::new(input.a.clone().remove_range(5..u32::MAX))),
    ("shifted", |input| Box::new(input.a.shifted(999))),
    ("iterate", |input| Box::new(input.a.iter().map(u64::from).sum::<u64>())),
    ("build", |input| Box::new(Uproar::build(&input.values))),
    ("write", |input| Box::new(input.a.to_bytes())),
    ("read", |input| Box::new(Uproar::read(&input.bytes))),
    ("open a view", |input| Box::new(RoaringView::new(&input.bytes).unwrap().len())),
];

pub fn report(_: &[Data]) {
    // The small side takes turns among ten inputs, so that both sides use the caches alike.
    let (small, large): (Vec<Input>, Input) =
        ((0..10).map(|_| input(3200)).collect(), input(32_000));
    print_heading("32,000 containers over 3,200", ["ratio"]);
    for (name, work) in LINEAR {
        let [ten_small, large] =
            race([&small[..], std::slice::from_ref(&large)].map(|inputs| -> Pass<'_> {
                Box::new(move |_| black_box(Vec::from_iter(inputs.iter().map(work))).len() as u64)
            }));
        print_row(name, [10.0 * large.nanos / ten_small.nanos]);
    }
    let memory = |input: &Input| (&input.a | &input.b).heap_size() as f64;
    print_row("memory of a union", [memory(&large) / memory(&small[0])]);
}

pub fn report_many_way(all: &[Data]) {
    print_heading("Folding 50 sets with `\\|=` over `union`", ["ratio"]);
    for data in all {
        let sets = Uproar::prepare(&data.sets, true);
        let in_groups = |union: fn(&[Uproar]) -> Uproar| -> Pass<'_> {
            let sets = &sets;
            Box::new(move |_| sets.chunks(50).map(|group| union(group).len()).sum())
        };
        let [folded, many] = race_agreeing([
            in_groups(|group| group.iter().fold(Uproar::new(), |all, set| all | set)),
            in_groups(|group| group.union()),
        ]);
        print_row(&data.name, [folded / many]);
    }
}
