//! A random program, which logs every result. It is mounted once for each library and width.

#![allow(deprecated, clippy::unnecessary_cast, clippy::useless_conversion, unused_imports)]
#![allow(clippy::assign_op_pattern, reason = "each form of an operator is compared")]

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::library::{MultiOps, RoaringBitmap};
use super::*;

/// Values lie near these: the ends, and the edges of a chunk and of two buckets.
const CENTRES: [u64; 5] = [0, 1 << 16, 1 << 32, 7 << 32, u64::MAX];

struct Program {
    rng: Rng,
    log: Vec<String>,
    /// Whether it makes no call from which a run container could come.
    is_plain: bool,
}

macro_rules! log {
    ($program:ident, $($call:expr),+ $(,)?) => {{$(
        let result = $call;
        $program.log.push(format!("{} = {result:?}", stringify!($call)));
    )+}};
}

fn digest(items: impl IntoIterator<Item: Hash>) -> u64 {
    let mut hasher = DefaultHasher::new();
    items.into_iter().for_each(|item| item.hash(&mut hasher));
    hasher.finish()
}

fn bytes_of(set: &Set) -> Vec<u8> {
    let mut bytes = Vec::new();
    set.serialize_into(&mut bytes).unwrap();
    assert_eq!(bytes.len(), set.serialized_size());
    bytes
}

/// Takes values from both ends of an iterator, in ways that every iterator has.
macro_rules! take_some {
    ($program:ident, $values:ident, $($more:expr),*) => {{
        for _ in 0..6 {
            let n = $program.rng.usize(..1 << $program.rng.clone().u8(..12));
            match $program.rng.u8(..7) {
                0 => log!($program, $values.next()),
                1 => log!($program, $values.next_back()),
                2 => log!($program, $values.nth(n)),
                3 => log!($program, $values.nth_back(n)),
                _ => {$($more;)*}
            }
            log!($program, $values.size_hint(), $values.len());
        }
        match $program.rng.u8(..4) {
            0 => log!($program, $values.count()),
            1 => log!($program, $values.last()),
            2 => log!($program, digest($values)),
            _ => log!($program, digest($values.rev())),
        }
    }};
}

/// Seeks, and takes stretches and batches.
#[allow(unused_macros, reason = "only the narrow width uses it")]
macro_rules! seek_some {
    ($program:ident, $values:ident) => {{
        let value = $program.value();
        let is_within = $values.clone().next() <= Some(value) && Some(value) <= $values.clone().next_back();
        match $program.rng.u8(..5) {
            // 0.10 can keep values after a seek past the other end.
            0 | 1 if SERIES == 10 && !is_within => {}
            0 => log!($program, (value, $values.advance_to(value))),
            1 => log!($program, (value, $values.advance_back_to(value))),
            _choice => {
                since_11! {
                    if _choice == 2 {
                        log!($program, $values.next_range());
                    } else if _choice == 3 {
                        log!($program, $values.next_range_back());
                    }
                }
                since_12! {
                    // 0.12 loses the values of a full run container here.
                    if _choice == 4 && $values.len() < 1 << 16 {
                        log!($program, $values.next_many(&mut [0; 70]).to_vec());
                    }
                }
            }
        }
    }};
}

impl Program {
    fn value(&mut self) -> Value {
        let centre = CENTRES[self.rng.usize(..CENTRES.len())].min(Value::MAX.into()) as Value;
        let distance = self.rng.u32(..1 << self.rng.clone().u8(..18)) as Value;
        if self.rng.bool() { centre.saturating_add(distance) } else { centre.saturating_sub(distance) }
    }

    /// Perhaps empty or reversed, and with an open end only where that keeps it short.
    fn short_range(&mut self) -> (Bound<Value>, Bound<Value>) {
        let lens: [Value; 7] = [0, 1, 2, 40, 4095, 4096, 70_000];
        let (first, len) = (self.value(), lens[self.rng.usize(..lens.len())]);
        let last = if self.rng.u8(..9) == 0 { first.saturating_sub(len) } else { first.saturating_add(len) };
        let mut bound = |value: Value, may_be_open: bool| match self.rng.u8(..3) {
            0 if may_be_open => Unbounded,
            1 => Excluded(value),
            _ => Included(value),
        };
        (bound(first, last < 1000), bound(last, first > Value::MAX - 1000))
    }

    fn range(&mut self) -> (Bound<Value>, Bound<Value>) {
        if self.rng.bool() { self.short_range() } else { (self.short_range().0, self.short_range().1) }
    }

