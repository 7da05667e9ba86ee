//! Decides which format some bytes are in, or else says what is wrong with them.
//!
//! Every format is tried, and those that take all the bytes must agree on the values. If none does,
//! the bytes are blamed as the format whose mark they bear, where they bear one.

use uproar::interop::Format;

use crate::formats::{self, Contents, Found, NAMES, Refusal, either};
use crate::{Fallible, puffin};

/// What the user asked to look for.
#[derive(Default)]
pub struct Search {
    /// Any format, if it is empty.
    pub chosen: Vec<Format>,
    pub allows_trailing: bool,
    pub offset: Option<usize>,
}

pub struct Reading {
    /// All of these give the same values.
    pub formats: Vec<Format>,
    pub found: Vec<Found>,
    pub taken: usize,
    pub left_over: usize,
}

type Attempt = (Format, Result<Contents, Refusal>);

/// Whether the body of a deletion vector starts here.
pub fn is_magic(bytes: &[u8]) -> bool {
    matches!(bytes, [0xD0 | 0xD1, 0xD3, 0x39, 0x64, ..] | [0x5E, 0x43, 0xF2, 0xD0, ..])
}

fn is_portable32(bytes: &[u8]) -> bool {
    matches!(bytes, [0x3A, 0x30, 0, 0, ..] | [0x3B, 0x30, ..])
}

fn is_portable64(bytes: &[u8]) -> bool {
    matches!(bytes, [a, b, c, d, 0, 0, 0, 0, _, _, _, _, set @ ..] if a | b | c | d != 0 && is_portable32(set))
}

/// Whether the bytes start as this format does, in a way that is hard to meet by chance.
fn bears_mark(format: Format, bytes: &[u8]) -> bool {
    let from = |offset: usize| bytes.get(offset..).unwrap_or_default();
    let after_varint = 2 + from(1).iter().take(9).take_while(|&&byte| byte >= 0x80).count();
    match (format, bytes) {
        (Format::Portable32, _) => is_portable32(bytes),
        (Format::Portable64, _) => is_portable64(bytes),
        (Format::DeletionVector, _) => is_magic(from(4)),
        (Format::DeletionVectorBody, _) => is_magic(bytes),
        (Format::DeletionVectorFile, [1, ..]) => is_magic(from(5)),
        (Format::Puffin, _) => bytes.starts_with(puffin::MAGIC),
        (Format::DeletionVectorZ85, [b'^', b'B' | b'9', ..]) => true,
        (Format::Java, [0 | 1, a, b, c, d, ..]) => a | b | c | d != 0 && is_portable32(from(9)),
        (Format::JavaArt, [1, _, _, _, _, 0, 0, 0, 0, 0..=3, 2..=255, 0, 0..=5, ..]) => true,
        (Format::JavaArt, [1, _, _, _, _, 0, 0, 0, 0, 3, 0, 1, 0..=5, ..]) => true,
        (Format::JavaArt, [1, 1, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, ..]) => true,
        (Format::Native, [2, set @ ..]) | (Format::Doris, [12, 2, set @ ..]) => is_portable32(set),
        (Format::ClickHouse32, [1, 1..=255, ..]) => is_portable32(from(after_varint)),
        (Format::ClickHouse64, [1, 1..=255, ..]) => is_portable64(from(after_varint)),
        (Format::Doris, [4, 1..=255, ..]) => is_portable32(from(after_varint + 4)),
        _ => false,
    }
}

pub fn bears_any_mark(bytes: &[u8]) -> bool {
    NAMES.iter().any(|&(format, _)| bears_mark(format, bytes))
}

/// The reading that the formats agree on.
fn agree(mut readings: Vec<(Format, Contents)>, len: usize) -> Fallible<Reading> {
    let has_same_sets = |a: &Contents, b: &Contents| {
        a.found.iter().map(|found| &found.set).eq(b.found.iter().map(|found| &found.set))
    };
    if readings.iter().any(|(_, contents)| !has_same_sets(contents, &readings[0].1)) {
        let mut message =
            String::from("it fits several formats, with different values; choose one:");
        for (format, name) in NAMES {
            for (_, contents) in readings.iter().filter(|(other, _)| *other == format) {
                let len: u64 = contents.found.iter().map(|found| found.set.len()).sum();
                message += &format!("\n  --from {name}: {format}, with {len} values");
            }
        }
        return Err(message.into());
    }
    let formats = readings.iter().map(|&(format, _)| format).collect();
    let Contents { found, taken } = readings.swap_remove(0).1;
    Ok(Reading { formats, found, taken, left_over: len - taken })
}

