use super::*;

/// Every pair of lengths up to two of the widest registers and a bit, then some long ones.
fn length_pairs() -> impl Iterator<Item = (usize, usize)> {
    let long = [1, 31, 127, 128, 129, 700, 2048];
    (0..70)
        .flat_map(|a| (0..70).map(move |b| (a, b)))
        .chain(long.into_iter().flat_map(move |a| long.map(|b| (a, b))))
}

fn check_pair(cpu: Cpu, a: &[Le16], b: &[Le16]) {
    let (left, right) = (BTreeSet::from_iter(plain(a)), BTreeSet::from_iter(plain(b)));
    check_filter(
        a,
        |value| right.contains(&value),
        |keep, out| cpu.filter_by_array(keep, a, b, out),
    );
    let mut out = Fenced::<Le16>::room(a.len() + b.len() + SLACK);
    assert_eq!(
        plain(cpu.merge_arrays(Operator::Or, a, b, out.uninit())),
        Vec::from_iter(&left | &right)
    );
    assert_eq!(
        plain(cpu.merge_arrays(Operator::Xor, a, b, out.uninit())),
        Vec::from_iter(&left ^ &right)
    );
}

#[test]
fn set_operations() {
    on_every_tier("array set operations", |cpu, rng| {
        for (round, (a_len, b_len)) in length_pairs().enumerate() {
            let spread = a_len.max(b_len) + 1 + rng.usize(..=2 * (a_len + b_len));
            let (a, b) = (sorted(rng, a_len, spread), sorted(rng, b_len, spread));
            for (a, b) in
                Fenced::placements(&a, round).iter().zip(&Fenced::placements(&b, round / 3))
            {
                check_pair(cpu, a, b);
            }
        }
    });
}

#[test]
fn extreme_values_in_one_side_only() {
    on_every_tier("0 and 65535 in a lane", |cpu, _| {
        for len in 1..100 {
            let middle: Vec<_> = (1..=len).map(|value| Le16::new(value * 3)).collect();
            for extra in [&[0][..], &[u16::MAX], &[0, u16::MAX]] {
                let mut more: Vec<_> =
                    middle.iter().copied().chain(extra.iter().copied().map(Le16::new)).collect();
                more.sort_by_key(|value| value.get());
                check_pair(cpu, &middle, &more);
                check_pair(cpu, &more, &middle);
                check_pair(cpu, &more, &more);
            }
        }
    });
}

#[test]
fn galloping_agrees_with_merging() {
    let rng = &mut Rng::with_seed(2);
    for (short, long) in [(0, 9), (1, 1), (1, 4096), (5, 700), (60, 4000), (300, 300)] {
        let spread = if short % 2 == 0 { 65536 } else { 2 * long };
        let (a, b) = (sorted(rng, short, spread), sorted(rng, long, spread));
        let (left, right) = (BTreeSet::from_iter(plain(&a)), BTreeSet::from_iter(plain(&b)));
        check_filter(
            &a,
            |value| right.contains(&value),
            |keep, out| scalar::arrays::filter_galloping(keep, &a, &b, out),
        );
        let mut out = Fenced::<Le16>::room(short + long + SLACK);
        for (operator, expected) in [
            (Operator::Or, &right | &left),
            (Operator::Xor, &right ^ &left),
            (Operator::AndNot, &right - &left),
        ] {
            assert_eq!(
                plain(scalar::arrays::merge_galloping(operator, &b, &a, out.uninit())),
                Vec::from_iter(expected)
            );
        }
    }
}

#[test]
fn searches() {
    let rng = &mut Rng::with_seed(3);
    for len in (0..80).chain([200, 500, 501, 4096]) {
        let values = sorted(rng, len, if len % 2 == 0 { 65536 } else { 3 * len + len % 3 });
        for values in Fenced::placements(&values, len) {
            for target in values
                .iter()
                .flat_map(|value| [value.get(), value.get().wrapping_add(1)])
                .chain([0, u16::MAX])
            {
                let expected = values.partition_point(|value| value.get() < target);
                let found = values.iter().position(|value| value.get() == target);
                assert_eq!(
                    (search::lower_bound(&values, target), search::bisect(&values, target)),
                    (expected, expected)
                );
                assert_eq!(
                    (search::position(&values, target), search::values_contain(&values, target)),
                    (found, found.is_some())
                );
                assert_eq!(search::gallop(&values, target, len % 20), expected);
            }
        }
    }
}

