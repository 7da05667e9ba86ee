//! What points to a set lends what the set does.

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
use alloc::sync::Arc;
#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, rc::Rc};
use core::any::Any;
use core::ops::Deref;

use super::bitmap::{BitmapSource, Form};
use super::treemap::TreemapSource;

/// A reference, or a pointer that owns or shares its target.
pub trait Pointer: Deref<Target: Sized> {}

impl<S> Pointer for &S {}
#[cfg(feature = "alloc")]
impl<S> Pointer for Box<S> {}
#[cfg(feature = "alloc")]
impl<S: Clone> Pointer for Cow<'_, S> {}
#[cfg(feature = "alloc")]
impl<S> Pointer for Rc<S> {}
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
impl<S> Pointer for Arc<S> {}

impl<P: Pointer<Target: BitmapSource>> BitmapSource for P {
    type Parts<'s>
        = <P::Target as BitmapSource>::Parts<'s>
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Self::Parts<'_>> {
        P::Target::parts(self)
    }

    #[inline(always)]
    fn pack(&self) -> Option<&[u64]> {
        P::Target::pack(self)
    }

    #[inline]
    fn lone_value(&self) -> Option<u32> {
        P::Target::lone_value(self)
    }

    #[inline]
    fn full_set(&self) -> Option<&dyn Any> {
        P::Target::full_set(self)
    }
}

impl<P: Pointer<Target: TreemapSource>> TreemapSource for P {
    type Parts<'s>
        = <P::Target as TreemapSource>::Parts<'s>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        P::Target::parts(self)
    }
}