/// What is wrong with bytes that are known to be meant as one of these formats.
fn blame(attempts: &[Attempt], len: usize) -> String {
    let cause = |(format, outcome): &Attempt| match outcome {
        Ok(Contents { taken, .. }) => format!(
            "as {format}: {} bytes are left over after the first {taken}; --allow-trailing accepts that",
            len - taken
        ),
        Err(refusal) => format!("as {format}: {}", refusal.cause),
    };
    Vec::from_iter(attempts.iter().map(cause)).join("\n  ")
}

/// What may be wrong with bytes that bear no mark.
fn speculate(attempts: &[Attempt], len: usize) -> String {
    let mut message = format!("its {len} bytes fit no known format");
    let is_truncated =
        |(_, outcome): &&Attempt| outcome.as_ref().is_err_and(|refusal| refusal.is_truncated);
    let truncated = Vec::from_iter(attempts.iter().filter(is_truncated).map(|&(format, _)| format));
    if !truncated.is_empty() {
        message += &format!("\n  they may be truncated, and the start of {}", either(&truncated));
    }
    let taken = attempts.iter().filter_map(|(_, outcome)| Some(outcome.as_ref().ok()?.taken));
    if let Some(taken) = taken.max() {
        message += &format!(
            "\n  no set takes more than the first {taken}, with {} left over; --from FORMAT --allow-trailing accepts that",
            len - taken
        );
    }
    message
}

impl Search {
    fn attempts(&self, bytes: &[u8]) -> impl Iterator<Item = Attempt> {
        let is_chosen = |format: &Format| self.chosen.is_empty() || self.chosen.contains(format);
        let formats = NAMES.into_iter().map(|(format, _)| format).filter(is_chosen);
        formats.map(|format| (format, formats::read(format, bytes)))
    }

    /// Whether some format takes all the bytes.
    pub fn fits(&self, bytes: &[u8]) -> bool {
        !bytes.is_empty()
            && self
                .attempts(bytes)
                .any(|(_, outcome)| outcome.is_ok_and(|contents| contents.taken == bytes.len()))
    }

    fn recognize_at(&self, bytes: &[u8], offset: usize) -> Fallible<Reading> {
        let rest = bytes
            .get(offset..)
            .filter(|rest| !rest.is_empty())
            .ok_or("the offset is past the end")?;
        let formats =
            if self.chosen.is_empty() { &[Format::DeletionVector] } else { &self.chosen[..] };
        let attempts = formats.iter().map(|&format| (format, formats::read_one(format, rest)));
        let mut reading = settle(attempts.collect(), rest.len(), true, blame)?;
        reading.found.iter_mut().for_each(|found| found.offset += offset);
        Ok(reading)
    }

    pub fn recognize(&self, bytes: &[u8]) -> Fallible<Reading> {
        if bytes.is_empty() {
            return Err("it is empty".into());
        } else if let Some(offset) = self.offset {
            return self.recognize_at(bytes, offset);
        }
        let mut attempts = Vec::from_iter(self.attempts(bytes));
        let takes_all = |(_, outcome): &Attempt| {
            outcome.as_ref().is_ok_and(|contents| contents.taken == bytes.len())
        };
        let is_marked = |(format, _): &Attempt| bears_mark(*format, bytes);
        if attempts.iter().any(takes_all) {
            attempts.retain(takes_all);
            return settle(attempts, bytes.len(), true, blame);
        } else if attempts.iter().any(is_marked) {
            attempts.retain(is_marked);
        } else if self.chosen.is_empty() {
            return settle(attempts, bytes.len(), self.allows_trailing, speculate);
        }
        settle(attempts, bytes.len(), self.allows_trailing, blame)
    }
}

/// What the attempts that succeeded agree on, if they `may_count`, or else what `explain` says.
fn settle(
    attempts: Vec<Attempt>,
    len: usize,
    may_count: bool,
    explain: fn(&[Attempt], usize) -> String,
) -> Fallible<Reading> {
    if !may_count || attempts.iter().all(|(_, outcome)| outcome.is_err()) {
        return Err(explain(&attempts, len).into());
    }
    agree(
        attempts
            .into_iter()
            .filter_map(|(format, outcome)| Some((format, outcome.ok()?)))
            .collect(),
        len,
    )
}
