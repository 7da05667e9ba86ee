//! What the rows work on: a data set of either width, with arguments drawn from it.

use fastrand::Rng;

use crate::common::args::Args;
use crate::common::data::{Data, sorted};

/// Rows that touch every value take an even sample of the sets, with about this many values.
const SAMPLE_VALUES: usize = 300_000;

pub struct Input<V> {
    pub name: String,
    pub optimized: bool,
    pub sets: Vec<Vec<V>>,
    /// The indexes of the sample.
    pub sample: Vec<usize>,
    /// For each set: its values in random order, 256 that may be anything, and the same rising.
    pub shuffled: Vec<Vec<V>>,
    pub probes: Vec<Vec<V>>,
    pub rising_probes: Vec<Vec<V>>,
    /// For each set: three of its values, and two of the next set's.
    pub few: Vec<Vec<V>>,
}

impl<V: Copy + Ord> Input<V> {
    fn new(name: &str, optimized: bool, sets: Vec<Vec<V>>, draw: impl Fn(&mut Rng) -> V) -> Self {
        let rng = &mut Rng::with_seed(8);
        let stride = sets.iter().map(Vec::len).sum::<usize>().div_ceil(SAMPLE_VALUES);
        let mut shuffled = sets.clone();
        shuffled.iter_mut().for_each(|values| rng.shuffle(values));
        let mut probes = |values: &Vec<V>| {
            Vec::from_iter((0..256).map(|_| {
                if rng.u8(..4) == 0 { values[rng.usize(..values.len())] } else { draw(rng) }
            }))
        };
        let probes: Vec<Vec<V>> = sets.iter().map(&mut probes).collect();
        let few = |index: usize| {
            sorted(
                shuffled[index]
                    .iter()
                    .take(3)
                    .chain(shuffled[(index + 1) % sets.len()].iter().take(2))
                    .copied(),
            )
        };
        Self {
            name: name.into(),
            optimized,
            sample: (0..sets.len()).step_by(stride).collect(),
            rising_probes: probes.iter().map(|probes| sorted(probes.iter().copied())).collect(),
            few: (0..sets.len()).map(few).collect(),
            probes,
            shuffled,
            sets,
        }
    }

    /// Up to `count` values of a set, in random order.
    pub fn members(&self, index: usize, count: usize) -> &[V] {
        &self.shuffled[index][..count.min(self.shuffled[index].len())]
    }
}

impl Input<u32> {
    pub fn of(data: &Data, optimized: bool) -> Self {
        let max = data.max();
        Self::new(&data.name, optimized, data.sets.clone(), |rng| rng.u32(..=max))
    }
}

/// A name, the number and the greatest size of its sets, and a way to draw a value.
type Kind = (&'static str, usize, usize, fn(&mut Rng) -> u64);

pub const TREEMAP_KINDS: [Kind; 5] = [
    ("dense-row-ids", 16, 400_000, |rng| (1 << 40) + rng.u64(..2_000_000)),
    ("file-and-row-ids", 16, 100_000, |rng| rng.u64(..100) << 32 | rng.u64(..300_000)),
    ("random-u64", 16, 10_000, |rng| rng.u64(..u64::MAX / 2)),
    ("rows-and-hashes", 16, 20_000, |rng| {
        if rng.bool() { rng.u64(..100_000) } else { rng.u64(..u64::MAX / 2) }
    }),
    ("tiny-u64", 200, 9, |rng| rng.u64(..300_000)),
];

impl Input<u64> {
    /// The sets are samples of one pool, so that they overlap. As they are few, `--every` makes
    /// the large ones smaller instead of leaving any out.
    pub fn generate((name, count, size, draw): Kind, args: &Args) -> Self {
        let rng = &mut Rng::with_seed(5);
        let size = if size > 1000 { size / args.every } else { size };
        let pool: Vec<u64> = (0..3 * size).map(|_| draw(rng)).collect();
        let mut set =
            |_| sorted((0..rng.usize(size / 8..=size)).map(|_| pool[rng.usize(..pool.len())]));
        Self::new(name, !args.no_runs, (0..count).map(&mut set).collect(), draw)
    }
}
