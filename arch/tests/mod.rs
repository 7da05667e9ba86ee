//! One suite for every tier that this CPU can run, checked against plain models.

mod arrays;
mod bitsets;
mod column;
mod fenced;
mod runs;

use std::collections::BTreeSet;
use std::io::Write;
use std::vec::Vec;

use fastrand::Rng;

use crate::arch::facing::{BACK, FRONT};
use crate::arch::*;
use crate::dispatch::Cpu;
use fenced::Fenced;

const OPERATORS: [Operator; 4] = [Operator::And, Operator::Or, Operator::Xor, Operator::AndNot];

/// Runs `test` on each supported tier, and says which those were even when output is captured.
fn on_every_tier(name: &str, test: impl Fn(Cpu, &mut Rng)) {
    let (ran, unsupported): (Vec<_>, Vec<_>) = TIERS.iter().partition(|tier| (tier.is_supported)());
    for tier in &ran {
        std::println!("testing {}", tier.name);
        test(Cpu::new(tier).unwrap(), &mut Rng::with_seed(1));
    }
    let names = |tiers: &[&Tier]| tiers.iter().map(|tier| tier.name).collect::<Vec<_>>();
    let report = std::format!(
        "{name}: ran on {:?}; this CPU lacks {:?}\n",
        names(&ran),
        names(&unsupported)
    );
    std::io::stderr().write_all(report.as_bytes()).unwrap();
}

/// `len` rising values from a window so narrow that two such arrays share many. The window often
/// touches 0 or 65535.
fn sorted(rng: &mut Rng, len: usize, spread: usize) -> Vec<Le16> {
    let width = spread.clamp(len + 1, 65536);
    let base = [0, 65536 - width, 32768usize.saturating_sub(width / 2)][spread % 3];
    let mut values = BTreeSet::new();
    while values.len() < len {
        values.insert((base + rng.usize(..width)) as u16);
    }
    values.into_iter().map(Le16::new).collect()
}

fn noise(rng: &mut Rng, len: usize) -> Vec<Le16> {
    let mask = [1, 0x8003, u16::MAX][rng.usize(..3)];
    (0..len).map(|_| Le16::new(rng.u16(..) & mask)).collect()
}

/// A block whose density varies from word to word, up to `max_density` in 64.
fn block(rng: &mut Rng, max_density: u32) -> Vec<Le64> {
    let word = |rng: &mut Rng| {
        let density = rng.u32(..=max_density);
        Le64::new((0..64).filter(|_| rng.u32(..64) < density).fold(0, |word, bit| word | 1 << bit))
    };
    (0..BLOCK_WORDS).map(|_| word(rng)).collect()
}

fn as_block(words: &[Le64]) -> &Block {
    words.try_into().unwrap()
}

fn has_bit(words: &[Le64], bit: u32) -> bool {
    words[bit as usize / 64].get() >> (bit % 64) & 1 == 1
}

fn set_bits(words: &[Le64]) -> Vec<u32> {
    (0..64 * words.len() as u32).filter(|&bit| has_bit(words, bit)).collect()
}

fn plain(values: &[Le16]) -> Vec<u32> {
    values.iter().map(|value| value.start()).collect()
}

/// Checks all three modes of a filter, with output that ends at a guard page.
fn check_filter(
    values: &[Le16],
    has: impl Fn(u32) -> bool,
    filter: impl for<'a> Fn(Keep, &'a mut Uninit<Le16>) -> Filtered<'a>,
) {
    let (present, absent): (Vec<_>, Vec<_>) =
        plain(values).into_iter().partition(|&value| has(value));
    let mut out = Fenced::<Le16>::room(values.len() + SLACK);
    assert_eq!(plain(filter(Keep::Present, out.uninit()).values), present);
    assert_eq!(plain(filter(Keep::Absent, out.uninit()).values), absent);
    assert_eq!(filter(Keep::CountOnly, &mut []).count, present.len());
}

/// Reads everything from `at` on through a decoder, `room` values at a time.
fn decode_all(
    room: usize,
    mut at: u32,
    end: u32,
    decode: impl Fn(&mut u32, &mut Writer<'_, u32>),
) -> Vec<u32> {
    let (mut all, mut out) = (Vec::new(), Fenced::<u32>::room(room));
    while at < end {
        let mut out = Writer::over(&mut out);
        decode(&mut at, &mut out);
        assert!(out.len() > 0 || at >= end, "the decoder made no progress");
        all.extend_from_slice(out.finish());
    }
    all
}
