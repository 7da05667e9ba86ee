//! Ways to pass over a workload. They need no `std`, so that a kernel's build can run them too.

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::black_box;

use fastrand::Rng;

/// One pass over a workload. It gets the pass's number, with which it varies its input, and
/// returns a checksum of its answers.
pub type Pass<'a> = Box<dyn FnMut(usize) -> u64 + 'a>;

/// Many orders of `0..len`, so that the branch predictor cannot learn one.
pub struct Orders(Vec<Vec<usize>>);

impl Orders {
    pub fn new(len: usize) -> Self {
        let mut rng = Rng::with_seed(2);
        let shuffled = |_| {
            let mut order: Vec<usize> = (0..len).collect();
            rng.shuffle(&mut order);
            order
        };
        Self((0..251).map(shuffled).collect())
    }

    pub fn order(&self, pass: usize) -> &[usize] {
        &self.0[pass % self.0.len()]
    }

    /// A pass that sums `work` over all indexes. `work` also gets the pass's number.
    pub fn pass<'a>(self, mut work: impl FnMut(usize, usize) -> u64 + 'a) -> Pass<'a> {
        Box::new(move |pass| {
            self.order(pass)
                .iter()
                .fold(0, |sum, &index| sum.wrapping_add(work(black_box(index), pass)))
        })
    }
}

/// A pass over each successive pair of sets.
pub fn over_pairs<'a, S>(sets: &'a [S], work: impl Fn(&S, &S) -> u64 + 'a) -> Pass<'a> {
    Orders::new(sets.len() - 1).pass(move |index, _| work(&sets[index], &sets[index + 1]))
}

/// A pass over each set.
pub fn over_each<'a, S>(sets: &'a [S], mut work: impl FnMut(&S) -> u64 + 'a) -> Pass<'a> {
    Orders::new(sets.len()).pass(move |index, _| work(&sets[index]))
}

/// A pass that probes each set with 256 values below its `limit`, which change from pass to pass.
pub fn over_probes<'a, S>(
    sets: &'a [S],
    limit: impl Fn(&S) -> u64 + 'a,
    probe: impl Fn(&S, u32) -> u64 + 'a,
) -> Pass<'a> {
    let mut rng = Rng::with_seed(3);
    let fractions: Vec<[u32; 256]> =
        (0..127).map(|_| core::array::from_fn(|_| rng.u32(..))).collect();
    let limits: Vec<u64> = sets.iter().map(limit).collect();
    Orders::new(sets.len()).pass(move |index, pass| {
        let values = fractions[(index + pass) % fractions.len()]
            .iter()
            .map(|&fraction| ((u64::from(fraction) * limits[index]) >> 32) as u32);
        values.map(|value| probe(&sets[index], value)).sum()
    })
}
