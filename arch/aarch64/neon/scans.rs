//! Plain loops that other back ends leave to the compiler. It vectorizes them here too, but with
//! byte loads wherever alignment is strict.
//!
//! Each function needs NEON, and reads and writes only within the slices that it is given.

use core::arch::aarch64::*;

use super::unaligned::{IS_STRICT, load_16};
use crate::arch::shims::groups;
use crate::arch::{Block, Filtered, Keep, Le16, Le64, Operator, Uninit, scalar};

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn words(from: *const Le64) -> uint64x2_t {
    vreinterpretq_u64_u8(load_16(from.cast()))
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn lanes32<T>(from: *const T) -> uint32x4_t {
    vreinterpretq_u32_u8(load_16(from.cast()))
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn count_bit_runs(bits: &Block) -> u32 {
    // A lane gains at most 8 from a register, and there are 512.
    let (mut before, mut counts) = (vdupq_n_u64(0), vdupq_n_u16(0));
    for group in groups::<_, 8>(bits) {
        let mut ones = vdupq_n_u8(0);
        for at in [0, 2, 4, 6] {
            let pair = words(group.as_ptr().add(at));
            let shifted = vsriq_n_u64::<63>(vshlq_n_u64::<1>(pair), vextq_u64::<1>(before, pair));
            ones = vaddq_u8(ones, vcntq_u8(vreinterpretq_u8_u64(vbicq_u64(pair, shifted))));
            before = pair;
        }
        counts = vpadalq_u8(counts, ones);
    }
    vaddlvq_u16(counts)
}

/// Bit `k` tells whether word `k` of `a & b` is non-zero.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn occupied_words(a: &[Le64; 64], b: &[Le64; 64]) -> u64 {
    let mut occupied = 0;
    for (index, (a, b)) in groups::<_, 8>(a).iter().zip(groups::<_, 8>(b)).enumerate() {
        let [p, q, r, s] = [0, 2, 4, 6].map(|at| {
            vreinterpretq_u32_u64(vtstq_u64(words(a.as_ptr().add(at)), words(b.as_ptr().add(at))))
        });
        let (low, high) = (vuzp1q_u32(p, q), vuzp1q_u32(r, s));
        let flags = vuzp1q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high));
        occupied |= u64::from(vaddvq_u16(vandq_u16(flags, super::lane_weights()))) << (8 * index);
    }
    occupied
}

pub unsafe fn count_value_runs(values: &[Le16]) -> u32 {
    let (whole, mut joins) = (values.len().saturating_sub(1) & !7, vdupq_n_u16(0));
    for at in (0..whole).step_by(8) {
        let [before, next] =
            [at, at + 1].map(|at| vreinterpretq_u16_u8(load_16(values.as_ptr().add(at).cast())));
        joins = vsubq_u16(joins, vceqq_u16(vsubq_u16(next, before), vdupq_n_u16(1)));
    }
    let rest = &values[whole..][..(values.len() - whole).min(8)];
    scalar::arrays::count_value_runs(rest) + whole as u32 - vaddlvq_u16(joins)
}

pub unsafe fn check_tables(descriptors: &[[Le16; 2]], offsets: &[[u8; 4]]) -> Option<u32> {
    let offsets = offsets.get(..descriptors.len())?;
    let whole = descriptors.len().saturating_sub(1) & !3;
    let (mut faults, mut surplus, low) = (vdupq_n_u32(0), vdupq_n_u32(0), vdupq_n_u32(0xFFFF));
    for at in (0..whole).step_by(4) {
        let [before, entry] = [at, at + 1].map(|at| lanes32(descriptors.as_ptr().add(at)));
        let [start, end] = [at, at + 1].map(|at| lanes32(offsets.as_ptr().add(at)));
        let values = vminq_u32(vsraq_n_u32::<16>(vdupq_n_u32(1), before), vdupq_n_u32(4096));
        faults = vorrq_u32(faults, veorq_u32(vsubq_u32(end, start), vaddq_u32(values, values)));
        faults = vorrq_u32(faults, vcleq_u32(vandq_u32(entry, low), vandq_u32(before, low)));
        surplus = vsraq_n_u32::<16>(surplus, before);
    }
    let rest = &descriptors[whole..][..(descriptors.len() - whole).min(4)];
    let rest = scalar::tables::check_tables(rest, &offsets[whole..])?;
    (vmaxvq_u32(faults) == 0).then_some(rest.wrapping_add(vaddvq_u32(surplus)))
}

/// Where alignment is strict, a single bit is reached through its byte.
#[cfg_attr(inline_kernels, inline(always))]
pub fn edit_bits(operator: Operator, bits: &mut Block, values: &[Le16]) {
    use Operator::{AndNot, Or, Xor};
    if !IS_STRICT {
        return scalar::bits::edit_bits(operator, bits, values);
    }
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(bits);
    specialize!(operator: Or | Xor | AndNot => {
        for value in values {
            let byte = &mut bytes[usize::from(value.get()) / 8];
            *byte = operator.on_bits((*byte).into(), 1 << (value.get() % 8)) as u8;
        }
    })
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_bits<'a>(
    keep: Keep,
    a: &[Le16],
    b: &Block,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    if !IS_STRICT {
        return scalar::bits::filter_by_bits(keep, a, b, out);
    }
    let bytes: &[u8] = bytemuck::cast_slice(b);
    let has = |low: u16| bytes[usize::from(low) / 8] >> (low % 8) & 1 != 0;
    scalar::bits::probe_each(keep, a, has, out)
}
