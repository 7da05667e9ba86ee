//! Reads and writes each format.

use uproar::interop::{Format, clickhouse, deletion_vector, doris, frozen, java, native};
use uproar::{FormatError, FormatErrorKind, RoaringBitmap, RoaringTreemap};

use crate::options::Output;
use crate::{Fallible, puffin};

/// What `--from` calls each format.
pub const NAMES: [(Format, &str); 14] = [
    (Format::Portable32, "portable32"),
    (Format::Portable64, "portable64"),
    (Format::DeletionVector, "deletion-vector"),
    (Format::DeletionVectorBody, "deletion-vector-body"),
    (Format::DeletionVectorFile, "deletion-vector-file"),
    (Format::Puffin, "puffin"),
    (Format::DeletionVectorZ85, "z85"),
    (Format::Java, "java"),
    (Format::JavaArt, "java-art"),
    (Format::Native, "native"),
    (Format::Frozen, "frozen"),
    (Format::ClickHouse32, "clickhouse32"),
    (Format::ClickHouse64, "clickhouse64"),
    (Format::Doris, "doris"),
];

/// A set of either width, and where it starts in its file.
pub struct Found {
    pub set: RoaringTreemap,
    pub bits: u8,
    pub offset: usize,
}

/// The sets at the start of some bytes, and how many bytes they take.
pub struct Contents {
    pub found: Vec<Found>,
    pub taken: usize,
}

/// Why bytes are not in a format.
pub struct Refusal {
    pub cause: String,
    pub is_truncated: bool,
    /// How many bytes were as the format has them.
    pub reached: usize,
}

impl Refusal {
    pub fn new(cause: &str, reached: usize) -> Self {
        Self { cause: cause.into(), is_truncated: false, reached }
    }
}

impl From<FormatError> for Refusal {
    fn from(error: FormatError) -> Self {
        // What follows a semicolon is advice for a programmer, and this program has tried it.
        let cause = error.to_string().split(';').take(1).collect();
        // A checksum is reached only past a magic number.
        let reached = if error.kind() == FormatErrorKind::WrongChecksum {
            usize::MAX
        } else {
            error.offset() as usize
        };
        Self { cause, is_truncated: error.kind() == FormatErrorKind::Truncated, reached }
    }
}

pub fn either(formats: &[Format]) -> String {
    Vec::from_iter(formats.iter().map(Format::to_string)).join(" or ")
}

fn of_bitmap((set, taken): (RoaringBitmap, usize)) -> Contents {
    Contents { found: vec![Found { set: set.into(), bits: 32, offset: 0 }], taken }
}

fn of_treemap((set, taken): (RoaringTreemap, usize)) -> Contents {
    Contents { found: vec![Found { set, bits: 64, offset: 0 }], taken }
}

/// The deletion vector whose frame starts at `offset`, and the frame's size.
pub fn frame_at(bytes: &[u8], offset: usize) -> Result<(Found, usize), Refusal> {
    match deletion_vector::read(&bytes[offset..]).map_err(Refusal::from) {
        Ok((set, size)) => Ok((Found { set, bits: 64, offset }, size)),
        Err(refusal) => Err(Refusal {
            cause: format!("in the frame at byte {offset}: {}", refusal.cause),
            reached: refusal.reached.saturating_add(offset),
            ..refusal
        }),
    }
}

/// The frames from `start` to the end. What lacks the magic number of the first is left over.
fn frames(bytes: &[u8], start: usize) -> Result<Contents, Refusal> {
    let magic = |offset: usize| bytes.get(offset + 4..offset + 8);
    let mut contents = Contents { found: Vec::new(), taken: start };
    while contents.taken < bytes.len() {
        let (found, size) = match frame_at(bytes, contents.taken) {
            Err(_) if magic(contents.taken).is_some_and(|later| Some(later) != magic(start)) => {
                break;
            }
            frame => frame?,
        };
        contents.found.push(found);
        contents.taken += size;
    }
    Ok(contents)
}

