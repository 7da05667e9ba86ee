//! Each library's best call for each job, under one name, and the rows compiled over those names.

#![allow(
    clippy::duplicate_mod,
    clippy::let_unit_value,
    clippy::useless_conversion,
    clippy::unnecessary_cast,
    reason = "the rows serve both widths and every library"
)]
#![allow(dead_code, unused_imports, reason = "each kind of set uses its own part")]

/// Defines functions from one line each.
macro_rules! calls {
    ($($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? => $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_variables)]
        pub fn $name($($argument: $type),*) $(-> $result)? {
            $body
        }
    )*};
}

/// What every module of calls starts with.
macro_rules! prelude {
    ($value:ty, $has_the_sixteen:literal) => {
        use std::hint::black_box;

        #[cfg(not(feature = "std"))]
        use crate::common::slices::AsStreams;
        use crate::input::Input;
        use crate::rows::{Rows, lacked, sum, total};

        type V = $value;
        /// Whether the sixteen operations already time this kind of set.
        const HAS_THE_SIXTEEN: bool = $has_the_sixteen;

        fn edges(range: std::ops::RangeInclusive<V>) -> u64 {
            u64::from(*range.start()).wrapping_mul(3).wrapping_add(u64::from(*range.end()))
        }
    };
}

/// A data set in a library's owned form, and all its rows.
macro_rules! owned_sets {
    () => {
        pub struct Owned {
            pub sets: Vec<Set>,
            pub bytes: Vec<Vec<u8>>,
            /// Equal to `sets`, but built apart.
            pub twins: Vec<Set>,
            pub supersets: Vec<Set>,
            pub few: Vec<Set>,
            /// A window of each set as a plain bitmap, and where it starts.
            pub masks: Vec<(V, Vec<u8>)>,
        }

        impl Owned {
            pub fn new(input: &Input<V>) -> Self {
                let build = |values: &Vec<V>| {
                    let mut set = from_sorted(values);
                    if input.optimized {
                        optimize(&mut set);
                    }
                    set
                };
                let mask = |values: &Vec<V>| {
                    let (first, mut mask) = (values[values.len() / 2] & !0xFFF, vec![0; 16_384]);
                    let bits = values
                        .iter()
                        .filter_map(|value| value.checked_sub(first))
                        .take_while(|&bit| bit < 1 << 17);
                    bits.for_each(|bit| mask[bit as usize / 8] |= 1 << (bit % 8));
                    (first, mask)
                };
                let (sets, few): (Vec<Set>, Vec<Set>) =
                    (input.sets.iter().map(build).collect(), input.few.iter().map(build).collect());
                Self {
                    bytes: sets.iter().map(to_bytes).collect(),
                    twins: input.sets.iter().map(build).collect(),
                    supersets: (0..sets.len())
                        .map(|i| read(&to_bytes(&(&sets[i] | &sets[(i + 1) % sets.len()]))))
                        .collect(),
                    masks: input.sets.iter().map(mask).collect(),
                    sets,
                    few,
                }
            }

            pub fn rows<'a>(&'a self, input: &'a Input<V>, rows: &mut Rows<'a>) {
                let sets = Vec::from_iter(&self.sets).leak();
                lookups::rows(rows, input, sets);
                operators::rows(rows, input, sets, self);
                edits::rows(rows, input, self);
            }
        }

        pub fn values(set: &Set, is_thorough: bool) -> u64 {
            let hash = |sum: u64, value: V| sum.wrapping_mul(31).wrapping_add(value.into());
            if is_thorough { set.iter().fold(set.len(), hash) } else { set.len() }
        }
    };
}

