//! Describes portable 32-bit or 64-bit files, querying them where they are mapped.
//!
//! Run it with `cargo run --release --example inspect -- FILE...`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use memmap2::Mmap;
use uproar::{
    FormatError, FormatErrorKind, MultiOps, RoaringTreemap, RoaringTreemapView, RoaringView,
    Statistics,
};

enum View<'a> {
    Bitmap(RoaringView<'a>),
    Treemap(RoaringTreemapView<'a>),
}

fn map(path: &Path) -> std::io::Result<Mmap> {
    let file = File::open(path)?;
    if file.metadata()?.is_dir() {
        return Err(std::io::ErrorKind::IsADirectory.into());
    }
    // SAFETY: as with any mapping, no other process may change the file while it is read.
    unsafe { Mmap::map(&file) }
}

/// Nothing in a file states its width, but a 64-bit one has no cookie at its start, and a bucket
/// count whose high half is zero.
fn open(bytes: &[u8]) -> Result<View<'_>, FormatError> {
    match RoaringView::new(bytes) {
        Err(error)
            if error.kind() == FormatErrorKind::UnknownCookie
                && bytes.get(4..8) == Some(&[0; 4]) =>
        {
            Ok(View::Treemap(RoaringTreemapView::new(bytes)?))
        }
        bitmap => Ok(View::Bitmap(bitmap?)),
    }
}

fn describe(path: &Path, file_size: usize, view: &View<'_>) {
    let (bits, len, bounds, size, parts): (u8, u64, Option<(u64, u64)>, usize, Vec<Statistics>) =
        match view {
            View::Bitmap(set) => {
                let bounds = set.min().zip(set.max()).map(|(min, max)| (min.into(), max.into()));
                (32, set.len(), bounds, set.serialized_size(), vec![set.statistics()])
            }
            View::Treemap(set) => {
                let parts = set.bitmaps().map(|(_, bucket)| bucket.statistics()).collect();
                (64, set.len(), set.min().zip(set.max()), set.serialized_size(), parts)
            }
        };
    let count = |form: fn(&Statistics) -> u32| -> u64 {
        parts.iter().map(|part| u64::from(form(part))).sum()
    };
    println!("{}: {bits}-bit set, {size} bytes", path.display());
    match bounds {
        Some((min, max)) => println!("  {len} values, from {min} to {max}"),
        None => println!("  0 values"),
    }
    println!(
        "  containers: {} array, {} bitset, {} run",
        count(|part| part.n_array_containers),
        count(|part| part.n_bitset_containers),
        count(|part| part.n_run_containers),
    );
    if file_size > size {
        println!("  {} more bytes follow the set", file_size - size);
    }
}

/// The sizes of the union and of the intersection. There must be a view.
fn overlap(views: &[View<'_>]) -> (u64, u64) {
    let (mut bitmap, mut treemap) = (Vec::new(), Vec::new());
    for view in views {
        match *view {
            View::Bitmap(set) => bitmap.push(set),
            View::Treemap(set) => treemap.push(set),
        }
    }
    let union = treemap.iter().union() | RoaringTreemap::from_bitmaps([(0, bitmap.iter().union())]);
    let bitmap_common = RoaringTreemap::from_bitmaps([(0, bitmap.iter().intersection())]);
    let common = match (bitmap.is_empty(), treemap.is_empty()) {
        (_, true) => bitmap_common,
        (true, _) => treemap.intersection(),
        _ => bitmap_common & treemap.intersection(),
    };
    (union.len(), common.len())
}

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        eprintln!("usage: inspect FILE...");
        return ExitCode::from(2);
    }
    let maps: Vec<std::io::Result<Mmap>> = paths.iter().map(|path| map(path)).collect();
    let mut views = Vec::new();
    for (path, map) in paths.iter().zip(&maps) {
        let bytes = map.as_deref().map_err(ToString::to_string);
        match bytes
            .and_then(|bytes| Ok((bytes.len(), open(bytes).map_err(|error| error.to_string())?)))
        {
            Ok((file_size, view)) => {
                describe(path, file_size, &view);
                views.push(view);
            }
            Err(error) => eprintln!("{}: {error}", path.display()),
        }
    }
    if views.len() < paths.len() {
        return ExitCode::FAILURE;
    }
    let (union, common) = overlap(&views);
    println!("union: {union} values\nintersection: {common} values");
    ExitCode::SUCCESS
}