#[test]
fn validation_finds_a_fault_anywhere() {
    on_every_tier("array validation", |cpu, rng| {
        for len in 0..140 {
            for mut values in Fenced::placements(&sorted(rng, len, 60_000 + len), len) {
                assert!(cpu.is_rising(&values));
                for index in 1..len {
                    let original = values[index];
                    for fault in [values[index - 1], Le16::new(0)] {
                        values[index] = fault;
                        assert!(!cpu.is_rising(&values), "length {len}, index {index}");
                    }
                    values[index] = original;
                }
            }
        }
    });
}

#[test]
fn decoding() {
    on_every_tier("array decoding", |cpu, rng| {
        for (len, room) in length_pairs() {
            let values = &Fenced::placements(&noise(rng, len), room)[room % 3];
            let mut out = Fenced::<u32>::room(room);
            let mut writer = Writer::over(&mut out);
            cpu.decode_array::<FRONT>(values, 0xFFFF_0000, &mut writer);
            assert_eq!(writer.len(), len.min(room));
            assert!(
                values.iter().zip(&*out).all(|(value, out)| *out == 0xFFFF_0000 | value.start())
            );
            let mut writer = Writer::over(&mut out);
            cpu.decode_array::<BACK>(values, 0xFFFF_0000, &mut writer);
            let falling = values.iter().rev().take(room).map(|value| 0xFFFF_0000 | value.start());
            assert_eq!(writer.finish(), Vec::from_iter(falling));
        }
    });
}

#[test]
fn widening() {
    on_every_tier("array widening", |cpu, rng| {
        const HIGH: u64 = 0xFEDC_BA98_7654_0000;
        for (len, before) in (0..100).chain([4096]).flat_map(|len| [(len, 0), (len, 3)]) {
            let values = &Fenced::placements(&noise(rng, len), len)[len % 3];
            let rising = values.iter().map(|value| HIGH | u64::from(value.get()));
            let mut out = Fenced::<u64>::room(before + 2 * len);
            let mut writer = Writer::over(&mut out);
            writer.extend_with(before, |_| 7);
            cpu.widen_array(values, HIGH, &mut writer);
            cpu.widen_array_back(values, HIGH, &mut writer);
            let expected = std::iter::repeat_n(7, before).chain(rising.clone()).chain(rising.rev());
            assert_eq!(writer.finish(), Vec::from_iter(expected));
        }
    });
}

#[test]
fn unsorted_input_stays_in_bounds() {
    on_every_tier("unsorted arrays", |cpu, rng| {
        let bits = block(rng, 64);
        for (a_len, b_len) in length_pairs() {
            let [a, ..] = Fenced::placements(&noise(rng, a_len), 0);
            let [b, ..] = Fenced::placements(&noise(rng, b_len), 0);
            let [runs, ..] =
                Fenced::placements(bytemuck::cast_slice::<_, Run>(&noise(rng, 2 * b_len)), 0);
            let mut out = Fenced::<Le16>::room(a_len + SLACK);
            for keep in [Keep::Present, Keep::Absent, Keep::CountOnly] {
                assert!(cpu.filter_by_array(keep, &a, &b, out.uninit()).count <= a_len);
                assert!(cpu.filter_by_bits(keep, &a, as_block(&bits), out.uninit()).count <= a_len);
                assert!(cpu.filter_by_runs(keep, &a, &runs, out.uninit()).count <= a_len);
            }
            let mut out = Fenced::<Le16>::room(a_len + b_len + SLACK);
            for operator in [Operator::Or, Operator::Xor] {
                assert!(cpu.merge_arrays(operator, &a, &b, out.uninit()).len() <= a_len + b_len);
            }
            assert!(search::lower_bound(&a, rng.u16(..)) <= a_len);
        }
    });
}

#[test]
fn stretches_and_tables() {
    on_every_tier("stretches and tables", |cpu, rng| {
        for len in 1..150 {
            let [keys, ..] = Fenced::placements(&sorted(rng, len, 2 * len), 0);
            let stretches = plain(&keys).chunk_by(|a, b| a + 1 == *b).count();
            assert_eq!(cpu.count_value_runs(&keys), stretches as u32);

            let mut table =
                Vec::from_iter(keys.iter().map(|&key| [key, Le16::new(rng.u16(..9000))]));
            let mut offsets = Vec::from_iter(table.iter().scan(99u32, |next, entry| {
                let size = 2 * (entry[1].start() + 1).min(4096);
                Some(core::mem::replace(next, *next + size).to_le_bytes())
            }));
            let surplus = table.iter().map(|entry| entry[1].start()).sum();
            assert_eq!(cpu.check_tables(&table, &offsets), Some(surplus));
            if len > 1 {
                let at = rng.usize(1..len);
                if rng.bool() {
                    table[at][0] = table[at - 1][0]
                } else {
                    offsets[at][2] ^= 1
                }
                assert_eq!(cpu.check_tables(&table, &offsets), None);
            }
        }
    });
}
