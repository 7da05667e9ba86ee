//! Generates sets that aim at the boundaries between container forms.

use std::collections::BTreeSet;

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap};

pub const KEYS: [u16; 7] = [0, 1, 2, 3, 0x8000, 0xFFFE, 0xFFFF];
pub const BUCKETS: [u32; 5] = [0, 1, 2, 0x8000_0000, u32::MAX];
/// Around the inline limit, register widths, the galloping ratio and the array limit.
pub const SIZES: [usize; 20] =
    [1, 2, 3, 4, 7, 8, 9, 16, 31, 33, 64, 65, 200, 1000, 2047, 2049, 4095, 4096, 4097, 9000];

/// How the values of a chunk lie.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Scattered,
    HalfFullAtStart,
    HalfFullAtEnd,
    EveryOther,
    LongRuns,
    ShortRuns,
    FullWithHoles,
}

pub const SHAPES: [Shape; 7] = {
    use Shape::*;
    [Scattered, HalfFullAtStart, HalfFullAtEnd, EveryOther, LongRuns, ShortRuns, FullWithHoles]
};

/// One of the items, each as likely as any other.
pub fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[usize::from(rng.u8(..items.len() as u8))]
}

/// The rising low bits of one chunk. `size` counts values, runs or holes, by shape.
pub fn lows(shape: Shape, size: usize, rng: &mut Rng) -> Vec<u16> {
    // Under Miri, only the shape that is cheapest to generate fills a bitmap container.
    let (shape, size) = match shape {
        Shape::EveryOther if cfg!(miri) => (shape, size.min(4097)),
        Shape::LongRuns | Shape::FullWithHoles if cfg!(miri) => (Shape::ShortRuns, size.min(16)),
        _ if cfg!(miri) => (shape, size.min(200)),
        _ => (shape, size),
    };
    let mut scatter = |count: usize, width: usize| {
        let mut values = BTreeSet::new();
        while values.len() < count {
            values.insert(rng.usize(..width) as u16);
        }
        Vec::from_iter(values)
    };
    match shape {
        Shape::Scattered => scatter(size, 65536),
        Shape::HalfFullAtStart => scatter(size, 2 * size),
        Shape::HalfFullAtEnd => scatter(size, 2 * size).into_iter().rev().map(|low| !low).collect(),
        Shape::EveryOther => (0..size as u16).map(|index| 2 * index).collect(),
        Shape::LongRuns => {
            scatter(2 * size.min(2100), 65536).chunks(2).flat_map(|run| run[0]..run[1]).collect()
        }
        Shape::ShortRuns => scatter(size.min(1100), 8192)
            .into_iter()
            .flat_map(|start| 8 * start..=8 * start + start % 8)
            .collect(),
        Shape::FullWithHoles => {
            let holes = scatter(size - 1, 65536);
            (0..=u16::MAX).filter(|low| holes.binary_search(low).is_err()).collect()
        }
    }
}

pub fn values(rng: &mut Rng) -> Vec<u32> {
    let (mut values, share) = (Vec::new(), rng.u8(1..6));
    for key in KEYS {
        if rng.u8(..6) < share {
            let lows = lows(pick(&SHAPES, rng), SIZES[rng.usize(..SIZES.len())], rng);
            values.extend(lows.into_iter().map(|low| u32::from(key) << 16 | u32::from(low)));
        }
    }
    values
}

/// Few enough values to each chunk that a set keeps them whole, some of them where the probes are.
pub fn sparse_values(rng: &mut Rng) -> Vec<u32> {
    let count = pick(&[1, 3, 6, 7, 20, 300], rng);
    let value = |_| if rng.u32(..count) < 8 { probe(rng) } else { rng.u32(..) };
    Vec::from_iter(BTreeSet::from_iter((0..count).map(value)))
}

pub fn bitmap(rng: &mut Rng) -> RoaringBitmap {
    let values = if rng.u8(..5) == 0 { sparse_values(rng) } else { values(rng) };
    let mut set = RoaringBitmap::from_sorted_slice(&values).unwrap();
    if rng.u8(..4) > 0 {
        set.optimize();
    }
    set
}

pub fn treemap(rng: &mut Rng) -> RoaringTreemap {
    let bucket = |key| match rng.u8(..4) {
        0 => (key, bitmap(rng)),
        1 => (key, [probe(rng)].into()),
        2 => (key, (0..rng.u8(..20)).map(|_| probe(rng)).collect()),
        _ => (key, RoaringBitmap::new()),
    };
    BUCKETS.map(bucket).into_iter().collect()
}

/// A value in or next to the generated chunks, often at an edge.
pub fn probe(rng: &mut Rng) -> u32 {
    let low = [
        0,
        63,
        64,
        4096,
        8191,
        0x8000,
        0xFFFF,
        rng.u16(..),
        rng.u16(..),
        rng.u16(..20),
        !rng.u16(..20),
    ][rng.usize(..11)];
    (u32::from(KEYS[rng.usize(..KEYS.len())]) << 16 | u32::from(low))
        .saturating_add_signed(rng.i32(-1..=1))
}

pub fn treemap_probe(rng: &mut Rng) -> u64 {
    (u64::from(BUCKETS[rng.usize(..BUCKETS.len())]) << 32 | u64::from(probe(rng)))
        .saturating_add_signed(rng.i64(-1..=1))
}

/// How far a range reaches: within a word, within a chunk, or over several.
pub fn reach(rng: &mut Rng) -> u32 {
    let longest = [3, 20, 5000, 70_000, 200_000][rng.usize(..if cfg!(miri) { 3 } else { 5 })];
    rng.u32(..longest)
}
