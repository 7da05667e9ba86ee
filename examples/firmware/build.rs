//! Builds, on the host, the sets that the firmware keeps in flash.

use std::path::PathBuf;
use std::{env, fs};

use uproar::{RoaringBitmap, RoaringTreemap};

fn main() -> std::io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));

    // An array, a bitset and runs, in chunks 0, 1 and 2.
    let scattered = (0..100).map(|index| 7 + 600 * index);
    let dense = (0x1_0000..0x2_0000).step_by(3);
    let stretches = (0..20).flat_map(|index| 0x2_0000 + 1000 * index..0x2_0000 + 1000 * index + 50);
    let mut bad_blocks: RoaringBitmap = scattered.chain(dense).chain(stretches).collect();
    bad_blocks.optimize();
    fs::write(out.join("bad_blocks.bin"), bad_blocks.to_bytes())?;

    // The same three forms in the first bucket, and an array in each of two more.
    let sparse = (0..400).map(|index: u64| (1 + index % 2) << 40 | (index * 11));
    let mut serials: RoaringTreemap = bad_blocks.iter().map(u64::from).chain(sparse).collect();
    serials.optimize();
    fs::write(out.join("serials.bin"), serials.to_bytes())?;

    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-changed=memory.x");
    Ok(())
}
