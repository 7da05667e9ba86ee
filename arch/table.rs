//! The table of function pointers that a back end fills in.

use super::{Block, Keep, Le16, Le64, Line, Operator, Run, Uninit, Writer};

/// How many slots past its result an array kernel may overwrite: one vector.
pub const SLACK: usize = if cfg!(any_vector) { 32 } else { 1 };

/// How many slots `combine_runs` needs for lists of these lengths.
#[cfg_attr(inline_kernels, inline(always))]
pub const fn runs_room(operator: Operator, a: usize, b: usize) -> usize {
    match operator {
        // Vector kernels find the intersection, then XOR it out of `a`.
        Operator::AndNot if cfg!(any_vector) => 3 * a + 2 * b + 2 * SLACK,
        _ => a + b + SLACK,
    }
}

/// A table of kernels and the test for whether this CPU can run it.
pub struct Tier {
    pub name: &'static str,
    /// Whether it can run the kernels of `vector_column`, which are generic and so in no table.
    #[cfg_attr(not(any_vector), allow(dead_code))]
    pub has_vectors: bool,
    pub is_supported: fn() -> bool,
    pub kernels: &'static Kernels,
}

/// What a filter kernel kept. `values` is empty if it only counted.
pub struct Filtered<'a> {
    pub count: usize,
    pub values: &'a [Le16],
}

impl<'a> Filtered<'a> {
    /// # Safety
    /// If `keep` writes, the first `count` slots of `out` must be initialized.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn new(keep: Keep, count: usize, out: &'a Uninit<Le16>) -> Self {
        // SAFETY: the caller vouches for it.
        let values =
            unsafe { super::shims::assume_init(&out[..if keep.writes() { count } else { 0 }]) };
        Self { count, values }
    }
}

/// Where skipping some values of a chunk has led.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    /// To this value.
    Found(u32),
    /// To the chunk's end, after this many values.
    Ended(u32),
}

impl Skip {
    #[inline(always)]
    pub fn new(found: Option<u32>, passed: u32) -> Self {
        found.map_or(Self::Ended(passed), Self::Found)
    }
}

/// What one pass over a list of runs finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunSummary {
    pub cardinality: u32,
    /// The least distance from a run's end to the next one's start: negative where two overlap,
    /// and 0 where two touch.
    pub smallest_gap: i32,
}

