//! Says what a file is, or a hex dump of one, and converts it on request.
//!
//! Run it with `cargo run --release --features interop --example inspect -- FILE...`.

use std::borrow::Cow;
use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use memmap2::Mmap;
use uproar::interop::{Format, candidates, clickhouse, deletion_vector, frozen, java, native};
use uproar::{FormatError, FormatErrorKind, MultiOps, RoaringBitmap, RoaringTreemap};

const USAGE: &str = "usage: inspect FILE... [--offset N] [--to OUT [--as FORMAT]]
  --offset N   read the deletion vector that starts at byte N
  --to OUT     write the one set that was read to OUT
  --as FORMAT  portable (the default), deletion-vector, z85, java, native, frozen or clickhouse";

type Fallible<T> = Result<T, Box<dyn Error>>;

/// A set of either width, and where it starts in its file.
struct Found {
    set: RoaringTreemap,
    bits: u8,
    offset: usize,
}

fn of_bitmap(set: RoaringBitmap) -> Vec<Found> {
    vec![Found { set: RoaringTreemap::from_bitmaps([(0, set)]), bits: 32, offset: 0 }]
}

fn of_treemap(set: RoaringTreemap) -> Vec<Found> {
    vec![Found { set, bits: 64, offset: 0 }]
}

/// The frames from `offset` on, up to the end or to a Puffin file's footer.
fn frames(bytes: &[u8], mut offset: usize) -> Fallible<Vec<Found>> {
    let mut found = Vec::new();
    while offset < bytes.len() && !bytes[offset..].starts_with(b"PFA1") {
        let (set, len) = deletion_vector::read(&bytes[offset..])
            .map_err(|error| format!("in the frame at byte {offset}: {error}"))?;
        found.push(Found { set, bits: 64, offset });
        offset += len;
    }
    Ok(found)
}

fn read(format: Format, bytes: &[u8]) -> Fallible<Vec<Found>> {
    Ok(match format {
        Format::Portable32 => of_bitmap(RoaringBitmap::from_bytes(bytes)?.0),
        Format::Portable64 => of_treemap(RoaringTreemap::from_bytes(bytes)?.0),
        Format::DeletionVector => frames(bytes, 0)?,
        Format::DeletionVectorFile => frames(bytes, 1)?,
        Format::Puffin => frames(bytes, 4)?,
        Format::DeletionVectorBody => of_treemap(deletion_vector::read_body(bytes)?),
        Format::DeletionVectorZ85 => {
            of_treemap(deletion_vector::read_z85(std::str::from_utf8(bytes)?)?)
        }
        Format::Java => of_treemap(java::read(bytes)?.0),
        Format::Native => of_bitmap(native::read(bytes)?.0),
        Format::Frozen => of_bitmap(frozen::read(bytes)?),
        Format::ClickHouse32 => of_bitmap(clickhouse::read32(bytes)?.0),
        Format::ClickHouse64 => of_treemap(clickhouse::read64(bytes)?.0),
        _ => return Err(format!("this program cannot read {format}").into()),
    })
}

/// The bytes of a hex dump, or text without the space around it. Anything else stays as it is.
fn undump(bytes: &[u8]) -> Cow<'_, [u8]> {
    let Some(text) = std::str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) else {
        return bytes.into();
    };
    let text = text.trim_start_matches('\u{FEFF}').trim();
    let digits =
        ["\\\\x", "\\x", "0x"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    match digits
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| c.to_digit(16))
        .collect::<Option<Vec<u32>>>()
    {
        Some(digits) if digits.len() % 2 == 0 => {
            digits.chunks(2).map(|pair| (16 * pair[0] + pair[1]) as u8).collect()
        }
        _ => text.as_bytes().into(),
    }
}

/// Bytes that fit no format are a portable set with more after it, or else the format that they
/// start like says what is wrong.
fn likeliest(bytes: &[u8]) -> Format {
    let has_frame_at = |offset: usize| {
        let is_foreign = |error: FormatError| {
            error.offset() <= 4
                && (error.kind() == FormatErrorKind::UnknownTag || bytes.len() < offset + 8)
        };
        bytes.get(offset..).is_some_and(|rest| !deletion_vector::read(rest).is_err_and(is_foreign))
    };
    match RoaringBitmap::from_bytes(bytes) {
        _ if has_frame_at(0) => Format::DeletionVector,
        _ if has_frame_at(1) => Format::DeletionVectorFile,
        _ if has_frame_at(4) => Format::Puffin,
        Err(error)
            if error.kind() == FormatErrorKind::UnknownCookie
                && bytes.get(4..8) == Some(&[0; 4]) =>
        {
            Format::Portable64
        }
        _ => Format::Portable32,
    }
}

