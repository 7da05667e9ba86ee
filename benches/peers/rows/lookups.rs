//! Rows that only look at sets. This file is compiled once for each library and kind of set.

use super::*;

pub fn rows<'a>(rows: &mut Rows<'a>, input: &'a Input<V>, sets: &'a [&'a Subject<'a>]) {
    let (all, sample) = (&Vec::from_iter(0..sets.len()), &input.sample);
    let pairs = &all[1..].to_vec();
    let or_zero = |value: Option<V>| value.map_or(0, u64::from);

    row!(rows, "len, is_empty", all, |i| sets[i].len() + u64::from(sets[i].is_empty()));
    row!(rows, "min", all, |i| or_zero(min(sets[i])));
    row!(rows, "max", all, |i| or_zero(max(sets[i])));
    row!(rows, "statistics", all, |i| statistics(sets[i]));
    row!(rows, "serialized_size", all, |i| u64::from(black_box(serialized_size(sets[i])) > 0));
    row!(rows, "contains: rising", all, |i| sum(&input.rising_probes[i], |x| sets[i]
        .contains(x)
        .into()));
    row!(rows, "contains_many", all, |i| contains_many(sets[i], &input.rising_probes[i]));
    row!(rows, "contains_range", all, |i| sum(&input.probes[i], |x| sets[i]
        .contains_range(x..x + 1 + x % 5000)
        .into()));
    row!(rows, "range_cardinality", all, |i| sum(&input.probes[i], |x| sets[i]
        .range_cardinality(x..x + 1 + x % 5000)));
    row!(rows, "next_value", all, |i| sum(&input.probes[i], |x| or_zero(next_value(sets[i], x))));
    row!(rows, "prev_value", all, |i| sum(&input.probes[i], |x| or_zero(prev_value(sets[i], x))));
    if !HAS_THE_SIXTEEN {
        row!(rows, "contains", all, |i| sum(&input.probes[i], |x| sets[i].contains(x).into()));
        row!(rows, "rank", all, |i| sum(&input.probes[i][..32], |x| sets[i].rank(x)));
        row!(rows, "select", all, |i| sum(&input.probes[i][..32], |x| or_zero(
            sets[i].select(x % input.sets[i].len() as V)
        )));
        row!(rows, "iter", sample, |i| total(sets[i].iter()));
        row!(rows, "next_many", sample, |i| next_many(sets[i], &mut [0; 1024]));
        row!(rows, "intersection_len", pairs, |i| sets[i].intersection_len(sets[i - 1]));
    }

    row!(rows, "iter: first value", all, |i| or_zero(sets[i].iter().next()));
    row!(rows, "iter: first twenty", all, |i| total(sets[i].iter().take(20)));
    row!(rows, "iter: fold", sample, |i| fold(sets[i]));
    row!(rows, "iter: backwards", sample, |i| backwards(sets[i]));
    row!(rows, "iter: last twenty", all, |i| last_twenty(sets[i]));
    row!(rows, "next_many_back", sample, |i| next_many_back(sets[i], &mut [0; 1024]));
    row!(rows, "next_many_back: last twenty", all, |i| page_until(sets[i], None, &mut [0; 20]));
    row!(rows, "next_many_back: 500 before a key", all, |i| sum(input.members(i, 4), |x| {
        page_until(sets[i], Some(x), &mut [0; 500])
    }));
    row!(rows, "iter: nth", all, |i| sum(&input.probes[i][..8], |x| or_zero(nth(
        sets[i],
        x as usize % input.sets[i].len()
    ))));
    row!(rows, "to_vec", sample, |i| or_zero(black_box(to_vec(sets[i])).last().copied()));
    row!(rows, "range", all, |i| sum(&input.probes[i][..64], |x| window(sets[i], x, x + 200)));
    row!(rows, "advance_to", all, |i| advance_to(sets[i], &input.rising_probes[i]));
    row!(rows, "advance_back_to", all, |i| advance_back_to(sets[i], &input.rising_probes[i]));
    row!(rows, "next_range", sample, |i| ranges(sets[i]));
    row!(rows, "next_range_back", sample, |i| ranges_back(sets[i]));
    row!(rows, "next_absent", all, |i| sum(input.members(i, 64), |x| next_absent(sets[i], x)
        .into()));
    row!(rows, "prev_absent", all, |i| sum(input.members(i, 64), |x| or_zero(prev_absent(
        sets[i], x
    ))));
    row!(rows, "ranges", all, |i| sum(input.members(i, 16), |x| ranges_within(
        sets[i],
        x,
        x + 2000
    )));
    row!(rows, "gaps", all, |i| sum(input.members(i, 16), |x| gaps(sets[i], x, x + 2000)));
    row!(rows, "copy_to_lsb0_bytes", all, |i| sum(input.members(i, 8), |x| {
        let mut mask = [0; 1024];
        copy_to_lsb0_bytes(sets[i], x & !8191, &mut mask);
        black_box(&mask)[x as usize % 8192 / 8].into()
    }));

    row!(rows, "union_len", pairs, |i| sets[i].union_len(sets[i - 1]));
    row!(rows, "difference_len", pairs, |i| sets[i].difference_len(sets[i - 1]));
    row!(rows, "symmetric_difference_len", pairs, |i| sets[i]
        .symmetric_difference_len(sets[i - 1]));
    row!(rows, "jaccard_index", pairs, |i| (jaccard_index(sets[i], sets[i - 1]) * 1e6) as u64);
    row!(rows, "is_disjoint", pairs, |i| sets[i].is_disjoint(sets[i - 1]).into());
    row!(rows, "is_subset, is_superset", pairs, |i| sets[i].is_subset(sets[i - 1]).into());
}