/// Calls `$then!` with the signature of every kernel, so that the table, its entry points and the
/// methods of `Cpu` come from one list. A `direct` kernel asks only for the right CPU, and is a safe
/// method as it stands. For a `wrapped` one, `Cpu` has a method that also looks after its output.
macro_rules! with_signatures {
    ($then:ident $($argument:tt)*) => {
        $then! { $($argument)*
            /// Writes `a operator b` to `out` and counts its bits. `a` must be readable and `out`
            /// writable; they may be the same block.
            wrapped fn combine_bits(operator: Operator, a: *const Block, b: &Block, out: *mut Block) -> u32;
            /// ORs `b` into `a` without counting.
            direct fn unite_bits(a: &mut Block, b: &Block) -> ();
            /// Writes each of `words` but the first, shifted left by `count` and filled from the
            /// one before it, and counts their bits. `count` is in `1..64`, and they fit a block.
            wrapped fn shift_words(words: &[Le64], count: u32, out: &mut Uninit<Le64>) -> u32;
            /// Counts the bits of `a & b`.
            direct fn count_common_bits(a: &Block, b: &Block) -> u32;
            /// Counts set bits.
            direct fn count_bits(words: &[Le64]) -> u32;
            /// Counts stretches of consecutive set bits.
            direct fn count_bit_runs(bits: &Block) -> u32;
            /// Finds the one of `len` set bits that has `rank` of them below it.
            direct fn select_bit(bits: &Block, len: u32, rank: u32) -> Option<u16>;
            /// Lists the bits of `a & b`, which must fit in `out`.
            wrapped fn extract_bits(a: &Block, b: &Block, out: &'a mut Uninit<Le16>) -> &'a mut [Le16];
            /// Sets (`Or`), flips (`Xor`) or clears (`AndNot`) the bit of each value.
            direct fn edit_bits(operator: Operator, bits: &mut Block, values: &[Le16]) -> ();
            /// Sets, flips or clears the bits of each run.
            direct fn edit_bit_runs(operator: Operator, bits: &mut Block, runs: &[Run]) -> ();

            /// Filters `a` by membership of `b`. `out` needs `a.len() + SLACK` slots.
            direct fn filter_by_array(keep: Keep, a: &[Le16], b: &[Le16], out: &'a mut Uninit<Le16>) -> Filtered<'a>;
            /// As `filter_by_array`, with a bitset.
            direct fn filter_by_bits(keep: Keep, a: &[Le16], b: &Block, out: &'a mut Uninit<Le16>) -> Filtered<'a>;
            /// As `filter_by_array`, with runs.
            direct fn filter_by_runs(keep: Keep, a: &[Le16], b: &[Run], out: &'a mut Uninit<Le16>) -> Filtered<'a>;
            /// `Or` or `Xor` of two arrays. `out` needs `a.len() + b.len() + SLACK` slots.
            direct fn merge_arrays(operator: Operator, a: &[Le16], b: &[Le16], out: &'a mut Uninit<Le16>) -> &'a mut [Le16];

            /// Counts the values that two lists of runs share.
            direct fn count_common_runs(a: &[Run], b: &[Run]) -> u32;
            /// `a operator b` as runs that do not touch, and their number of values. `out` needs
            /// [`runs_room`] slots.
            direct fn combine_runs(operator: Operator, a: &[Run], b: &[Run], out: &'a mut Uninit<Run>) -> (&'a mut [Run], u32);

            /// Whether each value is greater than the one before.
            direct fn is_rising(values: &[Le16]) -> bool;
            /// Measures a list of runs, for validation.
            direct fn summarize_runs(runs: &[Run]) -> RunSummary;

            /// Writes `high | value` for as many values as both slices have, and tells how many.
            wrapped fn decode_array(values: &[Le16], high: u32, out: &mut Uninit<u32>) -> usize;
            /// Each `_back` kernel starts from the end of its input, and counts `at` from there.
            wrapped fn decode_array_back(values: &[Le16], high: u32, out: &mut Uninit<u32>) -> usize;
            /// Writes `high | index` for set bits from `*at` on, and moves `at` past them: to 65536
            /// at the end. It may stop short of filling `out` and overwrite the rest, but writes
            /// at least one value if there is one.
            wrapped fn decode_bits(words: &[Le64], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;
            /// `words` are the last of a block.
            wrapped fn decode_bits_back(words: &[Le64], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;
            /// As `decode_bits`, for the bits that differ from the one before, taking all before
            /// `*at` for clear. It may write only whole words, so perhaps nothing.
            wrapped fn decode_edges(words: &[Le64], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;
            /// The indexes that it writes count from the end too, so they rise.
            wrapped fn decode_edges_back(words: &[Le64], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;
            /// As `decode_bits`, where `at` is a run's index times 65536 plus an offset into it.
            wrapped fn decode_runs(runs: &[Run], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;
            wrapped fn decode_runs_back(runs: &[Run], at: &mut u32, high: u32, out: &mut Uninit<u32>) -> usize;

            // The rest have one source for all tiers, which `kernel_table!` fills in.

            /// Counts the set bits before bit `end`.
            direct fn count_in_line(line: &Line, end: u32) -> u32;
            /// Finds the set bit that has `rank` of them below it.
            direct fn select_in_line(line: &Line, rank: u32) -> u32;
            /// Finds the set bit that has `count` of them between bit `from` and itself.
            direct fn skip_bits(bits: &Block, from: u32, count: u32) -> Skip;
            /// Counts stretches of consecutive values.
            direct fn count_value_runs(values: &[Le16]) -> u32;
            /// Appends `high | value` for each value. They must fit.
            direct fn widen_array(values: &[Le16], high: u64, out: &mut Writer<'_, u64>) -> ();
            direct fn widen_array_back(values: &[Le16], high: u64, out: &mut Writer<'_, u64>) -> ();
            /// Counts the chunks that some values lie in, if they strictly rise.
            direct fn count_rising_chunks(values: &[u32]) -> Option<usize>;
            /// Whether keys rise and each offset is the one before plus the size of an array or a
            /// bitset. If so, the sum of the descriptors' counts.
            direct fn check_tables(descriptors: &[[Le16; 2]], offsets: &[[u8; 4]]) -> Option<u32>;
        }
    };
}

macro_rules! declare_table {
    ($($(#[$doc:meta])* $call:ident fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        /// One back end's kernels. Calling one needs a CPU that supports its [`Tier`].
        ///
        /// A kernel that takes [`Uninit`] output returns the leading slots that it filled, and
        /// panics if given too few.
        pub struct Kernels {
            $($(#[$doc])* pub $name: for<'a> unsafe fn($($type),*) -> $result,)*
        }
    };
}

with_signatures!(declare_table);

/// Builds a table from one function per field, in the fields' order.
///
/// Kernels are always inlined into an entry point that has the listed target features,
/// so one that a tier inherits from below is recompiled with the tier's instructions.
macro_rules! kernel_table {
    (features: $features:literal, $($field:ident: $kernel:expr,)*) => {
        kernel_table!(@complete [target_feature(enable = $features)] $($field: $kernel,)*)
    };
    ($($field:ident: $kernel:expr,)*) => {
        kernel_table!(@complete [inline] $($field: $kernel,)*)
    };
    (@complete [$attribute:meta] $($field:ident: $kernel:expr,)*) => {
        with_signatures!(kernel_table @entries [$attribute] [
            $($field: $kernel,)*
            count_in_line: $crate::arch::scalar::bits::count_in_line,
            select_in_line: $crate::arch::scalar::bits::select_in_line,
            skip_bits: $crate::arch::scalar::bits::skip_bits,
            count_value_runs: $crate::arch::scalar::arrays::count_value_runs,
            widen_array: $crate::arch::scalar::lists::widen_array::<FRONT>,
            widen_array_back: $crate::arch::scalar::lists::widen_array::<BACK>,
            count_rising_chunks: $crate::arch::sparse::count_rising_chunks,
            check_tables: $crate::arch::scalar::tables::check_tables,
        ])
    };
    (@entries [$attribute:meta] [$($field:ident: $kernel:expr,)*]
     $($(#[$doc:meta])* $call:ident fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {{
        use $crate::arch::facing::{BACK, FRONT};
        use $crate::arch::{Block, Filtered, Keep, Kernels, Le16, Le64, Line, Operator, Run, RunSummary, Skip, Uninit, Writer};
        Kernels {
            $($field: {
                #[$attribute]
                #[allow(unused_unsafe, clippy::extra_unused_lifetimes)]
                unsafe fn $name<'a>($($argument: $type),*) -> $result {
                    // SAFETY: the caller upholds the table's contract, which is the kernel's.
                    unsafe { $kernel($($argument),*) }
                }
                $field
            },)*
        }
    }};
}

/// Evaluates `$body` with `$variable` rebound to a constant, once for each listed variant, so that
/// a kernel's loop is compiled without the choice in it. Where code is shared there is one loop,
/// unless it is so short that it is `always` worth its copies.
macro_rules! specialize {
    (always $variable:ident: $($variant:path)|+ => $body:expr) => {
        match $variable {
            $($variant => {
                let $variable = $variant;
                $body
            })+
            #[allow(unreachable_patterns)]
            _ => unreachable!("the kernel has no such mode"),
        }
    };
    ($variable:ident: $($variant:path)|+ => $body:expr) => {
        if $crate::arch::tuning::SHARED_CODE { $body } else { specialize!(always $variable: $($variant)|+ => $body) }
    };
}
