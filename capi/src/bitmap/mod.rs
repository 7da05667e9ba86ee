//! The functions of `uproar_bitmap`.

// In the order of the header. Blank lines keep rustfmt from sorting them.
mod edit;

mod read;

mod combine;

/// cbindgen:ignore
#[path = "../shared"]
pub mod shared {
    use super::Bitmap as Handle;
    type Room = crate::view::BitmapView;
    type Set = uproar::RoaringBitmap;
    type Value = u32;
    type View<'a> = uproar::RoaringView<'a>;

    pub mod combine;
    pub mod handle;
}

/// A set of `uint32_t`.
pub struct Bitmap(shared::handle::Content);
