use std::vec;

use super::*;

/// `count` runs within a window that often touches 0 or 65536. With `seams`, some touch.
fn run_list(rng: &mut Rng, count: usize, spread: usize, seams: bool) -> Vec<Run> {
    let edges = plain(&sorted(rng, 2 * count, spread));
    let mut runs: Vec<_> = edges
        .chunks(2)
        .map(|edge| Run::new(edge[0], edge[1] + u32::from(edge[1] == 65535)))
        .collect();
    for index in (1..count).filter(|_| seams && rng.bool()) {
        runs[index] = Run::new(runs[index - 1].end(), runs[index].end());
    }
    runs
}

fn members(runs: &[Run]) -> Vec<u32> {
    runs.iter().flat_map(|run| run.start()..run.end()).collect()
}

fn count_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..40).flat_map(|a| (0..40).map(move |b| (a, b))).chain([
        (1, 900),
        (900, 1),
        (70, 300),
        (300, 70),
        (1000, 1000),
    ])
}

#[test]
fn set_operations() {
    on_every_tier("run set operations", |cpu, rng| {
        for (round, (a_count, b_count)) in count_pairs().enumerate() {
            let spread = 2 * a_count.max(b_count) + 1 + rng.usize(..=8 * (a_count + b_count));
            let (mut a, mut b) = (
                run_list(rng, a_count, spread, round % 5 == 0),
                run_list(rng, b_count, spread, round % 7 == 0),
            );
            if round % 4 == 0 {
                // Lists that interleave and hardly overlap.
                let all = run_list(rng, a_count + b_count, 2 * spread, round % 8 == 0);
                (a, b) = all.into_iter().partition(|_| rng.usize(..=a_count + b_count) < a_count);
            }
            let (left, right) =
                (BTreeSet::from_iter(members(&a)), BTreeSet::from_iter(members(&b)));
            let (a, b) = (
                &Fenced::placements(&a, round)[round % 3],
                &Fenced::placements(&b, round)[round % 3],
            );
            assert_eq!(cpu.count_common_runs(a, b) as usize, left.intersection(&right).count());
            for (operator, expected) in OPERATORS.into_iter().zip([
                &left & &right,
                &left | &right,
                &left ^ &right,
                &left - &right,
            ]) {
                let mut out = Fenced::<Run>::room(runs_room(operator, a.len(), b.len()));
                let (runs, len) = cpu.combine_runs(operator, a, b, out.uninit());
                assert_eq!(
                    (members(runs), len as usize),
                    (Vec::from_iter(expected.iter().copied()), expected.len())
                );
                assert!(runs.is_sorted_by(|a, b| a.end() < b.start()), "runs touch");
            }
        }
    });
}

#[test]
fn arrays_against_runs() {
    on_every_tier("arrays with runs", |cpu, rng| {
        for (round, (len, count)) in count_pairs().enumerate() {
            let spread = 4 * (len + count) + round % 3;
            let (values, runs) = (
                sorted(rng, 2 * len + round % 2, spread),
                run_list(rng, count, spread, round % 5 == 0),
            );
            let covered = BTreeSet::from_iter(members(&runs));
            for (values, runs) in
                Fenced::placements(&values, round).iter().zip(&Fenced::placements(&runs, round))
            {
                check_filter(
                    values,
                    |value| covered.contains(&value),
                    |keep, out| scalar::runs::filter_by_few_runs(keep, values, runs, out),
                );
                check_filter(
                    values,
                    |value| covered.contains(&value),
                    |keep, out| cpu.filter_by_runs(keep, values, runs, out),
                );
            }
        }
    });
}

#[test]
fn runs_into_bitsets() {
    on_every_tier("runs with bitsets", |cpu, rng| {
        let words = block(rng, 64);
        for count in (0..70).chain([500]) {
            let runs = run_list(
                rng,
                count,
                [65536, 6 * count, 100 * count + 1][count % 3],
                count % 2 == 0,
            );
            let mut mask = vec![0u64; BLOCK_WORDS];
            members(&runs).into_iter().for_each(|bit| mask[bit as usize / 64] |= 1 << (bit % 64));
            for operator in &OPERATORS[1..] {
                let ([mut bits, ..], [runs, ..]) =
                    (Fenced::placements(&words, 0), Fenced::placements(&runs, 0));
                cpu.edit_bit_runs(*operator, (&mut *bits).try_into().unwrap(), &runs);
                assert!(
                    (0..BLOCK_WORDS).all(|index| bits[index].get()
                        == operator.on_bits(words[index].get(), mask[index]))
                );
            }
        }
    });
}

#[test]
fn summaries_and_decoding() {
    on_every_tier("run validation and decoding", |cpu, rng| {
        for count in 1..90 {
            let runs =
                run_list(rng, count, [65536, 6 * count, 40 * count + 1][count % 3], count % 2 == 0);
            let expected =
                Vec::from_iter(members(&runs).into_iter().map(|value| 0xFFFF_0000 | value));
            for mut runs in Fenced::placements(&runs, count) {
                let room = rng.usize(1..200);
                assert_eq!(
                    decode_all(room, 0, (count as u32) << 16, |at, out| cpu.decode_runs::<FRONT>(
                        &runs,
                        at,
                        0xFFFF_0000,
                        out
                    )),
                    expected
                );
                let falling = decode_all(room, 0, (count as u32) << 16, |at, out| {
                    cpu.decode_runs::<BACK>(&runs, at, 0xFFFF_0000, out)
                });
                assert!(falling.iter().rev().eq(&expected));
                for _ in 0..2 {
                    let smallest_gap = runs
                        .windows(2)
                        .map(|pair| pair[1].start() as i32 - pair[0].end() as i32)
                        .min()
                        .unwrap_or(i32::MAX);
                    assert_eq!(
                        cpu.summarize_runs(&runs),
                        RunSummary { cardinality: expected.len() as u32, smallest_gap }
                    );
                    runs.swap(rng.usize(..count), count - 1);
                }
            }
        }
    });
}

#[test]
fn corrupt_runs_stay_in_bounds() {
    on_every_tier("corrupt runs", |cpu, rng| {
        for (a_count, b_count) in count_pairs() {
            let [a, b] = [a_count, b_count].map(|count| {
                Fenced::placements(bytemuck::cast_slice::<_, Run>(&noise(rng, 2 * count)), 0)
            });
            // The answer is arbitrary, but must not depend on what lies around the input.
            assert_eq!(cpu.count_common_runs(&a[0], &b[0]), cpu.count_common_runs(&a[1], &b[1]));
            let mut out = Fenced::<u32>::room(b_count + 1);
            for decode in [Cpu::decode_runs::<FRONT>, Cpu::decode_runs::<BACK>] {
                let mut out = Writer::over(&mut out);
                decode(cpu, &a[0], &mut 0, u32::MAX << 16, &mut out);
                assert!(out.len() <= b_count + 1);
            }
        }
    });
}
