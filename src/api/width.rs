//! What the names in the shared files stand for, in each width.

pub mod bitmap {
    pub use crate::BitmapOperand as Operand;
    pub use crate::borrowed::bitmap::{BitmapSource as Source, compare, lookup};
    pub use crate::format::bitmap as format;

    pub type Value = u32;
    pub type Distance = i64;
    #[cfg(feature = "alloc")]
    pub type Set = crate::RoaringBitmap;
    pub type View<'a> = crate::RoaringView<'a>;
    pub type Stored<B> = crate::StoredBitmap<B>;
    #[cfg(feature = "alloc")]
    pub type Query<'a> = crate::Query<'a>;
    #[cfg(feature = "alloc")]
    pub type SetIter<'a> = crate::bitmap::Iter<'a>;
    pub type ViewIter<'a> = crate::view::Iter<'a>;
    pub type Statistics = crate::Statistics;
}

pub mod treemap {
    pub use crate::TreemapOperand as Operand;
    pub use crate::borrowed::treemap::{TreemapSource as Source, compare, lookup};
    pub use crate::format::treemap as format;

    pub type Value = u64;
    pub type Distance = i128;
    #[cfg(feature = "alloc")]
    pub type Set = crate::RoaringTreemap;
    pub type View<'a> = crate::RoaringTreemapView<'a>;
    pub type Stored<B> = crate::StoredTreemap<B>;
    #[cfg(feature = "alloc")]
    pub type Query<'a> = crate::TreemapQuery<'a>;
    #[cfg(feature = "alloc")]
    pub type SetIter<'a> = crate::treemap::Iter<'a>;
    pub type ViewIter<'a> = crate::view::TreemapIter<'a>;
    pub type Statistics = crate::TreemapStatistics;
}
