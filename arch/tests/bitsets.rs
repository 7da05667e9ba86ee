use core::mem::MaybeUninit;
use std::boxed::Box;
use std::vec;

use super::*;

fn blocks(rng: &mut Rng) -> Vec<Vec<Le64>> {
    let mut ends = vec![Le64::new(0); BLOCK_WORDS];
    (ends[0], ends[BLOCK_WORDS - 1]) = (Le64::new(1), Le64::new(1 << 63));
    let uniform = [0, u64::MAX].map(|word| vec![Le64::new(word); BLOCK_WORDS]);
    [1, 8, 64].map(|density| block(rng, density)).into_iter().chain(uniform).chain([ends]).collect()
}

fn ones(words: &[Le64]) -> u32 {
    words.iter().map(|word| word.get().count_ones()).sum()
}

#[test]
fn operations_with_their_counts() {
    on_every_tier("bitset operations", |cpu, rng| {
        let blocks = blocks(rng);
        for offset in 0..72 {
            let (a, b) = (&blocks[offset % 6], &blocks[offset / 6 % 6]);
            let apply = |operator: Operator| {
                Vec::from_iter(
                    a.iter().zip(b).map(|(a, b)| Le64::new(operator.on_bits(a.get(), b.get()))),
                )
            };
            for (mut left, right) in
                Fenced::placements(a, offset).into_iter().zip(Fenced::placements(b, 3 * offset))
            {
                let right = as_block(&right);
                assert_eq!(
                    cpu.count_common_bits(as_block(&left), right),
                    ones(&apply(Operator::And))
                );
                for operator in OPERATORS {
                    let (expected, mut out) = (apply(operator), Box::new(MaybeUninit::uninit()));
                    let (result, len) =
                        cpu.combine_bits(operator, as_block(&left), right, &mut out);
                    assert_eq!((&result[..], len), (&expected[..], ones(&expected)));
                    assert_eq!(
                        cpu.assign_bits(operator, (&mut *left).try_into().unwrap(), right),
                        len
                    );
                    assert_eq!(*left, expected);
                    left.copy_from_slice(a);
                }
                cpu.unite_bits((&mut *left).try_into().unwrap(), right);
                assert_eq!(*left, apply(Operator::Or));
            }
        }
    });
}

#[test]
fn shifting() {
    on_every_tier("word shifts", |cpu, rng| {
        let words = block(rng, 64);
        for len in (0..40).chain([129, 600, 1023, 1024]) {
            let count = [1, 63, rng.u32(1..64)][len % 3];
            let joined =
                |pair: &[Le64]| Le64::new(pair[1].get() << count | pair[0].get() >> (64 - count));
            let expected = Vec::from_iter(words[..len].windows(2).map(joined));
            for words in Fenced::placements(&words[..len], len) {
                let mut out = Fenced::<Le64>::room(expected.len());
                let mut out = Writer::new(out.uninit());
                assert_eq!(cpu.shift_words(&words, count, &mut out), ones(&expected));
                assert_eq!(out.finish(), expected);
            }
        }
    });
}

#[test]
fn counting_and_selecting() {
    on_every_tier("bit counting", |cpu, rng| {
        for words in blocks(rng) {
            for len in (0..300).chain([1023, 1024]) {
                for words in Fenced::placements(&words[..len], len) {
                    assert_eq!(cpu.count_bits(&words), ones(&words));
                }
            }
            let ([fenced, ..], bits) = (Fenced::placements(&words, 0), set_bits(&words));
            assert_eq!(
                cpu.count_bit_runs(as_block(&fenced)) as usize,
                bits.chunk_by(|a, b| a + 1 == *b).count()
            );
            for rank in
                (0..bits.len()).step_by(13).chain(bits.len().saturating_sub(70)..bits.len() + 2)
            {
                assert_eq!(
                    cpu.select_bit(as_block(&fenced), bits.len() as u32, rank as u32)
                        .map(u32::from),
                    bits.get(rank).copied()
                );
            }
        }
    });
}

