//! Times each kernel on each tier that this CPU can run.

// The kernels are private, so their source is compiled in here too.
#[allow(dead_code, unused_imports)]
#[macro_use]
#[path = "../arch/mod.rs"]
mod arch;
#[allow(dead_code)]
#[path = "../src/dispatch/cpu.rs"]
mod dispatch;

use std::mem::MaybeUninit;

use arch::facing::{BACK, FRONT};
use arch::{BLOCK_WORDS, Block, Keep, Le16, Le64, Operator, Run, Span, TIERS, Writer};
use criterion::{Criterion, criterion_group, criterion_main};
use dispatch::Cpu;
use fastrand::Rng;

/// Inputs take turns, so that the branch predictor cannot learn them.
const INPUTS: usize = 32;
const VALUES: usize = 1500;

#[repr(align(64))]
struct Aligned<T>(T);

struct Input {
    array: Vec<Le16>,
    runs: Vec<Run>,
    dense: Box<Aligned<Block>>,
    dense_len: u32,
    sparse: Box<Aligned<Block>>,
}

struct Output {
    block: Aligned<Block>,
    fresh: Aligned<MaybeUninit<Block>>,
    lows: [MaybeUninit<Le16>; 8192],
    runs: [MaybeUninit<Run>; 1024],
    values: [u32; 1024],
    wide: [u64; 900],
}

fn input(rng: &mut Rng) -> Input {
    let array: Vec<Le16> =
        (0..=u16::MAX).filter(|_| rng.usize(..65536) < VALUES).map(Le16::new).collect();
    let runs =
        array.chunks_exact(8).map(|edges| Run::new(edges[0].start(), edges[1].start())).collect();
    let mut block = |halvings: u32| {
        Box::new(Aligned(
            [(); BLOCK_WORDS]
                .map(|()| Le64::new((0..halvings).fold(u64::MAX, |word, _| word & rng.u64(..)))),
        ))
    };
    let (dense, sparse) = (block(1), block(4));
    Input {
        array,
        runs,
        dense_len: dense.0.iter().map(|word| word.get().count_ones()).sum(),
        dense,
        sparse,
    }
}

type Kernel = fn(Cpu, &Input, &Input, &mut Output) -> usize;

