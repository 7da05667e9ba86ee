//! The simplest uses of a set, in either library, for `.ci/flash` to measure.

#![no_std]
#![no_main]

#[cfg(all(feature = "edits", feature = "roaring"))]
use roaring::RoaringBitmap;
#[cfg(all(feature = "edits", not(feature = "roaring")))]
use uproar::RoaringBitmap;
use uproar_boards as _;

#[unsafe(no_mangle)]
fn run() {
    #[cfg(feature = "edits")]
    {
        use core::hint::black_box;

        let (mut set, x) = (RoaringBitmap::new(), || black_box(7));
        black_box(&mut set).insert(x());
        black_box(black_box(&set).contains(x()));
        for value in black_box(&set) {
            black_box(value);
        }
        black_box(&mut set).remove(x());

        #[cfg(feature = "operators")]
        {
            black_box(&mut set).insert_range(x()..x() + 9);
            black_box(&mut set).remove_range(x()..x() + 2);
            let (a, b) = (black_box(&set), black_box(&set));
            black_box([a & b, a | b, a ^ b, a - b]);
        }
    }
}
