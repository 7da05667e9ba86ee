//! Sequences of operations on an owned set, against the tests' model.

#![no_main]

use std::collections::VecDeque;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use uproar::{MultiOps, RoaringBitmap};
use uproar_fuzz::{Model, Recipe, activate, near};

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Operator {
    And,
    Or,
    Xor,
    AndNot,
}

#[derive(Arbitrary, Debug)]
enum Step {
    Insert(u32),
    Remove(u32),
    Range(Operator, u32, u16, bool),
    Combine {
        operator: Operator,
        other: Recipe,
        in_place: bool,
    },
    Many(Recipe, Recipe, u8),
    /// Values from one on, that far apart, taken out or put in one by one.
    Series {
        first: u32,
        stride: i8,
        count: u8,
        present: bool,
    },
    Push(u8),
    RemoveEnd {
        count: u16,
        is_biggest: bool,
    },
    Retain(u8),
    /// Reads from both ends: values, stretches, and seeks.
    Read(Vec<(u8, u16)>),
    Shift(i32),
    Optimize,
    RemoveRuns,
    Shrink,
    Snapshot,
}

fn model_of(set: &RoaringBitmap) -> Model {
    let mut values = set.iter();
    Model::from_ranges(
        std::iter::from_fn(|| values.next_range())
            .map(|range| ((*range.start()).into(), (*range.end()).into())),
    )
}

fn expected(operator: Operator, a: &Model, b: &Model) -> Model {
    a.combine(b, |a, b| [a & b, a | b, a ^ b, a & !b][operator as usize])
}

fn read(set: &RoaringBitmap, model: &Model, steps: &[(u8, u16)]) {
    let (mut values, mut left) =
        (set.iter(), VecDeque::from_iter(model.values().map(|value| value as u32)));
    for &(action, n) in steps.iter().take(12) {
        let (n, is_back) = (usize::from(n) % (left.len() + 1), action % 2 == 1);
        let pop =
            |left: &mut VecDeque<u32>| if is_back { left.pop_back() } else { left.pop_front() };
        match (action / 2 % 4, left.get(n).copied()) {
            (0, _) => (0..n % 200).for_each(|_| {
                assert_eq!(if is_back { values.next_back() } else { values.next() }, pop(&mut left))
            }),
            (1, _) => assert_eq!(
                if is_back { values.nth_back(n) } else { values.nth(n) },
                (0..=n).map(|_| pop(&mut left)).nth(n).flatten()
            ),
            (2, Some(target)) if is_back => {
                _ = (values.advance_back_to(target), left.truncate(n + 1))
            }
            (2, Some(target)) => _ = (values.advance_to(target), left.drain(..n)),
            _ => {
                for _ in 0..n % 100 {
                    let Some(range) =
                        (if is_back { values.next_range_back() } else { values.next_range() })
                    else {
                        break;
                    };
                    assert!(
                        range
                            .clone()
                            .all(|_| pop(&mut left).is_some_and(|value| range.contains(&value)))
                    );
                    let beyond = if is_back {
                        left.back().map(|x| x + 1)
                    } else {
                        left.front().map(|x| x - 1)
                    };
                    assert!(beyond.is_none_or(|value| !range.contains(&value)));
                }
            }
        }
        assert_eq!(values.len(), left.len());
    }
}

