//! A table's deleted rows as one set of addresses, `file << 32 | row`, over 100,000 files.
//!
//! Run it with `cargo run --release --example mask --features interop`.

use std::error::Error;

use uproar::interop::deletion_vector;
use uproar::{RoaringBitmap, RoaringTreemap, StoredTreemap};

const FILES: u32 = 100_000;
const ROWS: u32 = 1_000_000;

fn address(file: u32, row: u32) -> u64 {
    u64::from(file) << 32 | u64::from(row)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut deleted = RoaringTreemap::from_iter((0..FILES).map(|file| address(file, 7 * file)));
    deleted.extend((0..900_000).map(|row| address(42, row)));

    // One file is compacted away, and another gets a new mask.
    assert_eq!(deleted.remove_bitmap(7), Some([49].into()));
    deleted.replace_bitmap(8, RoaringBitmap::from_ranges([0..100, 500..600]));

    // A reader wants one file's rows as ranges.
    let rows = deleted.bitmap(8).ok_or("file 8 has no deleted row")?;
    println!("file 8: skip {:?}", Vec::from_iter(rows.ranges(..)));
    println!("file 8: read {:?}", Vec::from_iter(rows.gaps(..ROWS)));

    // A deletion vector is for one file. Rows that were added one by one become runs only by `optimize`.
    let size_of_file_42 = |deleted: &RoaringTreemap| -> Result<usize, Box<dyn Error>> {
        Ok(deletion_vector::write(&deleted.bitmap(42).unwrap_or_default())?.len())
    };
    let before = size_of_file_42(&deleted)?;
    deleted.optimize();
    println!(
        "file 42: a vector of {} bytes, and {before} without `optimize`",
        size_of_file_42(&deleted)?
    );

    // The stored mask borrows nothing, so it can be cached, and its index finds a file at once.
    let cached = StoredTreemap::new(deleted.to_bytes())?.indexed();
    assert!(cached.view().contains(address(99_999, 699_993)));
    assert_eq!(cached.view().bitmap(42).map(|rows| rows.len()), Some(900_000));
    Ok(())
}
