//! Reads what `xxd`, `hexdump`, `od -t x1` and `Format-Hex` print: an offset, hex, and perhaps text.

use crate::Fallible;
use crate::dump::Row;
use crate::encodings::hex;

/// The most bytes that a `*` is trusted to stand for.
const LONGEST_REPEAT: usize = 1 << 30;

/// A row's offset, and what follows it.
fn split_offset(row: &str) -> Option<(&str, &str)> {
    let digits = row.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(row.len());
    (digits >= 6).then(|| row.split_at(digits))
}

pub fn is_first_row(row: &str) -> bool {
    split_offset(row).is_some_and(|(offset, rest)| {
        let group = rest.split_whitespace().next().map(str::len);
        offset.bytes().all(|digit| digit == b'0')
            && (rest.starts_with(": ") || rest.starts_with(' ') && matches!(group, Some(2 | 4)))
    })
}

/// The bytes that follow an offset.
fn bytes_of(rest: &str) -> Option<Vec<u8>> {
    let (is_xxd, rest) = (rest.starts_with(':'), rest.trim_start_matches([':', ' ']));
    // Only `hexdump -C` has a wide gap within its hex, and it puts its text between bars.
    let bars = rest.find("  |").filter(|_| !is_xxd && rest.ends_with('|'));
    let digits = &rest[..bars.or(rest.find("  ")).unwrap_or(rest.len())];
    let mut bytes = hex(digits)?;
    // Plain `hexdump` and `od -x` print little-endian words.
    if !is_xxd && digits.split(' ').next().is_some_and(|group| group.len() == 4) {
        bytes.chunks_mut(2).for_each(<[u8]>::reverse);
    }
    Some(bytes)
}

/// The offsets are checked, so that a row that was lost does not go unnoticed.
fn decode_in(radix: u32, rows: &[Row<'_>]) -> Fallible<Vec<u8>> {
    let (mut bytes, mut previous, mut is_repeated) = (Vec::new(), Vec::new(), false);
    for &Row { line, text } in rows {
        if text == "*" {
            is_repeated = true;
            continue;
        }
        let parts = split_offset(text).and_then(|(offset, rest)| {
            usize::from_str_radix(offset, radix).ok().zip(bytes_of(rest))
        });
        let (offset, row) = parts.ok_or(format!("line {line} is not an offset followed by hex"))?;
        if std::mem::take(&mut is_repeated) {
            let missing = offset.saturating_sub(bytes.len());
            bytes.extend(previous.iter().cycle().take(missing.min(LONGEST_REPEAT)));
        }
        // A last row without bytes gives the length, which shows whether a word was padded.
        let padding = usize::from(row.is_empty());
        if bytes.len().checked_sub(offset).is_none_or(|excess| excess > padding) {
            return Err(
                format!("the offset on line {line} does not follow from the lines before").into()
            );
        }
        bytes.truncate(offset);
        bytes.extend(&row);
        previous = row;
    }
    Ok(bytes)
}

/// Offsets are in hex, except that `od` counts in octal.
pub fn decode(rows: &[Row<'_>]) -> Fallible<Vec<u8>> {
    decode_in(16, rows).or_else(|error| decode_in(8, rows).map_err(|_| error))
}