fn decoded(out: &mut Output, decode: impl FnOnce(&mut Writer<'_, u32>)) -> usize {
    decode(&mut Writer::over(&mut out.values));
    out.values[900] as usize
}

const KERNELS: &[(&str, Kernel)] = &[
    ("combine_bits", |cpu, a, b, out| {
        cpu.combine_bits(Operator::Or, &a.dense.0, &b.dense.0, &mut out.fresh.0).1 as usize
    }),
    ("unite_bits", |cpu, a, _, out| (cpu.unite_bits(&mut out.block.0, &a.dense.0), 0).1),
    ("shift_words", |cpu, a, _, out| {
        cpu.shift_words(&a.dense.0, 13, &mut Writer::over(&mut out.block.0)) as usize
    }),
    ("count_common_bits", |cpu, a, b, _| cpu.count_common_bits(&a.dense.0, &b.dense.0) as usize),
    ("count_bits", |cpu, a, _, _| cpu.count_bits(&a.dense.0) as usize),
    ("count_bit_runs", |cpu, a, _, _| cpu.count_bit_runs(&a.dense.0) as usize),
    ("select_bit", |cpu, a, b, _| {
        cpu.select_bit(&a.dense.0, a.dense_len, b.array[350].start() / 2).map_or(0, usize::from)
    }),
    ("extract_bits", |cpu, a, b, out| {
        Writer::fill(&mut out.lows, |out| cpu.extract_bits(&a.sparse.0, &b.dense.0, out))
    }),
    ("edit_bits", |cpu, a, _, out| (cpu.edit_bits(Operator::Or, &mut out.block.0, &a.array), 0).1),
    ("edit_bit_runs", |cpu, a, _, out| {
        (cpu.edit_bit_runs(Operator::Or, &mut out.block.0, &a.runs), 0).1
    }),
    ("filter_by_array", |cpu, a, b, out| {
        cpu.filter_by_array(Keep::Present, &a.array, &b.array, &mut out.lows).count
    }),
    ("filter_by_bits", |cpu, a, b, out| {
        cpu.filter_by_bits(Keep::Present, &a.array, &b.dense.0, &mut out.lows).count
    }),
    ("filter_by_runs", |cpu, a, b, out| {
        cpu.filter_by_runs(Keep::Present, &a.array, &b.runs, &mut out.lows).count
    }),
    ("merge_arrays", |cpu, a, b, out| {
        cpu.merge_arrays(Operator::Or, &a.array, &b.array, &mut out.lows).len()
    }),
    ("count_common_runs", |cpu, a, b, _| cpu.count_common_runs(&a.runs, &b.runs) as usize),
    ("combine_runs", |cpu, a, b, out| {
        cpu.combine_runs(Operator::Or, &a.runs, &b.runs, &mut out.runs).1 as usize
    }),
    ("is_rising", |cpu, a, _, _| cpu.is_rising(&a.array).into()),
    ("summarize_runs", |cpu, a, _, _| cpu.summarize_runs(&a.runs).cardinality as usize),
    ("count_value_runs", |cpu, a, _, _| cpu.count_value_runs(&a.array) as usize),
    ("decode_array", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_array::<FRONT>(&a.array, 0, out))
    }),
    ("decode_array_back", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_array::<BACK>(&a.array, 0, out))
    }),
    ("widen_array", |cpu, a, _, out| {
        cpu.widen_array(&a.array[..out.wide.len()], 1 << 40, &mut Writer::over(&mut out.wide));
        out.wide[800] as usize
    }),
    ("widen_array_back", |cpu, a, _, out| {
        cpu.widen_array_back(&a.array[..out.wide.len()], 1 << 40, &mut Writer::over(&mut out.wide));
        out.wide[800] as usize
    }),
    ("decode_bits", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_bits::<FRONT>(&a.sparse.0, &mut 0, 0, out))
    }),
    ("decode_bits_back", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_bits::<BACK>(&a.sparse.0, &mut 0, 0, out))
    }),
    ("decode_edges", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_edges::<FRONT>(&a.sparse.0, &mut 0, 0, out))
    }),
    ("decode_edges_back", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_edges::<BACK>(&a.sparse.0, &mut 0, 0, out))
    }),
    ("decode_runs", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_runs::<FRONT>(&a.runs, &mut 0, 0, out))
    }),
    ("decode_runs_back", |cpu, a, _, out| {
        decoded(out, |out| cpu.decode_runs::<BACK>(&a.runs, &mut 0, 0, out))
    }),
];

fn kernels(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    let inputs: Vec<Input> = (0..=INPUTS).map(|_| input(&mut rng)).collect();
    let mut out = Box::new(Output {
        block: Aligned([Le64::new(0); BLOCK_WORDS]),
        fresh: Aligned(MaybeUninit::uninit()),
        lows: [MaybeUninit::uninit(); 8192],
        runs: [MaybeUninit::uninit(); 1024],
        values: [0; 1024],
        wide: [0; 900],
    });
    for (name, kernel) in KERNELS {
        let mut expected: Option<usize> = None;
        for (tier, cpu) in TIERS.iter().filter_map(|tier| Some((tier, Cpu::new(tier)?))) {
            let answer = kernel(cpu, &inputs[0], &inputs[1], &mut out);
            assert_eq!(*expected.get_or_insert(answer), answer, "{name} on {}", tier.name);
            let mut pairs = inputs.windows(2).cycle();
            criterion.bench_function(&format!("{name}/{}", tier.name), |bencher| {
                bencher.iter(|| pairs.next().map(|pair| kernel(cpu, &pair[0], &pair[1], &mut out)));
            });
        }
    }
}

fn quick() -> Criterion {
    Criterion::default()
        .warm_up_time(std::time::Duration::from_millis(50))
        .measurement_time(std::time::Duration::from_millis(250))
        .nresamples(2000)
}

criterion_group!(name = benches; config = quick(); targets = kernels);
criterion_main!(benches);
