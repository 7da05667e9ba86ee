//! Chooses a table of kernels and makes calls through it safe.

use core::mem::MaybeUninit;
use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use crate::arch::{
    Block, Filtered, Keep, Kernels, Le16, Le64, Line, Operator, Run, RunSummary, TIERS, Tier,
    Uninit, Writer,
};

// Plain loads and stores only, as some targets have no compare-and-swap. The two are kept apart
// so that a thread that is still detecting cannot undo a pin. Tables are constant, so no ordering
// is needed.
static PINNED: AtomicPtr<Kernels> = AtomicPtr::new(ptr::null_mut());
static DETECTED: AtomicPtr<Kernels> = AtomicPtr::new(ptr::null_mut());

/// A table of kernels. Holding one proves that this CPU can run them.
#[derive(Clone, Copy)]
pub struct Cpu(&'static Kernels);

impl PartialEq for Cpu {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.0, other.0)
    }
}

/// Safe methods for kernels that ask for nothing but the right CPU.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        #[allow(clippy::extra_unused_lifetimes)]
        pub fn $name<'a>(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves the CPU.
            unsafe { (self.0.$name)($($argument),*) }
        }
    )*};
}

/// The same for pairs of kernels that append to a list of values, from one end or the other.
macro_rules! decoders {
    ($(fn $name:ident | $back:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[inline]
        pub fn $name<const BACK: bool>(self, $($argument: $type,)* out: &mut Writer<'_, u32>) {
            let kernel = if BACK { self.0.$back } else { self.0.$name };
            // SAFETY: `self` proves the CPU, and the kernel returns how many slots it filled.
            unsafe { out.extend_by(|room| kernel($($argument,)* room)) }
        }
    )*};
}

impl Cpu {
    pub fn new(tier: &Tier) -> Option<Self> {
        (tier.is_supported)().then_some(Self(tier.kernels))
    }

    #[cfg_attr(for_speed, inline)]
    pub fn active() -> Self {
        // With one tier, calls become direct and the linker drops the kernels that go unused.
        if let [only] = TIERS {
            return Self(only.kernels);
        }
        let mut kernels = PINNED.load(Relaxed);
        if kernels.is_null() {
            kernels = DETECTED.load(Relaxed);
        }
        // SAFETY: both statics hold null, or a static table taken from a `Cpu`.
        unsafe { kernels.as_ref() }.map_or_else(Self::detect, Self)
    }

    #[cold]
    fn detect() -> Self {
        let best = TIERS.iter().rev().find_map(Self::new).expect("the scalar tier runs anywhere");
        DETECTED.store(ptr::from_ref(best.0).cast_mut(), Relaxed);
        best
    }

    pub fn pin(self) {
        PINNED.store(ptr::from_ref(self.0).cast_mut(), Relaxed);
    }

    /// Writes `a operator b` to `out`, and counts its bits.
    #[inline]
    pub fn combine_bits<'a>(
        self,
        operator: Operator,
        a: &Block,
        b: &Block,
        out: &'a mut MaybeUninit<Block>,
    ) -> (&'a mut Block, u32) {
        // SAFETY: `self` proves the CPU, the pointers are whole blocks, and all of `out` is written.
        unsafe {
            let len = (self.0.combine_bits)(operator, a, b, out.as_mut_ptr());
            (out.assume_init_mut(), len)
        }
    }

    /// Replaces `a` with `a operator b`, and counts its bits.
    #[inline]
    pub fn assign_bits(self, operator: Operator, a: &mut Block, b: &Block) -> u32 {
        let a = ptr::from_mut(a);
        // SAFETY: `self` proves the CPU, and the kernel may read and write the same block.
        unsafe { (self.0.combine_bits)(operator, a, b, a) }
    }

    /// Appends the bits of `a & b`, which must fit.
    #[inline]
    pub fn extract_bits(self, a: &Block, b: &Block, out: &mut Writer<'_, Le16>) {
        // SAFETY: `self` proves the CPU, and the kernel returns the leading slots that it filled.
        unsafe { out.extend_by(|room| (self.0.extract_bits)(a, b, room).len()) }
    }

    /// Appends each of `words` but the first, shifted left by `count` and filled from the one
    /// before it, and counts their bits.
    #[inline]
    pub fn shift_words(self, words: &[Le64], count: u32, out: &mut Writer<'_, Le64>) -> u32 {
        let mut ones = 0;
        // SAFETY: `self` proves the CPU, and the kernel fills that many slots.
        unsafe {
            out.extend_by(|room| {
                ones = (self.0.shift_words)(words, count, room);
                words.len().saturating_sub(1)
            })
        };
        ones
    }

    forward! {
        fn unite_bits(a: &mut Block, b: &Block) -> ();
        fn count_common_bits(a: &Block, b: &Block) -> u32;
        fn count_bits(words: &[Le64]) -> u32;
        fn count_bit_runs(bits: &Block) -> u32;
        fn select_bit(bits: &Block, len: u32, rank: u32) -> Option<u16>;
        fn edit_bits(operator: Operator, bits: &mut Block, values: &[Le16]) -> ();
        fn edit_bit_runs(operator: Operator, bits: &mut Block, runs: &[Run]) -> ();
        fn filter_by_array(keep: Keep, a: &[Le16], b: &[Le16], out: &'a mut Uninit<Le16>) -> Filtered<'a>;
        fn filter_by_bits(keep: Keep, a: &[Le16], b: &Block, out: &'a mut Uninit<Le16>) -> Filtered<'a>;
        fn filter_by_runs(keep: Keep, a: &[Le16], b: &[Run], out: &'a mut Uninit<Le16>) -> Filtered<'a>;
        fn merge_arrays(operator: Operator, a: &[Le16], b: &[Le16], out: &'a mut Uninit<Le16>) -> &'a mut [Le16];
        fn count_common_runs(a: &[Run], b: &[Run]) -> u32;
        fn combine_runs(operator: Operator, a: &[Run], b: &[Run], out: &'a mut Uninit<Run>) -> (&'a mut [Run], u32);
        fn is_rising(values: &[Le16]) -> bool;
        fn summarize_runs(runs: &[Run]) -> RunSummary;
        fn count_in_line(line: &Line, end: u32) -> u32;
        fn select_in_line(line: &Line, rank: u32) -> u32;
        fn skip_bits(bits: &Block, from: u32, count: u32) -> Result<u32, u32>;
        fn count_value_runs(values: &[Le16]) -> u32;
        fn check_tables(descriptors: &[[Le16; 2]], offsets: &[[u8; 4]]) -> Option<u32>;
    }

    decoders! {
        fn decode_array | decode_array_back(values: &[Le16], high: u32);
        fn decode_bits | decode_bits_back(words: &[Le64], at: &mut u32, high: u32);
        fn decode_edges | decode_edges_back(words: &[Le64], at: &mut u32, high: u32);
        fn decode_runs | decode_runs_back(runs: &[Run], at: &mut u32, high: u32);
    }
}
