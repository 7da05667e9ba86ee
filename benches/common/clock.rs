//! What work is measured in: nanoseconds, or instructions under `.ci/count`.

use std::fs::File;
use std::sync::LazyLock;
use std::time::Instant;

use memmap2::{MmapOptions, MmapRaw};

use super::args::fail;

enum Clock {
    Time(Instant),
    /// The file in which `counted/plugin.c` keeps its sum.
    Instructions(MmapRaw),
}

static CLOCK: LazyLock<Clock> = LazyLock::new(|| {
    let Some(path) = std::env::var_os("INSTRUCTION_COUNT") else {
        return Clock::Time(Instant::now());
    };
    match File::open(path).and_then(|file| MmapOptions::new().map_raw_read_only(&file)) {
        Ok(map) if map.len() >= size_of::<u64>() => Clock::Instructions(map),
        Ok(_) => fail("the file that INSTRUCTION_COUNT names holds no count"),
        Err(error) => fail(format!("INSTRUCTION_COUNT: {error}")),
    }
});

pub fn counts_instructions() -> bool {
    matches!(*CLOCK, Clock::Instructions(_))
}

#[inline(never)]
pub fn now() -> u64 {
    match &*CLOCK {
        Clock::Time(start) => start.elapsed().as_nanos() as u64,
        // SAFETY: the map starts on a page and holds a `u64`, which changes only between instructions.
        Clock::Instructions(map) => unsafe { map.as_ptr().cast::<u64>().read_volatile() },
    }
}