    /// Rising, except that one may be out of order.
    fn values(&mut self) -> Vec<Value> {
        let (first, step, len) = (self.value(), self.rng.usize(1..20), self.rng.usize(..1 << self.rng.clone().u8(..14)));
        let mut values = Vec::from_iter((first..=Value::MAX).step_by(step).take(len));
        if self.rng.bool() {
            values.insert(self.rng.usize(..=values.len()), self.value());
        }
        values
    }

    fn edit(&mut self, set: &mut Set) {
        let (value, _count) = (self.value(), self.rng.u64(..1 << self.rng.clone().u8(..16)));
        match self.rng.u8(..12) {
            0 => log!(self, set.insert(value), set.remove(self.value())),
            1 => {
                until_11!(log!(self, (value, set.push(value))););
                since_11!(log!(self, set.try_push(self.value()).is_ok()););
            }
            2 | 3 if !self.is_plain => log!(self, set.insert_range(self.short_range())),
            4 => log!(self, set.remove_range(self.short_range())),
            5 => log!(self, set.append(self.values()).map_err(|error| error.valid_until())),
            6 if self.rng.u8(..4) == 0 => log!(self, set.remove_range(self.range())),
            7 if self.rng.u8(..8) == 0 => log!(self, set.clear()),
            8 => {
                if_narrow!(log!(self, set.remove_smallest(_count), set.remove_biggest(_count / 2)););
                since_12!(log!(self, set.retain(|other| (other ^ value) % 5 > 0)););
            }
            9 if !self.is_plain => {
                since_11! {
                    set.optimize();
                    if_narrow! {
                        if self.rng.bool() {
                            set.remove_run_compression();
                        }
                    }
                }
            }
            10 => log!(self, set.extend(&self.values())),
            _ => log!(self, set.extend(self.values())),
        }
    }

    fn create(&mut self, other: &Set) -> Set {
        let mut set = Set::default();
        match self.rng.u8(..7) {
            0 => set = Set::from([self.value(), self.value()]),
            1 => set = self.values().iter().collect(),
            2 => set = self.values().into_iter().rev().collect(),
            3 => set.clone_from(other),
            4 => match Set::from_sorted_iter(self.values()) {
                Ok(sorted) => set = sorted,
                Err(error) => log!(self, error.valid_until()),
            },
            _ => {
                if_narrow! {
                    let bytes = Vec::from_iter((0..self.rng.usize(..1 << self.rng.clone().u8(..15))).map(|_| self.rng.u8(..)));
                    set = Set::from_lsb0_bytes(self.value().min(u32::MAX - 200_000), &bytes);
                }
                if_wide! {
                    let mut bucket = || (self.rng.u32(..3), RoaringBitmap::from([self.rng.u32(..9)]));
                    set = Set::from_bitmaps([bucket(), bucket()]) | Set::from_iter([bucket(), bucket()]);
                }
            }
        }
        set
    }

    fn combine(&mut self, a: &Set, b: &Set, c: &Set) -> Set {
        macro_rules! apply {
            ($operator:tt, $assign:tt, $many:ident) => {{
                let mut set = a.clone();
                match self.rng.u8(..11) {
                    0 => set = a $operator b,
                    1 => set = set $operator b,
                    2 => set = a $operator b.clone(),
                    3 => set = set $operator b.clone(),
                    4 => set $assign b,
                    5 => set $assign b.clone(),
                    6 => set = [a, b, c][..self.rng.usize(..4)].iter().copied().$many(),
                    7 => set = [set, b.clone(), c.clone()].$many(),
                    8 => set = [Ok::<_, u8>(a), Ok(b), Ok(c)].$many().unwrap(),
                    9 => set = [Ok::<_, u8>(set), Ok(b.clone())].$many().unwrap(),
                    _ => log!(self, [Err(7), Ok(b), Err(8)].$many()),
                }
                set
            }};
        }
        match self.rng.u8(..5) {
            0 => apply!(&, &=, intersection),
            1 => apply!(-, -=, difference),
            2 => apply!(^, ^=, symmetric_difference),
            _ => apply!(|, |=, union),
        }
    }

    fn ask(&mut self, set: &Set, other: &Set) {
        let (value, rank, _range) = (self.value(), self.rng.u64(..=set.len() + 1) as Value, self.range());
        log!(self, set.is_empty(), set.is_full(), set.min(), set.max(), set);
        log!(self, set.contains(value), set.rank(value), set.select(rank), set.select(value));
        log!(self, set.is_disjoint(other), set.is_subset(other), set.is_superset(other), set == other);
        log!(self, set.intersection_len(other), set.union_len(other));
        log!(self, set.difference_len(other), set.symmetric_difference_len(other));
        if_narrow! {
            log!(self, set.contains_range(_range), set.range_cardinality(_range));
            let all = set.statistics();
            log!(self, (all.n_containers, all.cardinality, all.min_value, all.max_value));
            if self.is_plain || SERIES == 10 {
                log!(self, (all.n_array_containers, all.n_bitset_containers, all.n_run_containers));
                log!(self, (all.n_values_array_containers, all.n_values_bitset_containers));
            }
            since_11!(log!(self, set.internal_validate()););
        }
        if_wide! {
            since_11!(log!(self, set.contains_range(_range), set.range_cardinality(_range)););
            log!(self, Vec::from_iter(set.bitmaps().map(|(key, set)| (key, digest(set)))));
            log!(self, set.bitmaps().next_back().map(|(key, _)| key));
        }
    }

