//! What it costs to count a bitset's bits while ORing it.

use std::cell::RefCell;

use crate::arch::{BLOCK_WORDS, Block, Le64, Operator, TIERS};
use crate::common::data::Data;
use crate::common::passes::Pass;
use crate::common::timing::race;
use crate::common::{print_heading, print_row};
use crate::dispatch::Cpu;

#[repr(align(64))]
struct Aligned(Block);

/// Pairs of bitsets, and how much memory they take.
const SIZES: [(&str, usize); 3] =
    [("16 KiB (L1)", 1), ("512 KiB (L2)", 32), ("128 MiB (memory)", 8192)];

/// The time of `a |= b` with its count, over that of the same tier's bare OR of the same blocks.
fn cost(cpu: Cpu, pairs: usize) -> f64 {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut block = || Aligned([(); BLOCK_WORDS].map(|()| Le64::new(rng.u64(..))));
    let blocks: RefCell<Vec<[Aligned; 2]>> =
        RefCell::new((0..pairs).map(|_| [block(), block()]).collect());
    let pass = |or: fn(Cpu, &mut Block, &Block) -> u32| -> Pass<'_> {
        let blocks = &blocks;
        Box::new(move |_| {
            let mut blocks = blocks.borrow_mut();
            let mut once =
                || blocks.iter_mut().map(|[a, b]| u64::from(or(cpu, &mut a.0, &b.0))).sum::<u64>();
            (0..1024usize.div_ceil(pairs)).map(|_| once()).sum()
        })
    };
    let [counted, bare] = race([
        pass(|cpu, a, b| cpu.assign_bits(Operator::Or, a, b)),
        pass(|cpu, a, b| (cpu.unite_bits(a, b), 0).1),
    ]);
    let ones: u64 = blocks
        .borrow()
        .iter()
        .flat_map(|[a, _]| a.0)
        .map(|word| u64::from(word.get().count_ones()))
        .sum();
    assert_eq!(counted.answer, ones * 1024usize.div_ceil(pairs) as u64);
    counted.nanos / bare.nanos
}

pub fn report(_: &[Data]) {
    print_heading("OR with its count over a bare OR", SIZES.map(|size| size.0));
    for (tier, cpu) in TIERS.iter().filter_map(|tier| Some((tier, Cpu::new(tier)?))) {
        print_row(tier.name, SIZES.map(|(_, pairs)| cost(cpu, pairs)));
    }
}