fn z85(bytes: &[u8]) -> Result<RoaringTreemap, Refusal> {
    let text =
        std::str::from_utf8(bytes).ok().filter(|text| text.starts_with('^') && text.is_ascii());
    let text =
        text.ok_or(Refusal::new("an inline deletion vector is text that starts with ^", 0))?;
    if text.len() % 5 != 0 {
        let refusal =
            Refusal::new("the text is truncated inside a group of five characters", text.len());
        return Err(Refusal { is_truncated: true, ..refusal });
    }
    Ok(deletion_vector::read_z85(text)?)
}

pub fn read(format: Format, bytes: &[u8]) -> Result<Contents, Refusal> {
    Ok(match format {
        Format::Portable32 => of_bitmap(RoaringBitmap::from_bytes(bytes)?),
        Format::Portable64 => of_treemap(RoaringTreemap::from_bytes(bytes)?),
        Format::DeletionVector => frames(bytes, 0)?,
        Format::DeletionVectorFile if bytes.starts_with(&[1]) => frames(bytes, 1)?,
        Format::DeletionVectorFile => return Err(Refusal::new("the version byte is not 1", 0)),
        Format::Puffin => puffin::read(bytes)?,
        Format::DeletionVectorBody => of_treemap((deletion_vector::read_body(bytes)?, bytes.len())),
        Format::DeletionVectorZ85 => of_treemap((z85(bytes)?, bytes.len())),
        Format::Java => of_treemap(java::read(bytes)?),
        Format::JavaArt => of_treemap(java::read_art(bytes)?),
        Format::Native => of_bitmap(native::read(bytes)?),
        // It is read from its end, so the offset of a fault says nothing of how far the reader came.
        Format::Frozen => of_bitmap((
            frozen::read(bytes).map_err(|error| Refusal { reached: 0, ..error.into() })?,
            bytes.len(),
        )),
        Format::ClickHouse32 => of_bitmap(clickhouse::read32(bytes)?),
        Format::ClickHouse64 => of_treemap(clickhouse::read64(bytes)?),
        Format::Doris => of_treemap(doris::read(bytes)?),
        _ => return Err(Refusal::new("this program cannot read that format", 0)),
    })
}

/// As `read`, but only one frame of several.
pub fn read_one(format: Format, bytes: &[u8]) -> Result<Contents, Refusal> {
    match format {
        Format::DeletionVector => Ok(of_treemap(deletion_vector::read(bytes)?)),
        _ => read(format, bytes),
    }
}

/// The set in the format that `--as` names, and the `sizeInBytes` that Delta's log needs for it.
pub fn write(
    Found { set, bits, .. }: &Found,
    format: Output,
) -> Fallible<(Vec<u8>, Option<usize>)> {
    let bitmap = || match set.bitmaps().next_back() {
        Some((1.., _)) => Err("that format holds only 32-bit values"),
        last => Ok(last.map(|(_, bitmap)| bitmap.clone()).unwrap_or_default()),
    };
    let bytes = match (format, bits) {
        (Output::Portable, 32) => bitmap()?.to_bytes(),
        (Output::Portable, _) => set.to_bytes(),
        (Output::DeletionVector, _) => {
            let frame = deletion_vector::write(set)?;
            // The length and the checksum do not count.
            let size = frame.len() - 8;
            return Ok((frame, Some(size)));
        }
        (Output::Z85, _) => {
            let (text, size) = deletion_vector::write_z85(set)?;
            return Ok((text.into_bytes(), Some(size)));
        }
        (Output::Java, _) => java::write(set)?,
        (Output::Native, _) => native::write(&bitmap()?)?,
        (Output::Frozen, _) => frozen::write(&bitmap()?)?,
        (Output::Clickhouse, 32) => clickhouse::write32(&bitmap()?)?,
        (Output::Clickhouse, _) => clickhouse::write64(set)?,
        (Output::Doris, _) => doris::write(set)?,
    };
    Ok((bytes, None))
}