/// The calls that uproar and `roaring` spell alike.
macro_rules! rust_lookups {
    () => {
        calls! {
            min(set: &Subject<'_>) -> Option<V> => set.min();
            max(set: &Subject<'_>) -> Option<V> => set.max();
            fold(set: &Subject<'_>) -> u64 => set.iter().fold(0, |sum, value| sum.wrapping_add(value.into()));
            backwards(set: &Subject<'_>) -> u64 => set.iter().rev().fold(0, |sum, value| sum.wrapping_add(value.into()));
            last_twenty(set: &Subject<'_>) -> u64 => total(set.iter().rev().take(20));
            nth(set: &Subject<'_>, n: usize) -> Option<V> => set.iter().nth(n);
            advance_to(set: &Subject<'_>, targets: &[V]) -> u64 => {
                let (mut values, mut last) = (set.iter(), None);
                sum(targets, |x| {
                    if last < Some(x) {
                        values.advance_to(x);
                        last = values.next().or(Some(V::MAX));
                    }
                    last.map_or(0, u64::from)
                })
            };
            advance_back_to(set: &Subject<'_>, targets: &[V]) -> u64 => {
                let (mut values, mut last) = (set.iter(), V::MAX);
                total(targets.iter().rev().map(|&x| {
                    if last > x {
                        values.advance_back_to(x);
                        last = values.next_back().unwrap_or(0);
                    }
                    last
                }))
            };
        }
    };
}

/// Those that `roaring` has only for 32-bit sets.
macro_rules! rust_ranges {
    () => {
        calls! {
            statistics(set: &Subject<'_>) -> u64 => black_box(set.statistics()).cardinality;
            window(set: &Subject<'_>, start: V, end: V) -> u64 => total(set.range(start..end));
            ranges(set: &Subject<'_>) -> u64 => {
                let mut values = set.iter();
                total(std::iter::from_fn(|| values.next_range()).map(edges))
            };
            ranges_back(set: &Subject<'_>) -> u64 => {
                let mut values = set.iter();
                total(std::iter::from_fn(|| values.next_range_back()).map(edges))
            };
            next_many(set: &Subject<'_>, buffer: &mut [V]) -> u64 => {
                let mut values = set.iter();
                total(std::iter::from_fn(|| values.next_many(buffer).last().copied()))
            };
        }
    };
}

macro_rules! rust_operators {
    ($library:ident) => {
        calls! {
            union(sets: &[&Operand<'_>]) -> Set => $library::MultiOps::union(sets.iter().copied());
            intersection(sets: &[&Operand<'_>]) -> Set => $library::MultiOps::intersection(sets.iter().copied());
            difference(sets: &[&Operand<'_>]) -> Set => $library::MultiOps::difference(sets.iter().copied());
            symmetric_difference(sets: &[&Operand<'_>]) -> Set => $library::MultiOps::symmetric_difference(sets.iter().copied());
        }
    };
}

macro_rules! rust_edits {
    () => {
        calls! {
            serialized_size(set: &Set) -> usize => set.serialized_size();
            to_owned(set: &Set) -> Set => set.clone();
            from_sorted(values: &[V]) -> Set => Set::from_sorted_iter(values.iter().copied()).unwrap();
            collect(values: &[V]) -> Set => values.iter().copied().collect();
            append(set: &mut Set, values: &[V]) => _ = set.append(values.iter().copied());
            push(set: &mut Set, value: V) => _ = set.try_push(value);
            retain(set: &mut Set, keep: impl Fn(V) -> bool) => set.retain(keep);
            optimize(set: &mut Set) => _ = set.optimize();
            consume(set: Set) -> u64 => total(set.into_iter());
            read_stream(bytes: &[u8]) -> Set => Set::deserialize_from(bytes).unwrap();
            write(set: &Set, out: &mut Vec<u8>) => set.serialize_into(out).unwrap();
        }
    };
}

/// What a user of either peer writes for a method that only uproar has.
macro_rules! composed {
    () => {
        calls! {
            from_ranges(ranges: impl Iterator<Item = std::ops::Range<V>>) -> Set => {
                let mut set = Set::new();
                ranges.for_each(|range| _ = set.insert_range(range));
                set
            };
            contains_many(set: &Set, values: &[V]) -> u64 => sum(values, |x| set.contains(x).into());
            subset(set: &Set, start: V, end: V) -> Set => {
                // A range that long would fill memory, and its few values are sooner listed.
                if end - start > 1 << 28 {
                    return from_sorted(&Vec::from_iter(values_from(set, start).take_while(|&value| value < end)));
                }
                let mut range = Set::new();
                range.insert_range(start..end);
                set & &range
            };
            page_by_rank(set: &Set, offset: V, limit: V) -> Set => {
                let end = set.select(offset + limit).or_else(|| Some(max(set)? + 1));
                set.select(offset).zip(end).map_or_else(Set::new, |(start, end)| subset(set, start, end))
            };
            at_least_two(sets: &[&Set]) -> Set => {
                let (mut once, mut twice) = (sets[0] | sets[1], sets[0] & sets[1]);
                for (index, &set) in sets.iter().enumerate().skip(2) {
                    twice |= &once & set;
                    if index + 1 < sets.len() {
                        once |= set;
                    }
                }
                twice
            };
            next_absent(set: &Set, from: V) -> V => from + values_from(set, from).zip(from..).take_while(|(a, b)| a == b).count() as V;
            prev_absent(set: &Set, from: V) -> Option<V> => {
                from.checked_sub(values_down_from(set, from).zip((0..=from).rev()).take_while(|(a, b)| a == b).count() as V)
            };
            next_value(set: &Set, from: V) -> Option<V> => values_from(set, from).next();
            prev_value(set: &Set, from: V) -> Option<V> => values_down_from(set, from).next();
            gaps(set: &Set, start: V, end: V) -> u64 => {
                let mut from = start;
                total(values_from(set, start).take_while(|&value| value < end).chain([end]).map(|value| {
                    let first = std::mem::replace(&mut from, value + 1);
                    if first < value { edges(first..=value - 1) } else { 0 }
                }))
            };
            copy_to_lsb0_bytes(set: &Set, offset: V, mask: &mut [u8]) => {
                let bits = 8 * mask.len() as V;
                mask.fill(0);
                values_from(set, offset).map(|value| value - offset).take_while(|&bit| bit < bits).for_each(|bit| mask[bit as usize / 8] |= 1 << (bit % 8));
            };
        }
    };
}

pub mod c;
pub mod ours;
pub mod rust;
