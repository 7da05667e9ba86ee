//! Queries against the tests' model, and `RankIndex` against its set.

#![no_main]

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use uproar::{Query, RankIndex, RoaringView, StoredBitmap};
use uproar_fuzz::{Model, Recipe, activate, near};

/// A step of a stack machine.
#[derive(Arbitrary, Debug)]
enum Step {
    Set(u8),
    View(u8),
    Stored(u8),
    Matching(i8, i8),
    Range(u32, u32),
    Operator(u8, bool),
    TwoOfThree,
    /// The union of many copies, which a plan has to put in a queue.
    Repeat(u8),
}

libfuzzer_sys::fuzz_target!(|input: (u8, [Recipe; 3], u32, Vec<Step>)| {
    activate(input.0);
    let sets = input.1.each_ref().map(Recipe::build);
    let (bytes, models) =
        (sets.each_ref().map(|set| set.to_bytes()), sets.each_ref().map(Model::from_sorted));
    let stored = bytes.each_ref().map(|bytes| StoredBitmap::new(bytes).unwrap());
    let column = Vec::from_iter((0..70_000u32).map(|row| (row.wrapping_mul(input.2) >> 12) as i8));
    let mut stack: Vec<(Query<'_>, Model)> = Vec::new();
    for step in input.3.into_iter().take(40) {
        let mut pop = || stack.pop().unwrap_or_else(|| ((&sets[0]).into(), models[0].clone()));
        let entry = match step {
            Step::Set(index) => {
                ((&sets[usize::from(index % 3)]).into(), models[usize::from(index % 3)].clone())
            }
            Step::View(index) => (
                RoaringView::from_trusted(&bytes[usize::from(index % 3)]).unwrap().into(),
                models[usize::from(index % 3)].clone(),
            ),
            Step::Stored(index) => {
                ((&stored[usize::from(index % 3)]).into(), models[usize::from(index % 3)].clone())
            }
            Step::Matching(start, end) => {
                let rows = (0u32..).zip(&column).filter(|(_, value)| (start..end).contains(value));
                (Query::matching(&column, start..end), Model::from_sorted(rows.map(|(row, _)| row)))
            }
            Step::Range(first, reach) => {
                let (first, last) = (near(first), near(first).saturating_add(reach % 200_000));
                (Query::range(first..=last), Model::range(first.into(), last.into()))
            }
            Step::Operator(operator, swapped) => {
                let (first, second) = (pop(), pop());
                let ((a, x), (b, y)) = if swapped { (second, first) } else { (first, second) };
                let model =
                    x.combine(&y, |x, y| [x & y, x | y, x ^ y, x & !y][usize::from(operator % 4)]);
                match operator % 4 {
                    0 => (a & b, model),
                    1 => (a | b, model),
                    2 => (a ^ b, model),
                    _ => (a - b, model),
                }
            }
            Step::TwoOfThree => {
                let [(a, x), (b, y), (c, z)] = [pop(), pop(), pop()];
                let model = x
                    .combine(&y, |x, y| x ^ y)
                    .combine(&z, |a, b| a & b)
                    .combine(&x.combine(&y, |x, y| x & y), |a, b| a | b);
                (Query::at_least(2, [a, b, c]), model)
            }
            Step::Repeat(count) => {
                (Query::any(vec![&sets[1]; 1 + usize::from(count % 70)]), models[1].clone())
            }
        };
        stack.push(entry);
    }
    let Some((query, model)) = stack.pop() else { return };
    let (set, target) = (query.to_bitmap(), near(input.2));
    set.internal_validate().unwrap();
    assert_eq!(
        (Model::from_sorted(&set), query.len(), query.contains(target)),
        (model.clone(), model.len(), set.contains(target))
    );
    let (mut values, index) = (query.iter(), RankIndex::new(&set));
    values.advance_to(target);
    assert_eq!(values.clone().next_range(), set.range(target..).next_range());
    assert!(values.take(300).eq(set.range(target..).take(300)));
    let (mut values, mut masks) = (query.iter_rev(), [[0; 70]; 2]);
    values.advance_back_to(target);
    assert!(values.take(300).eq(set.range(..=target).rev().take(300)));
    query.copy_to_lsb0_bytes(target, &mut masks[0]);
    set.copy_to_lsb0_bytes(target, &mut masks[1]);
    assert_eq!(masks[0], masks[1]);
    assert_eq!(
        query.intersection_lens(&stored),
        sets.each_ref().map(|other| other.intersection_len(&set))
    );
    assert_eq!(
        (index.rank(target), index.select(target & 0x1FFFF)),
        (set.rank(target), set.select(target & 0x1FFFF))
    );
});
