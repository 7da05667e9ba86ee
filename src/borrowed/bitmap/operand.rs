//! An operand of the code that builds sets.
//!
//! That code is compiled for each pair of operand types. Builds for size hide the type behind a
//! table of methods, so that they link one copy.

use super::{BitmapSource, Chunks};

#[cfg(not(small_flash))]
#[inline]
pub fn operand(set: &impl BitmapSource) -> impl Chunks<'_> {
    set.parts()
}

#[cfg(small_flash)]
pub fn operand(set: &impl BitmapSource) -> erased::Operand<'_> {
    erased::Operand(set)
}

#[cfg(small_flash)]
mod erased {
    use super::{BitmapSource, Chunks};
    use crate::arch::Le16;
    use crate::borrowed::bitmap::Keys;
    use crate::chunk::{Chunk, FEW_VALUES};
    use crate::container::Container;
    use crate::memory::AllocError;

    #[derive(Clone, Copy)]
    pub struct Operand<'a>(pub &'a dyn Methods);

    macro_rules! methods {
        ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
            pub trait Methods {
                $(fn $name(&self, $($argument: $type),*) -> $result;)*
            }

            impl<S: BitmapSource> Methods for S {
                $(fn $name(&self, $($argument: $type),*) -> $result {
                    self.parts().$name($($argument),*)
                })*
            }
        };
    }

    methods! {
        fn count() -> usize;
        fn key(index: usize) -> u16;
        fn keys_below(key: u16) -> usize;
        fn total() -> u64;
        fn is_validated() -> bool;
        fn valid_chunk(index: usize) -> Chunk<'_>;
        fn container(index: usize) -> Result<Container, AllocError>;
    }

    impl Keys for Operand<'_> {
        fn count(self) -> usize {
            Methods::count(self.0)
        }

        fn key(self, index: usize) -> u16 {
            Methods::key(self.0, index)
        }

        fn keys_below(self, key: u16) -> usize {
            Methods::keys_below(self.0, key)
        }

        fn search(self, key: u16) -> Option<usize> {
            self.find(key).ok()
        }
    }

    impl<'a> Chunks<'a> for Operand<'a> {
        fn total(self) -> u64 {
            Methods::total(self.0)
        }

        fn chunk(self, index: usize) -> Chunk<'a> {
            Methods::valid_chunk(self.0, index)
        }

        fn chunk_len(self, index: usize) -> u32 {
            self.chunk(index).len()
        }

        fn few_values(self, _: usize) -> Option<(&'a [Le16; FEW_VALUES], usize)> {
            None
        }

        fn is_validated(self) -> bool {
            Methods::is_validated(self.0)
        }

        fn valid_chunk(self, index: usize) -> Chunk<'a> {
            self.chunk(index)
        }

        fn container(self, index: usize) -> Result<Container, AllocError> {
            Methods::container(self.0, index)
        }
    }
}
