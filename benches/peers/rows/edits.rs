//! Rows that build or edit an owned set. This file is compiled once for each library and width.

use super::*;

pub fn rows<'a>(rows: &mut Rows<'a>, input: &'a Input<V>, owned: &'a Owned) {
    let (all, sample, digest) =
        (&Vec::from_iter(0..input.sets.len()), &input.sample, rows.digest(values));
    let (sets, bytes, few) = (&owned.sets, &owned.bytes, &owned.few);
    let next = move |i: usize| &sets[(i + 1) % sets.len()];
    let filled = move |values: &mut dyn FnMut(&mut Set)| {
        let mut set = Set::new();
        values(&mut set);
        digest(&set)
    };
    // The copy is made outside the timing, and from bytes, so that it shares nothing.
    macro_rules! edit {
        ($name:literal, $indexes:expr, |$set:ident, $i:ident| $edit:expr) => {
            rows.add_edit(
                $name,
                $indexes,
                move |i| read(&bytes[i]),
                digest,
                move |$set: &mut Set, $i| _ = $edit,
            )
        };
    }

    if !HAS_THE_SIXTEEN {
        row!(rows, "from_sorted_iter, from_sorted_slice", sample, |i| digest(&from_sorted(
            &input.sets[i]
        )));
        row!(rows, "insert", sample, |i| filled(&mut |set| input.shuffled[i]
            .iter()
            .for_each(|&x| _ = set.insert(x))));
        edit!("bitor_assign", all, |set, i| *set |= next(i));
        row!(rows, "deserialize_from", all, |i| digest(&read_stream(&bytes[i])));
        let mut out = Vec::new();
        row!(rows, "serialize_into", all, |i| (
            out.clear(),
            write(&sets[i], &mut out),
            u64::from(black_box(&out)[0])
        )
            .2);
    }
    row!(rows, "from_bytes, deserialize_unchecked_from", all, |i| digest(&read(&bytes[i])));
    row!(rows, "to_bytes, write_to_slice", all, |i| u64::from(
        black_box(to_bytes(&sets[i])).len() > 7
    ));
    row!(rows, "intersection_with_serialized_unchecked", all, |i| digest(&intersect_stream(
        &few[i], &bytes[i]
    )));
    row!(rows, "from_iter, extend: shuffled", sample, |i| digest(&collect(&input.shuffled[i])));
    row!(rows, "extend, append: rising batches", sample, |i| filled(&mut |set| input.sets[i]
        .chunks(100)
        .for_each(|batch| append(set, batch))));
    row!(rows, "insert: rising", sample, |i| filled(&mut |set| input.sets[i]
        .iter()
        .for_each(|&x| _ = set.insert(x))));
    row!(rows, "insert: falling", sample, |i| filled(&mut |set| input.sets[i]
        .iter()
        .rev()
        .for_each(|&x| _ = set.insert(x))));
    row!(rows, "try_push, push", sample, |i| filled(&mut |set| input.sets[i]
        .iter()
        .for_each(|&x| push(set, x))));
    row!(rows, "from_ranges", all, |i| digest(&from_ranges(
        input.rising_probes[i].iter().map(|&x| x..x + 1 + x % 100)
    )));
    row!(rows, "from_lsb0_bytes", all, |i| digest(&from_lsb0_bytes(
        owned.masks[i].0,
        &owned.masks[i].1
    )));
    row!(rows, "clone: then an edit", all, |i| {
        let mut set = sets[i].clone();
        input.probes[i][..4].iter().for_each(|&x| _ = set.insert(x));
        digest(&set)
    });

    edit!("insert: into a set", all, |set, i| input.probes[i]
        .iter()
        .for_each(|&x| _ = set.insert(x)));
    edit!("remove: random order", sample, |set, i| input.shuffled[i][1..]
        .iter()
        .for_each(|&x| _ = set.remove(x)));
    edit!("remove: the minimum", all, |set, _i| (0..500)
        .map_while(|_| min(set).map(|x| _ = set.remove(x)))
        .count());
    edit!("remove_smallest", all, |set, i| (0..input.sets[i].len().min(500))
        .for_each(|_| remove_smallest(set, 1)));
    edit!("remove_biggest", all, |set, i| (0..input.sets[i].len().min(500))
        .for_each(|_| remove_biggest(set, 1)));
    edit!("insert_range", all, |set, i| input.probes[i]
        .iter()
        .for_each(|&x| _ = set.insert_range(x..x + 1 + x % 100)));
    edit!("remove_range", all, |set, i| input.probes[i]
        .iter()
        .for_each(|&x| _ = set.remove_range(x..x + 1 + x % 100)));
    edit!("flip_range", all, |set, i| input.probes[i][..16].iter().for_each(|&x| flip_range(
        set,
        x,
        x + 1 + x % 5000
    )));
    edit!("retain", sample, |set, _i| retain(set, |x| x % 3 > 0));
    edit!("bitand_assign", all, |set, i| *set &= next(i));
    edit!("bitxor_assign", all, |set, i| *set ^= next(i));
    edit!("sub_assign", all, |set, i| *set -= next(i));
    edit!("bitor_assign: a few values", all, |set, i| few
        .iter()
        .cycle()
        .skip(i)
        .take(16)
        .for_each(|few| *set |= few));
    edit!("sub_assign: a few values", all, |set, i| *set -= &few[i]);
    edit!("remove_run_compression", all, |set, _i| remove_run_compression(set));
    edit!("clear", all, |set, _i| set.clear());
    rows.add_edit(
        "into_iter, into_range",
        sample,
        move |i| read(&bytes[i]),
        digest,
        move |set, _| _ = black_box(consume(std::mem::take(set))),
    );
    let grown = move |i: usize| from_sorted(&input.sets[i]);
    rows.add_edit("optimize, shrink_to_fit", sample, grown, digest, |set, _| optimize(set));
}
