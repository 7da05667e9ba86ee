//! The traits that let a function take any set or view of one width.

#![forbid(unsafe_code)]

use crate::borrowed::pointers::Pointer;

/// What does not depend on an operand's width. It cannot be named outside the crate.
pub trait AnyOperand {
    /// `u32` or `u64`.
    #[doc(hidden)]
    type Member;
}

impl<P: Pointer<Target: AnyOperand>> AnyOperand for P {
    type Member = <P::Target as AnyOperand>::Member;
}

#[path = "../api"]
pub mod bitmap {
    use crate::api::width::bitmap::*;

    macro_rules! import {
        () => {
            "use uproar::{BitmapOperand as Operand, RoaringBitmap as Set, RoaringView as View};"
        };
    }

    pub mod operand;
}

#[path = "../api"]
pub mod treemap {
    use crate::api::width::treemap::*;

    macro_rules! import {
        () => {
            "use uproar::{RoaringTreemap as Set, RoaringTreemapView as View, TreemapOperand as Operand};"
        };
    }

    pub mod operand;
}

#[cfg(feature = "alloc")]
mod indexed {
    use super::AnyOperand;
    use crate::many::AnySet;
    use crate::view::IndexedIter;
    use crate::{IndexedTreemapView, TreemapOperand};

    impl AnyOperand for IndexedTreemapView<'_> {
        type Member = u64;
    }

    impl TreemapOperand for IndexedTreemapView<'_> {
        type Iter<'s>
            = IndexedIter<'s>
        where
            Self: 's;

        #[inline]
        fn iter(&self) -> IndexedIter<'_> {
            self.iter()
        }

        #[inline]
        fn any_set(&self) -> AnySet<'_> {
            AnySet::Indexed(self)
        }
    }
}
