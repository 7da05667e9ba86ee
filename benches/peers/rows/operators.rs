//! Rows that make a new set. This file is compiled once for each library and kind of set.

use super::*;

pub fn rows<'a>(
    rows: &mut Rows<'a>,
    input: &'a Input<V>,
    sets: &'a [&'a Operand<'a>],
    owned: &'a Owned,
) {
    let (all, digest) = (&Vec::from_iter(0..sets.len()), rows.digest(values));
    let (pairs, groups) =
        (&all[1..].to_vec(), &Vec::from_iter((0..sets.len().saturating_sub(7)).step_by(4)));

    if !HAS_THE_SIXTEEN {
        row!(rows, "bitand", pairs, |i| digest(&(sets[i] & sets[i - 1])));
        row!(rows, "bitor", pairs, |i| digest(&(sets[i] | sets[i - 1])));
        row!(rows, "bitxor", pairs, |i| digest(&(sets[i] ^ sets[i - 1])));
        row!(rows, "sub", pairs, |i| digest(&(sets[i] - sets[i - 1])));
        row!(rows, "union", groups, |i| digest(&union(&sets[i..i + 8])));
    }
    row!(rows, "bitand: a few values", all, |i| digest(&(sets[i] & &owned.few[i])));
    row!(rows, "sub: from a few values", all, |i| digest(&(&owned.few[i] - sets[i])));
    row!(rows, "intersection", groups, |i| digest(&intersection(&sets[i..i + 4])));
    row!(rows, "difference", groups, |i| digest(&difference(&sets[i..i + 8])));
    row!(rows, "symmetric_difference", groups, |i| digest(&symmetric_difference(&sets[i..i + 8])));
    row!(rows, "at_least", groups, |i| digest(&at_least_two(&sets[i..i + 5])));
    row!(rows, "subset", all, |i| sum(input.members(i, 4), |x| digest(&subset(
        sets[i],
        x,
        x.saturating_add(150_000)
    ))));
    row!(rows, "subset_by_rank", all, |i| digest(&page_by_rank(
        sets[i],
        input.sets[i].len() as V / 2,
        1000
    )));
    row!(rows, "shifted", &input.sample, |i| digest(&shifted(sets[i], 1000)));
    row!(rows, "clone, to_bitmap, to_treemap", all, |i| digest(&to_owned(sets[i])));
    row!(rows, "eq", all, |i| (*sets[i] == owned.twins[i]).into());
    row!(rows, "is_subset: true", all, |i| sets[i].is_subset(&owned.supersets[i]).into());
}

/// An owned set takes a view in place. The rows for an owned operand are among the edits.
pub fn assign_rows<'a>(rows: &mut Rows<'a>, sets: &'a [&'a Operand<'a>]) {
    let (pairs, digest) = (&Vec::from_iter(1..sets.len()), rows.digest(values));
    let copy = move |i: usize| to_owned(sets[i]);
    rows.add_edit("bitand_assign", pairs, copy, digest, move |set: &mut Set, i| {
        *set &= sets[i - 1]
    });
    rows.add_edit("bitor_assign", pairs, copy, digest, move |set: &mut Set, i| *set |= sets[i - 1]);
    rows.add_edit("bitxor_assign", pairs, copy, digest, move |set: &mut Set, i| {
        *set ^= sets[i - 1]
    });
    rows.add_edit("sub_assign", pairs, copy, digest, move |set: &mut Set, i| *set -= sets[i - 1]);
}
