//! How algorithms are handed a directory: by reference, or whole where there is none to refer to.

use core::ops::Deref;

pub trait Lent: Deref + Copy {}

impl<D: Copy> Lent for Held<D> {}

/// A directory that a stored set has just laid over its bytes.
#[derive(Clone, Copy)]
pub struct Held<D>(pub D);

impl<D> Deref for Held<D> {
    type Target = D;

    #[inline(always)]
    fn deref(&self) -> &D {
        &self.0
    }
}
