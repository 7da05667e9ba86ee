//! Heap use, as malloc counts it.

use crate::common::data::Data;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn report(_: &[Data]) {
    println!("\nHeap use is not measured: it needs glibc's `mallinfo2`.");
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn report(all: &[Data]) {
    use crate::common::library::{CRoaring, Library, Roaring, Uproar};
    use crate::common::{print_heading, print_row};

    fn in_use() -> f64 {
        // SAFETY: it only reads the allocator's counters.
        let info = unsafe { libc::mallinfo2() };
        (info.uordblks + info.hblkhd) as f64
    }

    fn bits_per_value<L: Library>(data: &Data) -> f64 {
        // Freed blocks in malloc's thread cache count as in use, so small sets are built many times.
        let copies = (10_000_000 / data.values()).clamp(1, 200);
        let before = in_use();
        let held: Vec<Vec<L>> = (0..copies).map(|_| L::prepare(&data.sets, true)).collect();
        8.0 * (in_use() - before) / (std::hint::black_box(&held).len() * data.values()) as f64
    }

    print_heading("Heap bits per value", ["uproar", "roaring", "CRoaring", "uproar / CRoaring"]);
    for data in all {
        let [ours, rust, c] =
            [bits_per_value::<Uproar>, bits_per_value::<Roaring>, bits_per_value::<CRoaring>]
                .map(|measure| measure(data));
        print_row(&data.name, [ours, rust, c, ours / c]);
    }
}
