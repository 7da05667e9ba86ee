//! The functions of `uproar_treemap`.

// In the order of the header. Blank lines keep rustfmt from sorting them.
mod edit;

mod read;

mod combine;

/// cbindgen:ignore
#[path = "../shared"]
pub mod shared {
    use super::Treemap as Handle;
    type Room = crate::treemap_view::TreemapView;
    type Set = uproar::RoaringTreemap;
    type Value = u64;
    type View<'a> = uproar::RoaringTreemapView<'a>;

    pub mod combine;
    pub mod handle;
}

/// A set of `uint64_t`.
pub struct Treemap(shared::handle::Content);
