//! Reads and writes each format.

use uproar::interop::{Format, clickhouse, deletion_vector, doris, frozen, java, native};
use uproar::{FormatError, FormatErrorKind, RoaringBitmap, RoaringTreemap};

use crate::options::USAGE;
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
}

impl Refusal {
    pub fn new(cause: &str) -> Self {
        Self { cause: cause.into(), is_truncated: false }
    }

    pub fn truncated(cause: &str) -> Self {
        Self { cause: format!("truncated input: {cause}"), is_truncated: true }
    }
}

impl From<FormatError> for Refusal {
    fn from(error: FormatError) -> Self {
        // What follows a semicolon is advice for a programmer, and this program has tried it.
        let cause = error.to_string().split(';').take(1).collect();
        Self { cause, is_truncated: error.kind() == FormatErrorKind::Truncated }
    }
}

pub fn either(formats: &[Format]) -> String {
    Vec::from_iter(formats.iter().map(Format::to_string)).join(" or ")
}

fn of_bitmap((set, taken): (RoaringBitmap, usize)) -> Contents {
    let set = RoaringTreemap::from_bitmaps([(0, set)]);
    Contents { found: vec![Found { set, bits: 32, offset: 0 }], taken }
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
            ..refusal
        }),
    }
}

/// The frames from `start` to the end. Once there is one, what is no frame at all is left over.
fn frames(bytes: &[u8], start: usize) -> Result<Contents, Refusal> {
    let mut contents = Contents { found: Vec::new(), taken: start };
    while let rest @ [_, ..] = &bytes[contents.taken..] {
        let magic = rest.get(4..).filter(|magic| magic.len() >= 4);
        if contents.taken > start && magic.is_some_and(|magic| !crate::recognize::is_magic(magic)) {
            break;
        }
        let (found, size) = frame_at(bytes, contents.taken)?;
        contents.found.push(found);
        contents.taken += size;
    }
    Ok(contents)
}

fn z85(bytes: &[u8]) -> Result<RoaringTreemap, Refusal> {
    let text =
        std::str::from_utf8(bytes).ok().filter(|text| text.starts_with('^') && text.is_ascii());
    let text = text.ok_or(Refusal::new("an inline deletion vector is text that starts with ^"))?;
    deletion_vector::read_z85(text).map_err(|error| match error.kind() {
        FormatErrorKind::InvalidText if error.offset() as usize == text.len() / 5 * 5 => {
            Refusal::truncated("the text ends inside a group of five characters")
        }
        _ => error.into(),
    })
}

pub fn read(format: Format, bytes: &[u8]) -> Result<Contents, Refusal> {
    Ok(match format {
        Format::Portable32 => of_bitmap(RoaringBitmap::from_bytes(bytes)?),
        Format::Portable64 => of_treemap(RoaringTreemap::from_bytes(bytes)?),
        Format::DeletionVector => frames(bytes, 0)?,
        Format::DeletionVectorFile if bytes.starts_with(&[1]) => frames(bytes, 1)?,
        Format::DeletionVectorFile => return Err(Refusal::new("the version byte is not 1")),
        Format::Puffin => puffin::read(bytes)?,
        Format::DeletionVectorBody => of_treemap((deletion_vector::read_body(bytes)?, bytes.len())),
        Format::DeletionVectorZ85 => of_treemap((z85(bytes)?, bytes.len())),
        Format::Java => of_treemap(java::read(bytes)?),
        Format::JavaArt => of_treemap(java::read_art(bytes)?),
        Format::Native => of_bitmap(native::read(bytes)?),
        Format::Frozen => of_bitmap((frozen::read(bytes)?, bytes.len())),
        Format::ClickHouse32 => of_bitmap(clickhouse::read32(bytes)?),
        Format::ClickHouse64 => of_treemap(clickhouse::read64(bytes)?),
        Format::Doris => of_treemap(doris::read(bytes)?),
        _ => return Err(Refusal::new("this program cannot read that format")),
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
pub fn write(Found { set, bits, .. }: &Found, format: &str) -> Fallible<(Vec<u8>, Option<usize>)> {
    let bitmap = || match set.bitmaps().next_back() {
        Some((1.., _)) => Err(format!("{format} holds only 32-bit values")),
        last => Ok(last.map(|(_, bitmap)| bitmap.clone()).unwrap_or_default()),
    };
    let bytes = match (format, bits) {
        ("portable", 32) => bitmap()?.to_bytes(),
        ("portable", _) => set.to_bytes(),
        ("deletion-vector", _) => {
            let frame = deletion_vector::write(set)?;
            // The length and the checksum do not count.
            let size = frame.len() - 8;
            return Ok((frame, Some(size)));
        }
        ("z85", _) => {
            let (text, size) = deletion_vector::write_z85(set)?;
            return Ok((text.into_bytes(), Some(size)));
        }
        ("java", _) => java::write(set)?,
        ("native", _) => native::write(&bitmap()?)?,
        ("frozen", _) => frozen::write(&bitmap()?)?,
        ("clickhouse", 32) => clickhouse::write32(&bitmap()?)?,
        ("clickhouse", _) => clickhouse::write64(set)?,
        ("doris", _) => doris::write(set)?,
        _ => return Err(format!("unknown format `{format}`\n{USAGE}").into()),
    };
    Ok((bytes, None))
}