/// Every tier, the paper's popcount form among them, must give the list that the model gives.
#[test]
fn extraction_and_decoding() {
    on_every_tier("set-bit extraction", |cpu, rng| {
        let blocks = blocks(rng);
        for (round, words) in blocks.iter().enumerate() {
            let bits = set_bits(words);
            for fenced in Fenced::placements(words, 2 * round + 1) {
                for other in &blocks {
                    let expected =
                        Vec::from_iter(bits.iter().copied().filter(|&bit| has_bit(other, bit)));
                    let mut out = Fenced::<Le16>::room(expected.len() + round % 2 * SLACK);
                    let mut out = Writer::new(out.uninit());
                    cpu.extract_bits(as_block(&fenced), as_block(other), &mut out);
                    assert_eq!(plain(out.finish()), expected);
                }
            }
            let [fenced, ..] = Fenced::placements(words, 0);
            for room in [1, 2, 7, 16, 33, 64, 65, 96, 128, 1024, 65536] {
                let from = if room % 2 == 0 { 0 } else { rng.u32(..65536) };
                let expected = Vec::from_iter(
                    bits.iter().filter(|&&bit| bit >= from).map(|bit| 0xFFFF_0000 | bit),
                );
                assert_eq!(
                    decode_all(room, from, 65536, |at, out| cpu.decode_bits::<FRONT>(
                        as_block(&fenced),
                        at,
                        0xFFFF_0000,
                        out
                    )),
                    expected
                );
                let falling = bits.iter().rev().filter(|&&bit| bit <= 65535 - from);
                assert_eq!(
                    decode_all(room, from, 65536, |at, out| cpu.decode_bits::<BACK>(
                        &fenced,
                        at,
                        0xFFFF_0000,
                        out
                    )),
                    Vec::from_iter(falling.map(|bit| 0xFFFF_0000 | bit))
                );
            }
        }
    });
}

#[test]
fn arrays_against_bitsets() {
    on_every_tier("arrays with bitsets", |cpu, rng| {
        let words = block(rng, 64);
        for len in (0..140).chain((140..4096).step_by(97)) {
            let spread = [3 * len, 65536, rng.usize(..65536)][len % 3];
            let values = sorted(rng, len, spread);
            for (values, mut bits) in
                Fenced::placements(&values, len).iter().zip(Fenced::placements(&words, len))
            {
                check_filter(
                    values,
                    |value| has_bit(&words, value),
                    |keep, out| cpu.filter_by_bits(keep, values, as_block(&bits), out),
                );
                for operator in &OPERATORS[1..] {
                    let mut expected = words.clone();
                    for value in plain(values) {
                        let word = &mut expected[value as usize / 64];
                        *word = Le64::new(operator.on_bits(word.get(), 1 << (value % 64)));
                    }
                    bits.copy_from_slice(&words);
                    cpu.edit_bits(*operator, (&mut *bits).try_into().unwrap(), values);
                    assert_eq!(*bits, expected);
                }
            }
        }
    });
}

#[test]
fn edges_and_lines() {
    on_every_tier("edges and lines", |cpu, rng| {
        for density in [0, 1, 8, 40, 64, 64] {
            let [words, ..] = Fenced::placements(&block(rng, density), 0);
            for (room, back) in
                [0, 1, 40, 128, 66_000].into_iter().flat_map(|room| [(room, false), (room, true)])
            {
                let (from, mut out) = (rng.u32(..65536), Fenced::<u32>::room(room));
                let (mut at, mut out) = (from, Writer::over(&mut out));
                let decode =
                    if back { Cpu::decode_edges::<BACK> } else { Cpu::decode_edges::<FRONT> };
                decode(cpu, &words, &mut at, 1 << 16, &mut out);
                let has =
                    |bit: u32| bit >= from && has_bit(&words, if back { 65535 - bit } else { bit });
                let edges = (from..at).filter(|&bit| has(bit) != (bit > 0 && has(bit - 1)));
                assert_eq!(out.finish(), Vec::from_iter(edges.map(|bit| 1 << 16 | bit)));
                assert!(at == 65536 || room < 66_000);
            }
            let (all, from, count) = (set_bits(&words), rng.u32(..65536), rng.usize(..3000));
            let later = &all[all.partition_point(|&bit| bit < from)..];
            let expected = Skip::new(later.get(count).copied(), later.len() as u32);
            assert_eq!(cpu.skip_bits(as_block(&words), from, count as u32), expected);
            for line in shims::groups::<_, LINE_WORDS>(&words).iter().take(20) {
                for (rank, bit) in (0..).zip(set_bits(line)) {
                    assert_eq!(
                        (cpu.count_in_line(line, bit), cpu.select_in_line(line, rank)),
                        (rank, bit)
                    );
                }
            }
        }
    });
}
