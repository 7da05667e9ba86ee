//! A block allocator on a Cortex-M3 with 64 KiB of RAM. `docs/embedding.md` says how to run it.

#![no_std]
#![no_main]

use semihosting::{println, process};
use uproar::{AllocError, RoaringBitmap, RoaringView};
use uproar_firmware::{BAD_BLOCKS, HEAP, SERIALS, start_heap, tour};

/// Hands out the lowest block that is neither in use nor bad.
struct Blocks {
    bad: RoaringView<'static>,
    used: RoaringBitmap,
}

impl Blocks {
    fn take(&mut self, mut from: u32) -> Result<Option<u32>, AllocError> {
        while let Some(block) =
            self.used.next_absent(from).and_then(|unused| self.bad.next_absent(unused))
        {
            if self.used.try_insert(block)? {
                return Ok(Some(block));
            }
            from = block;
        }
        Ok(None)
    }
}

fn run_out_of_memory() {
    let bad = RoaringView::new(BAD_BLOCKS).expect("the table in flash is valid");
    assert!(bad.contains(607) && !bad.contains(608));
    assert_eq!((bad.len(), bad.rank(0xFFFF), bad.select(100)), (22_946, 100, Some(0x1_0000)));
    println!(
        "{} bad blocks, read in place from {} bytes of flash",
        bad.len(),
        bad.serialized_size()
    );

    let mut blocks = Blocks { bad, used: RoaringBitmap::new() };
    for expected in [0, 1, 2, 3, 4, 5, 6, 8] {
        assert_eq!(blocks.take(0), Ok(Some(expected)));
    }

    // Scattered blocks compress badly, so they soon fill the heap.
    let (mut from, mut taken) = (0, 8);
    let error = loop {
        from += 37;
        match blocks.take(from) {
            Ok(_) => taken += 1,
            Err(error) => break error,
        }
    };
    println!("after {taken} blocks, with {} bytes of heap in use: {error}", HEAP.used());
    assert_eq!((blocks.used.len(), blocks.used.internal_validate()), (taken, Ok(())));
    assert!(bad.is_disjoint(&blocks.used));

    // Nothing was lost, and freeing some blocks makes room again.
    let freed = blocks
        .used
        .try_remove_range(0x1_0000..0x5_0000)
        .expect("whole chunks are removed without allocating");
    assert!(blocks.take(from).is_ok_and(|block| block >= Some(from)));
    assert_eq!(blocks.used.len(), taken - freed + 1);
    println!("freed {freed} blocks and carried on");
}

fn check_stack(title: &str, limit: usize, tour: fn(tour::Report<'_>)) {
    let mut peak = ("", 0);
    tour(&mut |step, bytes| peak = if bytes > peak.1 { (step, bytes) } else { peak });
    println!("{title}: peak stack use is {} bytes, in {}", peak.1, peak.0);
    assert!(peak.1 <= limit, "the limit is {limit} bytes");
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: this runs once, and nothing has allocated yet.
    unsafe { start_heap() };
    // Every build keeps the tables, so that differences in size are code.
    core::hint::black_box((BAD_BLOCKS, SERIALS));
    if cfg!(feature = "allocator") {
        run_out_of_memory();
    }
    if cfg!(feature = "view-tour") {
        check_stack("views", 768, tour::views);
    }
    if cfg!(feature = "owned-tour") {
        check_stack("RoaringBitmap", 992, tour::bitmaps);
        check_stack("RoaringTreemap", 1288, tour::treemaps);
    }
    assert_eq!(HEAP.used(), 0, "memory leaked");
    println!("PASS");
    process::exit(0)
}
