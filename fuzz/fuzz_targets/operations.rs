//! Sequences of operations on an owned set, against the tests' model.

#![no_main]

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
    Combine { operator: Operator, other: Recipe, in_place: bool },
    Many(Recipe, Recipe, u8),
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
