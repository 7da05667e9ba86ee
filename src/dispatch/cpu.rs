//! Chooses a table of kernels and makes calls through it safe.

use core::mem::MaybeUninit;
use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use crate::arch::column::{self, Lane, Window};
use crate::arch::{
    Block, Filtered, Keep, Kernels, Le16, Le64, Line, Operator, Run, RunSummary, Skip, TIERS, Tier,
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

/// A safe method for each `direct` kernel.
macro_rules! direct_methods {
    ($($(#[$doc:meta])* $call:ident fn $name:ident $arguments:tt -> $result:ty;)*) => {
        $(direct_methods!(@$call $name $arguments -> $result);)*
    };
    (@direct $name:ident($($argument:ident: $type:ty),*) -> $result:ty) => {
        #[inline]
        #[allow(clippy::extra_unused_lifetimes)]
        pub fn $name<'a>(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves the CPU.
            unsafe { (self.0.$name)($($argument),*) }
        }
    };
    (@wrapped $($signature:tt)*) => {};
}

impl Cpu {
    pub fn new(tier: &Tier) -> Option<Self> {
        (tier.is_supported)().then_some(Self(tier.kernels))
    }

    #[inline]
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

    /// Appends an array's values, from either end.
    #[inline]
    pub fn decode_array<const BACK: bool>(
        self,
        values: &[Le16],
        high: u32,
        out: &mut Writer<'_, u32>,
    ) {
        let kernel = if BACK { self.0.decode_array_back } else { self.0.decode_array };
        // SAFETY: `self` proves the CPU, and the kernel returns how many slots it filled.
        unsafe { out.extend_by(|room| kernel(values, high, room)) }
    }

    /// Appends the indexes of set bits, from either end.
    #[inline]
    pub fn decode_bits<const BACK: bool>(
        self,
        words: &[Le64],
        at: &mut u32,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) {
        let kernel = if BACK { self.0.decode_bits_back } else { self.0.decode_bits };
        // SAFETY: `self` proves the CPU, and the kernel returns how many slots it filled.
        unsafe { out.extend_by(|room| kernel(words, at, high, room)) }
    }

    /// Appends the indexes where bits change, from either end.
    #[inline]
    pub fn decode_edges<const BACK: bool>(
        self,
        words: &[Le64],
        at: &mut u32,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) {
        let kernel = if BACK { self.0.decode_edges_back } else { self.0.decode_edges };
        // SAFETY: `self` proves the CPU, and the kernel returns how many slots it filled.
        unsafe { out.extend_by(|room| kernel(words, at, high, room)) }
    }

    /// Appends the values of runs, from either end.
    #[inline]
    pub fn decode_runs<const BACK: bool>(
        self,
        runs: &[Run],
        at: &mut u32,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) {
        let kernel = if BACK { self.0.decode_runs_back } else { self.0.decode_runs };
        // SAFETY: `self` proves the CPU, and the kernel returns how many slots it filled.
        unsafe { out.extend_by(|room| kernel(runs, at, high, room)) }
    }

    /// Clears the bit of each value that is outside the window, and those past the values.
    pub fn keep_matching<T: Lane, const FLOAT: bool>(
        self,
        values: &[T],
        window: Window,
        words: &mut [Le64],
    ) {
        #[cfg(any_vector)]
        if TIERS.iter().any(|tier| tier.has_vectors && ptr::eq(tier.kernels, self.0)) {
            // SAFETY: `self` proves a CPU that runs that tier.
            return unsafe {
                crate::arch::vector_column::keep_matching::<T, FLOAT>(values, window, words)
            };
        }
        column::keep_matching::<T, FLOAT>(values, window, words);
    }

    with_signatures!(direct_methods);
}
