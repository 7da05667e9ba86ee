//! RoaringFormatSpec's conformance files, from the folder that `UPROAR_FORMAT_FILES` names.

use uproar::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

fn read(name: &str) -> Vec<u8> {
    let folder = std::env::var("UPROAR_FORMAT_FILES")
        .expect("UPROAR_FORMAT_FILES must name the folder of conformance files");
    std::fs::read(format!("{folder}/{name}")).unwrap()
}

#[test]
#[ignore = "needs the conformance files: see CONTRIBUTING.md"]
fn bitmap_files() {
    let values =
        (0..100_000).step_by(1000).chain((100_000..200_000).map(|k| 3 * k)).chain(700_000..800_000);
    for (set, name) in crate::common::forms(values)
        .into_iter()
        .zip(["bitmapwithoutruns.bin", "bitmapwithruns.bin"])
    {
        let bytes = read(name);
        assert_eq!(set.to_bytes(), bytes);
        assert!(RoaringView::new(&bytes).unwrap().iter().eq(&set));
        assert_eq!(RoaringBitmap::from_bytes(&bytes), Ok((set, bytes.len())));
    }
}

#[test]
#[ignore = "needs the conformance files: see CONTRIBUTING.md"]
fn treemap_files() {
    let first = RoaringTreemap::from_iter(
        (0..65_536).step_by(2).chain(1 << 32..(1 << 32) + 1_000_000).chain([1 << 48]),
    );
    let lows = (0..=0x9000)
        .chain(0xA000..=0x10000)
        .chain([0x20000, 0x20005])
        .chain((0x80000..0x90000).step_by(2));
    let second = RoaringTreemap::from_iter(lows.flat_map(|low: u64| [low, 1 << 32 | low]));
    for (mut set, name) in [(first, "bitmap64.bin"), (second, "portable_bitmap64.bin")] {
        let bytes = read(name);
        set.optimize();
        assert_eq!(set.to_bytes(), bytes);
        assert!(RoaringTreemapView::new(&bytes).unwrap().iter().eq(&set));
        assert_eq!(RoaringTreemap::from_bytes(&bytes), Ok((set, bytes.len())));
    }
}
