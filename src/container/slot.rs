//! The 16-byte slot, and reading it without branching on whether its contents are inline.
//!
//! Inline and heap containers alternate unpredictably in sparse sets, so a `match` on the variant
//! would cost a misprediction per container.

use core::{ptr, slice};

use crate::arch::shims::select_unpredictable;
use crate::arch::{BLOCK_WORDS, Le16, Le64, Run};
use crate::chunk::{Chunk, FEW_VALUES};
use crate::memory::{AllocError, Payload, require};

pub const FEW_RUNS: usize = 3;

/// Bits of the tag.
const ON_HEAP: u8 = 1;
const RUNS: u8 = 2;
const BITS: u8 = 4;

/// One chunk's values. Small ones live in the slot, and a larger one is one allocation.
///
/// An array has at most 4096 values and a bitset more; runs never touch. `last` is the number of
/// values less one, which fits 16 bits. Only [`Container::EMPTY`] is empty, and no set keeps one.
/// `spare` only keeps every byte initialized. In a bitset, the top `256 * clear_top` bits are known
/// to be clear, which spares `max` a scan; 0 is always right.
#[repr(u8)]
pub enum Container {
    FewValues { len: u8, values: [Le16; FEW_VALUES] } = 0,
    Array { spare: u8, last: u16, values: Payload<Le16> } = ON_HEAP,
    FewRuns { count: u8, last: u16, runs: [Run; FEW_RUNS] } = RUNS,
    Runs { spare: u8, last: u16, runs: Payload<Run> } = RUNS | ON_HEAP,
    Bits { clear_top: u8, last: u16, bits: Payload<Le64> } = BITS | ON_HEAP,
}

const _: () =
    assert!(size_of::<Container>() == 16 && align_of::<Container>() == align_of::<Fields>());

/// What the variants have in common, with the fields of a `RawPayload` last.
/// A field that a variant lacks holds other initialized bytes.
#[repr(C, packed(4))]
struct Fields {
    tag: u8,
    inline_len: u8,
    last: u16,
    count: u16,
    capacity: u16,
    items: *const u8,
}

#[inline(never)]
fn end_of_bits<const BACK: bool>(bits: &Payload<Le64>, clear_top: u8) -> u16 {
    let chunk = Chunk::Bits(bits.as_block(), 0);
    if BACK { chunk.prev_value(!(u16::from(clear_top) << 8)) } else { chunk.min() }.unwrap_or(0)
}

impl Container {
    #[inline]
    fn fields(&self) -> &Fields {
        // SAFETY: `repr(u8)` lays each variant out as a C struct that starts with the tag, and
        // none has padding where `Fields` has a field.
        unsafe { &*ptr::from_ref(self).cast() }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        let fields = self.fields();
        select_unpredictable(fields.tag == 0, fields.inline_len.into(), u32::from(fields.last) + 1)
    }

    /// The least or the greatest value. Arrays and runs take the same path.
    #[cfg_attr(for_speed, inline(always))]
    pub fn end<const BACK: bool>(&self) -> u16 {
        let fields = self.fields();
        if let Self::Bits { clear_top, bits, .. } = self {
            return end_of_bits::<BACK>(bits, *clear_top);
        }
        let (is_runs, on_heap) = (fields.tag & RUNS != 0, fields.tag & ON_HEAP != 0);
        let inline = ptr::from_ref(self).cast::<Le16>().wrapping_add(1 + usize::from(is_runs));
        let inline_len =
            usize::from(fields.inline_len) & select_unpredictable(is_runs, FEW_RUNS, FEW_VALUES);
        let items = select_unpredictable(on_heap, fields.items.cast(), inline);
        let halves =
            select_unpredictable(on_heap, fields.count.into(), inline_len) << usize::from(is_runs);
        // SAFETY: these are the items that `chunk` finds, as 16-bit halves.
        match unsafe { slice::from_raw_parts(items, halves) } {
            [first, ..] if !BACK => first.get(),
            // A run ends at its start plus its extent.
            all @ [.., last] => {
                let start = all[all.len() - 1 - usize::from(is_runs)].get();
                last.get().wrapping_add(select_unpredictable(is_runs, start, 0))
            }
            [] => 0,
        }
    }

    /// The serialized size, and whether it holds runs.
    #[cfg_attr(for_speed, inline)]
    pub fn footprint(&self) -> (usize, bool) {
        let fields = self.fields();
        let count =
            select_unpredictable(fields.tag & ON_HEAP != 0, fields.count, fields.inline_len.into());
        // Items take 2, 4 or 8 bytes, by the tag, and runs have a count before them.
        (
            (usize::from(count) << (1 + fields.tag / 2)) + usize::from(fields.tag & RUNS),
            fields.tag & RUNS != 0,
        )
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk(&self) -> Chunk<'_> {
        let fields = self.fields();
        let items = |offset: usize, capacity: usize| {
            let inline = (
                ptr::from_ref(self).cast::<u8>().wrapping_add(offset),
                usize::from(fields.inline_len) & capacity,
            );
            let heap = (fields.items, usize::from(fields.count));
            let on_heap = fields.tag & ON_HEAP != 0;
            (
                select_unpredictable(on_heap, heap.0, inline.0),
                select_unpredictable(on_heap, heap.1, inline.1),
            )
        };
        // SAFETY: the tag gives the items' type. They are a payload's, or else inline at `offset`,
        // with their number masked to the room there.
        unsafe {
            if fields.tag < RUNS {
                let (values, len) = items(2, FEW_VALUES);
                Chunk::Array(slice::from_raw_parts(values.cast(), len))
            } else if fields.tag < BITS {
                let (runs, count) = items(4, FEW_RUNS);
                Chunk::Runs(slice::from_raw_parts(runs.cast(), count), u32::from(fields.last) + 1)
            } else {
                require(usize::from(fields.count) == BLOCK_WORDS);
                Chunk::Bits(&*fields.items.cast(), u32::from(fields.last) + 1)
            }
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        if self.fields().tag & ON_HEAP != 0 {
            return self.try_clone_payload();
        }
        // SAFETY: an inline container owns nothing.
        Ok(unsafe { ptr::read(self) })
    }

    /// Hands `take` a clone. An inline one passes through no `Result`, whose unwrapping stores it in
    /// pieces and stalls the load that follows. Building `try_clone` on this costs sparse sets 4%.
    #[cfg_attr(for_speed, inline(always))]
    pub fn with_clone(&self, take: impl FnOnce(Self)) -> Result<(), AllocError> {
        if self.fields().tag & ON_HEAP != 0 {
            return self.try_clone_payload().map(take);
        }
        // SAFETY: an inline container owns nothing.
        take(unsafe { ptr::read(self) });
        Ok(())
    }

    #[cfg_attr(for_speed, inline)]
    fn try_clone_payload(&self) -> Result<Self, AllocError> {
        Ok(match *self {
            Self::Array { spare, last, ref values } => {
                Self::Array { spare, last, values: values.try_clone()? }
            }
            Self::Runs { spare, last, ref runs } => {
                Self::Runs { spare, last, runs: runs.try_clone()? }
            }
            Self::Bits { clear_top, last, ref bits } => {
                Self::Bits { clear_top, last, bits: bits.try_clone()? }
            }
            Self::FewValues { .. } | Self::FewRuns { .. } => {
                unreachable!("the container is on the heap")
            }
        })
    }
}
