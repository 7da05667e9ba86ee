//! Asks the CPU, and the operating system through XCR0, what may be executed. Needs no `std`.

use core::arch::x86_64::{__cpuid_count, _xgetbv, CpuidResult};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Each level includes those before it.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "a build may leave out any back end")]
pub enum Level {
    Popcnt = 1,
    Avx2,
    Avx512,
    Vbmi2,
}

pub fn reaches(level: Level) -> bool {
    // CPUID traps to the hypervisor, so the answer is kept.
    static DETECTED: AtomicU8 = AtomicU8::new(u8::MAX);
    let mut detected = DETECTED.load(Relaxed);
    if detected == u8::MAX {
        detected = detect().map_or(0, |level| level as u8);
        DETECTED.store(detected, Relaxed);
    }
    detected >= level as u8
}

#[allow(unused_unsafe, reason = "older compilers call the intrinsic unsafe")]
fn cpuid(leaf: u32) -> CpuidResult {
    // SAFETY: every x86_64 CPU has CPUID, and this module is not built where it is forbidden.
    unsafe { __cpuid_count(leaf, 0) }
}

fn has(register: u32, bits: &[u32]) -> bool {
    bits.iter().all(|bit| register >> bit & 1 != 0)
}

fn detect() -> Option<Level> {
    let basic = cpuid(1).ecx;
    if !has(basic, &[23]) {
        return None;
    }
    // All that `avx2` implies (SSE3, SSSE3, SSE4.1, SSE4.2, AVX), then XSAVE and OSXSAVE.
    if !cfg!(any_x86_vector) || cpuid(0).eax < 7 || !has(basic, &[0, 9, 19, 20, 28, 26, 27]) {
        return Some(Level::Popcnt);
    }
    // SAFETY: OSXSAVE says that XGETBV is enabled.
    let saved_state = unsafe { _xgetbv(0) } as u32;
    let extended = cpuid(7);
    let lzcnt = has(cpuid(0x8000_0001).ecx, &[5]);
    // XMM and YMM state; BMI1, AVX2, BMI2.
    if !(has(saved_state, &[1, 2]) && has(extended.ebx, &[3, 5, 8]) && lzcnt) {
        return Some(Level::Popcnt);
    }
    // Mask and ZMM state; F, DQ, BW, VL; FMA and F16C, which `avx512f` implies.
    if !(has(saved_state, &[5, 6, 7])
        && has(extended.ebx, &[16, 17, 30, 31])
        && has(basic, &[12, 29]))
    {
        return Some(Level::Avx2);
    }
    // VBMI, VBMI2, VPOPCNTDQ.
    Some(if has(extended.ecx, &[1, 6, 14]) { Level::Vbmi2 } else { Level::Avx512 })
}