/// Applies a step to the set, and returns what the set should then hold.
fn apply(step: Step, set: &mut RoaringBitmap, model: Model) -> Model {
    let single = |value: u32| Model::range(near(value).into(), near(value).into());
    match step {
        Step::Insert(value) => {
            assert_eq!(set.insert(near(value)), !model.contains(near(value).into()));
            expected(Operator::Or, &model, &single(value))
        }
        Step::Remove(value) => {
            assert_eq!(set.remove(near(value)), model.contains(near(value).into()));
            expected(Operator::AndNot, &model, &single(value))
        }
        Step::Range(operator, first, reach, long) => {
            let (first, last) = (
                near(first),
                near(first).saturating_add(u32::from(reach) << if long { 2 } else { 0 }),
            );
            match operator {
                Operator::And => *set = set.range(first..=last).collect(),
                Operator::Or => _ = set.insert_range(first..=last),
                Operator::Xor => set.flip_range(first..=last),
                Operator::AndNot => _ = set.remove_range(first..=last),
            }
            expected(operator, &model, &Model::range(first.into(), last.into()))
        }
        Step::Combine { operator, other, in_place } => {
            let other = other.build();
            assert_eq!(
                set.intersection_len(&other),
                expected(Operator::And, &model, &model_of(&other)).len()
            );
            match (operator, in_place) {
                (Operator::And, true) => *set &= &other,
                (Operator::Or, true) => *set |= &other,
                (Operator::Xor, true) => *set ^= &other,
                (Operator::AndNot, true) => *set -= &other,
                (Operator::And, false) => *set = &*set & &other,
                (Operator::Or, false) => *set = &*set | &other,
                (Operator::Xor, false) => *set = &*set ^ &other,
                (Operator::AndNot, false) => *set = &*set - &other,
            }
            expected(operator, &model, &model_of(&other))
        }
        Step::Many(b, c, k) => {
            let (sets, k) = ([set.clone(), b.build(), c.build()], usize::from(k % 4));
            let [b, c] = [&sets[1], &sets[2]].map(model_of);
            let all = |operator: Operator| expected(operator, &expected(operator, &model, &b), &c);
            *set =
                if k == 0 { sets.symmetric_difference() } else { RoaringBitmap::at_least(k, sets) };
            match k {
                0 => all(Operator::Xor),
                1 => all(Operator::Or),
                2 => expected(
                    Operator::Or,
                    &expected(Operator::AndNot, &all(Operator::Or), &all(Operator::Xor)),
                    &all(Operator::And),
                ),
                _ => all(Operator::And),
            }
        }
        Step::Series { first, stride, count, present } => {
            let series = (0..count)
                .map(|index| near(first).wrapping_add_signed(i32::from(index) * i32::from(stride)));
            let mut values = Vec::from_iter(
                series.inspect(|&x| _ = if present { set.insert(x) } else { set.remove(x) }),
            );
            values.sort_unstable();
            values.dedup();
            expected(
                if present { Operator::Or } else { Operator::AndNot },
                &model,
                &Model::from_sorted(values),
            )
        }
        Step::Push(gap) => {
            let (max, value) = (set.max(), set.max().unwrap_or(0).saturating_add(gap.into()));
            assert_eq!(set.try_push(value).is_ok(), max < Some(value));
            expected(Operator::Or, &model, &Model::range(value.into(), value.into()))
        }
        Step::RemoveEnd { count, is_biggest: false } => {
            set.remove_smallest(count.into());
            model
                .select(count.into())
                .map_or(Model::default(), |first| model.within(first, u64::MAX))
        }
        Step::RemoveEnd { count, .. } => {
            set.remove_biggest(count.into());
            let last =
                model.len().checked_sub(u64::from(count) + 1).and_then(|rank| model.select(rank));
            last.map_or(Model::default(), |last| model.within(0, last))
        }
        Step::Retain(divisor) => {
            let keeps = |value: u64| !value.is_multiple_of(u64::from(divisor) + 1);
            set.retain(|value| keeps(value.into()));
            Model::from_sorted(model.values().filter(|&value| keeps(value)))
        }
        Step::Read(steps) => {
            read(set, &model, &steps);
            model
        }
        Step::Shift(by) => {
            *set = set.shifted((by >> 14).into());
            model.shifted((by >> 14).into())
        }
        Step::Optimize => (set.optimize(), model).1,
        Step::RemoveRuns => (set.remove_run_compression(), model).1,
        Step::Shrink => (set.shrink_to_fit(), model).1,
        Step::Snapshot => model,
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Step>)| {
    activate(input.0);
    let (mut set, mut model) = (RoaringBitmap::new(), Model::default());
    let mut snapshots: Vec<(RoaringBitmap, Vec<u8>)> = Vec::new();
    for step in input.1.into_iter().take(12) {
        if matches!(step, Step::Snapshot) {
            snapshots.push((set.clone(), set.to_bytes()));
        }
        model = apply(step, &mut set, model);
        set.internal_validate().unwrap();
        assert_eq!(model_of(&set), model);
    }
    assert!(snapshots.iter().all(|(set, bytes)| set.to_bytes() == *bytes), "a clone changed");
});
