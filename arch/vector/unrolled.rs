//! Set-bit decoding for instruction sets that cannot compress bytes.

use super::tables::BIT_INDEXES;
use crate::arch::decode::{Decoded, WordDecoder};

/// XORs eight bytes with a base and stores them as eight `T`.
pub trait StoreIndexes<T> {
    /// # Safety
    /// The CPU must have the implementor's instructions, and `out` be valid for eight values.
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut T);
}

/// Decodes a sparse word in a fixed number of scalar steps and a dense one with a vector per
/// byte, so that neither loops on the number of bits.
pub struct Unrolled<V>(core::marker::PhantomData<V>);

impl<T: Decoded, V: StoreIndexes<T>> WordDecoder<T> for Unrolled<V> {
    const OVERRUN: usize = 8;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(mut word: u64, base: u32, mut out: *mut T) {
        // SAFETY: no step writes more than eight slots past the bits decoded so far, and the
        // caller vouches for the CPU.
        unsafe {
            if word.count_ones() <= 4 {
                for slot in 0..4 {
                    out.add(slot).write(T::from_index(base ^ word.trailing_zeros()));
                    word &= word.wrapping_sub(1);
                }
            } else {
                for shift in (0..64).step_by(8) {
                    let byte = (word >> shift) as u8;
                    V::store_indexes(&BIT_INDEXES[usize::from(byte)], base ^ shift, out);
                    out = out.add(byte.count_ones() as usize);
                }
            }
        }
    }
}
