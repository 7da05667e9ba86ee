//! A row is one piece of work, written once for all libraries.
//!
//! Its name lists the methods that it times, and may go on after a colon.

use std::cell::Cell;
use std::hint::black_box;

use crate::common::passes::{Orders, Pass};
use crate::common::timing::untimed;

thread_local! {
    /// Set by a call that a library has no way to make, which takes it out of that row.
    pub static LACKED: Cell<bool> = const { Cell::new(false) };
}

pub fn lacked<T: Default>() -> T {
    LACKED.set(true);
    T::default()
}

/// One library's passes.
pub struct Rows<'a> {
    /// Timed passes sum a result's length. Thorough ones, which are not timed, hash its values.
    is_thorough: bool,
    pub passes: Vec<(String, Pass<'a>)>,
}

impl<'a> Rows<'a> {
    pub fn new(is_thorough: bool) -> Self {
        Self { is_thorough, passes: Vec::new() }
    }

    /// `values` gives a set's length, or if asked a hash of its values.
    pub fn digest<S, F: Fn(&S, bool) -> u64 + Copy>(
        &self,
        values: F,
    ) -> impl Fn(&S) -> u64 + Copy + use<S, F> {
        let is_thorough = self.is_thorough;
        move |set| values(black_box(set), is_thorough)
    }

    pub fn add(
        &mut self,
        name: impl Into<String>,
        indexes: &[usize],
        mut work: impl FnMut(usize) -> u64 + 'a,
    ) {
        let indexes = indexes.to_vec();
        self.passes
            .push((name.into(), Orders::new(indexes.len()).pass(move |at, _| work(indexes[at]))));
    }

    /// Times only `edit`, on sets that are `fresh` for each pass.
    pub fn add_edit<S>(
        &mut self,
        name: impl Into<String>,
        indexes: &[usize],
        fresh: impl Fn(usize) -> S + 'a,
        digest: impl Fn(&S) -> u64 + 'a,
        mut edit: impl FnMut(&mut S, usize) + 'a,
    ) {
        let (indexes, orders) = (indexes.to_vec(), Orders::new(indexes.len()));
        let pass = move |pass: usize| {
            let mut sets = untimed(|| Vec::from_iter(indexes.iter().map(|&index| fresh(index))));
            orders.order(pass).iter().for_each(|&at| edit(black_box(&mut sets[at]), indexes[at]));
            untimed(|| sets.into_iter().fold(0u64, |sum, set| sum.wrapping_add(digest(&set))))
        };
        self.passes.push((name.into(), Box::new(pass)));
    }
}

macro_rules! row {
    ($rows:ident, $name:expr, $indexes:expr, |$index:pat_param| $work:expr) => {
        $rows.add($name, $indexes, move |$index: usize| $work)
    };
}

#[inline(always)]
pub fn sum<V: Copy>(values: &[V], mut work: impl FnMut(V) -> u64) -> u64 {
    values.iter().fold(0, |sum, &value| sum.wrapping_add(work(value)))
}

/// Sums with a `for` loop, which takes one value at a time.
#[inline(always)]
pub fn total<V: Into<u64>>(values: impl Iterator<Item = V>) -> u64 {
    let mut sum = 0u64;
    for value in values {
        sum = sum.wrapping_add(value.into());
    }
    sum
}
