//! Comparing a column with a window.

use super::*;
use crate::arch::column::{Lane, Window};

fn check<T: Lane + TryFrom<u64>, const FLOAT: bool>(cpu: Cpu, rng: &mut Rng) {
    let top = 1u64 << (T::BITS - 1);
    let edgy =
        |rng: &mut Rng| [0, top, rng.u64(..)][rng.usize(..3)].wrapping_add_signed(rng.i64(-2..3));
    for len in [0, 1, 63, 64, 65, 128, 500, 640, 700] {
        for _ in 0..20 {
            let mut values = Fenced::<T>::room(len);
            values.fill_with(|| T::try_from(edgy(rng) & (top - 1 + top)).ok().unwrap());
            let window = Window { first: edgy(rng), span: edgy(rng) };
            let before = [(); 10].map(|()| Le64::new([0, u64::MAX, rng.u64(..)][rng.usize(..3)]));
            let matches = |value: u64| {
                let value = if FLOAT && value >= top { value ^ (top - 1) } else { value };
                let all = top - 1 + top;
                value.wrapping_sub(window.first) & all <= window.span & all
            };
            let mut expected = set_bits(&before);
            expected.retain(|&row| {
                values.get(row as usize).is_some_and(|&value| matches(value.into()))
            });
            let mut words = before;
            cpu.keep_matching::<T, FLOAT>(&values, window, &mut words);
            assert_eq!(set_bits(&words), expected, "{} bits, {window:?}", T::BITS);
        }
    }
}

#[test]
fn columns() {
    on_every_tier("columns", |cpu, rng| {
        check::<u8, false>(cpu, rng);
        check::<u16, false>(cpu, rng);
        check::<u32, false>(cpu, rng);
        check::<u64, false>(cpu, rng);
        check::<u32, true>(cpu, rng);
        check::<u64, true>(cpu, rng);
    });
}