    fn iterate(&mut self, set: &Set) {
        if_wide! {
            let mut values = set.iter();
            take_some!(self, values,);
            let mut values = set.clone().into_iter();
            take_some!(self, values,);
            // `roaring` can lose its place in a seek after other steps, or to a bucket that it lacks.
            let (mut values, rank) = (set.iter(), self.rng.u64(..=set.len()));
            let Some(value) = set.select(rank) else { return };
            if self.rng.bool() { values.advance_to(value) } else { values.advance_back_to(value) }
            log!(self, digest(values));
        }
        if_narrow! {
            let mut values = set.iter();
            take_some!(self, values, seek_some!(self, values));
            let mut values = set.clone().into_iter();
            take_some!(self, values, seek_some!(self, values));
            let range = self.range();
            let Ok(mut values) = catch_unwind(AssertUnwindSafe(|| set.range(range))) else {
                return log!(self, catch_unwind(AssertUnwindSafe(|| set.clone().into_range(range))).is_err());
            };
            take_some!(self, values, seek_some!(self, values));
            let mut values = set.clone().into_range(range);
            take_some!(self, values, seek_some!(self, values));
        }
    }

    fn store(&mut self, set: &Set, _other: &Set) {
        let read = |bytes: &[u8]| {
            let mut rest = bytes;
            Set::deserialize_from(&mut rest).map(|set| (digest(set), rest.len())).map_err(|error| error.kind())
        };
        let (bytes, json) = (bytes_of(set), serde_json::to_string(set).unwrap());
        log!(self, read(&[&bytes[..], b"rest"].concat()));
        log!(self, digest(Set::deserialize_unchecked_from(&bytes[..]).unwrap()));
        log!(self, digest(serde_json::from_str::<Set>(&json).unwrap()));
        log!(self, set.serialize_into(&mut [0; 7][..]).map_err(|error| error.kind()));
        if_narrow! {
            let stream = std::io::Cursor::new(&bytes);
            log!(self, digest(_other.intersection_with_serialized_unchecked(stream).unwrap()));
        }

        // Which containers are runs depends on a set's past, so the rest is for one that has none.
        let mut plain = Set::from_iter(set);
        let bytes = bytes_of(&plain);
        log!(self, digest(serde_json::to_vec(&plain).unwrap()), read(&bytes[..self.rng.usize(..bytes.len())]));
        let start = if Value::BITS == 64 { 12 } else { 0 };
        let mut damaged = |at: usize, patch: &[u8]| {
            let bytes = [&bytes[..at], patch, &bytes[at + patch.len()..]].concat();
            log!(self, read(&bytes));
        };
        if !set.is_empty() && (SERIES == 10 || Value::BITS == 64) {
            damaged(start, &[9]);
            damaged(start + 7, &[9]);
        }
        if set.len() > 1 {
            damaged(bytes.len() - 2, &[0, 0]);
        }
        since_11!(log!(self, plain.optimize(), digest(bytes_of(&plain)), plain.optimize()););
        plain.clear();
    }
}

pub fn run(seed: u64) -> Vec<String> {
    let mut program = Program { rng: Rng::with_seed(seed), log: Vec::new(), is_plain: seed.is_multiple_of(3) };
    let mut sets = [Set::new(), Set::new(), Set::new()];
    for _ in 0..120 {
        sets.swap(0, program.rng.usize(..3));
        let [set, other, third] = &mut sets;
        match program.rng.u8(..16) {
            0 => *set = program.create(other),
            1..4 => *set = program.combine(set, other, third),
            4 | 5 => program.ask(set, other),
            6 | 7 => program.iterate(set),
            8 => program.store(set, other),
            _ => program.edit(set),
        }
        log!(program, set.len(), digest(&*set));
        if program.is_plain || SERIES == 10 {
            log!(program, digest([bytes_of(set)]));
        }
    }
    if_narrow! {
        if seed == 0 && SERIES > 10 {
            log!(program, Set::full().len(), Set::full().is_full(), digest([bytes_of(&Set::full())]));
        }
    }
    program.log
}