fn describe(Found { set, bits, offset }: &Found) {
    let (place, statistics) =
        (if *offset > 0 { format!(" at byte {offset}") } else { String::new() }, set.statistics());
    match set.min().zip(set.max()) {
        Some((min, max)) => {
            println!("  {bits}-bit set{place}: {} values, from {min} to {max}", set.len())
        }
        None => println!("  {bits}-bit set{place}: 0 values"),
    }
    println!(
        "    containers: {} array, {} bitset, {} run",
        statistics.n_array_containers, statistics.n_bitset_containers, statistics.n_run_containers,
    );
}

fn inspect(path: &Path, offset: Option<usize>) -> Fallible<Vec<Found>> {
    let file = File::open(path)?;
    // SAFETY: as with any mapping, no other process may change the file while it is read.
    let map = file.metadata()?.is_file().then(|| unsafe { Mmap::map(&file) }).transpose()?;
    let piped = if map.is_none() { std::fs::read(path)? } else { Vec::new() };
    let bytes = &*undump(map.as_deref().unwrap_or(&piped));
    let (formats, found) = match (offset, Vec::from_iter(candidates(bytes))) {
        (Some(offset), _) => {
            let (set, _) =
                deletion_vector::read(bytes.get(offset..).ok_or("the offset is past the end")?)?;
            (vec![Format::DeletionVector], vec![Found { set, bits: 64, offset }])
        }
        (_, formats) if formats.is_empty() => {
            let found = read(likeliest(bytes), bytes)?;
            println!("{}: more bytes follow what was read", path.display());
            (vec![likeliest(bytes)], found)
        }
        (_, formats) => {
            let found = read(formats[0], bytes)?;
            for &other in &formats[1..] {
                if !read(other, bytes)?
                    .iter()
                    .map(|found| &found.set)
                    .eq(found.iter().map(|found| &found.set))
                {
                    return Err(format!(
                        "it could be {} or {other}, with different values",
                        formats[0]
                    )
                    .into());
                }
            }
            (formats, found)
        }
    };
    println!(
        "{}: {}, {} bytes",
        path.display(),
        Vec::from_iter(formats.iter().map(Format::to_string)).join(" or "),
        bytes.len()
    );
    found.iter().for_each(describe);
    Ok(found)
}

fn convert(Found { set, bits, .. }: &Found, format: &str) -> Fallible<Vec<u8>> {
    let bitmap = || match set.bitmaps().next_back() {
        Some((1.., _)) => Err(format!("{format} holds only 32-bit values")),
        last => Ok(last.map(|(_, bitmap)| bitmap.clone()).unwrap_or_default()),
    };
    Ok(match (format, bits) {
        ("portable", 32) => bitmap()?.to_bytes(),
        ("portable", _) => set.to_bytes(),
        ("deletion-vector", _) => deletion_vector::write(set)?,
        ("z85", _) => deletion_vector::write_z85(set)?.0.into_bytes(),
        ("java", _) => java::write(set)?,
        ("native", _) => native::write(&bitmap()?)?,
        ("frozen", _) => frozen::write(&bitmap()?)?,
        ("clickhouse", 32) => clickhouse::write32(&bitmap()?)?,
        ("clickhouse", _) => clickhouse::write64(set)?,
        _ => return Err(format!("unknown format `{format}`\n{USAGE}").into()),
    })
}

fn run() -> Fallible<()> {
    let (mut paths, mut offset, mut out, mut format) = (Vec::new(), None, None, None);
    let mut words = std::env::args_os().skip(1);
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(USAGE);
        match word.to_str() {
            Some("--offset") => {
                offset = Some(
                    value()?
                        .to_string_lossy()
                        .parse()
                        .map_err(|error| format!("--offset: {error}"))?,
                )
            }
            Some("--to") => out = Some(PathBuf::from(value()?)),
            Some("--as") => format = Some(value()?.to_string_lossy().into_owned()),
            Some(option) if option.starts_with("--") => return Err(USAGE.into()),
            _ => paths.push(PathBuf::from(word)),
        }
    }
    if paths.is_empty() || format.is_some() && out.is_none() {
        return Err(USAGE.into());
    }
    let (mut all, mut errors) = (Vec::new(), Vec::new());
    for path in &paths {
        match inspect(path, offset) {
            Ok(found) => all.extend(found),
            Err(error) => errors.push(format!("{}: {error}", path.display())),
        }
    }
    let sets = || all.iter().map(|found| &found.set);
    match (out, &all[..]) {
        _ if !errors.is_empty() => return Err(errors.join("\n").into()),
        (None, _) => println!(
            "union: {} values\nintersection: {} values",
            sets().union().len(),
            sets().intersection().len()
        ),
        (Some(out), [found]) => {
            let bytes = convert(found, format.as_deref().unwrap_or("portable"))?;
            std::fs::write(&out, bytes).map_err(|error| format!("{}: {error}", out.display()))?;
        }
        _ => {
            return Err(format!(
                "{} sets were read: name one file, and choose one set with --offset",
                all.len()
            )
            .into());
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
