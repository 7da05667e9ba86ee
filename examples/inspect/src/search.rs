//! Reads bytes in the formats that `interop::candidates` names, or says what is wrong with them.
//!
//! The formats that take all the bytes must agree on the values. If there is none, every reader is
//! tried, and those that came far are heard.

use clap::builder::PossibleValuesParser;
use uproar::interop::{Format, candidates};

use crate::Fallible;
use crate::formats::{self, Contents, Found, NAMES, Refusal, either};

/// A reader seldom passes this many bytes of another format.
const FAR: usize = 17;

/// What the user asked to look for.
#[derive(clap::Args)]
pub struct Search {
    /// Take the input for this format
    #[arg(long, value_name = "FORMAT", value_parser = format_names())]
    from: Option<String>,
    /// Accept bytes that are left over after the set
    #[arg(long)]
    allow_trailing: bool,
    /// Read the one set that starts at byte N: a deletion vector, unless --from is given
    #[arg(long, value_name = "N")]
    offset: Option<usize>,
}

/// A format that has two widths may be named without either.
fn format_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        NAMES.map(|(_, name)| name).into_iter().chain(["portable", "clickhouse"]),
    )
}

/// The sets in some bytes, and the formats that all give them.
pub struct Reading {
    pub formats: Vec<Format>,
    pub contents: Contents,
    pub left_over: usize,
}

struct Attempt {
    format: Format,
    name: &'static str,
    outcome: Result<Contents, Refusal>,
}

impl Attempt {
    fn taken(&self) -> Option<usize> {
        self.outcome.as_ref().ok().map(|contents| contents.taken)
    }

    fn came_far(&self) -> bool {
        self.outcome.as_ref().map_or_else(|refusal| refusal.reached, |contents| contents.taken)
            >= FAR
    }
}

/// The reading that the attempts which succeeded agree on. There must be one.
fn agree(attempts: Vec<Attempt>, len: usize) -> Fallible<Reading> {
    let read = |Attempt { format, name, outcome }| Some((format, name, outcome.ok()?));
    let mut readings = Vec::from_iter(attempts.into_iter().filter_map(read));
    let sets = |index: usize| readings[index].2.found.iter().map(|found: &Found| &found.set);
    if (1..readings.len()).any(|index| sets(index).ne(sets(0))) {
        let choices = readings.iter().enumerate().map(|(index, (format, name, _))| {
            format!(
                "\n  --from {name}: {format}, with {} values",
                sets(index).map(|set| set.len()).sum::<u64>()
            )
        });
        return Err(format!(
            "it fits several formats, with different values; choose one:{}",
            String::from_iter(choices)
        )
        .into());
    }
    let formats = readings.iter().map(|&(format, ..)| format).collect();
    let contents = readings.swap_remove(0).2;
    Ok(Reading { formats, left_over: len - contents.taken, contents })
}

/// What is wrong with bytes that are probably meant as one of these formats.
fn blame(attempts: &[Attempt], len: usize) -> String {
    let cause = |Attempt { format, outcome, .. }: &Attempt| match outcome {
        Ok(Contents { taken, .. }) => format!(
            "as {format}: {} bytes are left over after the first {taken}; --allow-trailing accepts that",
            len - taken
        ),
        Err(refusal) => format!("as {format}: {}", refusal.cause),
    };
    Vec::from_iter(attempts.iter().map(cause)).join("\n  ")
}

/// What may be wrong with bytes in which no reader came far.
fn speculate(attempts: &[Attempt], len: usize) -> String {
    let mut message = format!("its {len} bytes fit no known format");
    let truncated = attempts
        .iter()
        .filter(|attempt| matches!(attempt.outcome, Err(Refusal { is_truncated: true, .. })));
    if let formats @ [_, ..] = &Vec::from_iter(truncated.map(|attempt| attempt.format))[..] {
        message += &format!("\n  they may be truncated, and the start of {}", either(formats));
    }
    if let Some(taken) = attempts.iter().filter_map(Attempt::taken).max() {
        message += &format!(
            "\n  no set takes more than the first {taken}, with {} left over; --from FORMAT --allow-trailing accepts that",
            len - taken
        );
    }
    message
}

impl Search {
    /// Reads the bytes as each format that the user allows: the candidates among those, or else all.
    fn attempts(&self, bytes: &[u8], is_at_offset: bool) -> Vec<Attempt> {
        let chosen = self.from.as_deref().or(is_at_offset.then_some("deletion-vector"));
        let is_chosen = |name: &str| {
            chosen.is_none_or(|chosen| matches!(name.strip_prefix(chosen), Some("" | "32" | "64")))
        };
        let (mut formats, fitting) = (NAMES.to_vec(), Vec::from_iter(candidates(bytes)));
        formats.retain(|(_, name)| is_chosen(name));
        if formats.iter().any(|(format, _)| fitting.contains(format)) {
            formats.retain(|(format, _)| fitting.contains(format));
        }
        let read = if is_at_offset { formats::read_one } else { formats::read };
        formats
            .into_iter()
            .map(|(format, name)| Attempt { format, name, outcome: read(format, bytes) })
            .collect()
    }

    /// Whether some format takes all the bytes.
    pub fn fits(&self, bytes: &[u8]) -> bool {
        !bytes.is_empty()
            && self
                .attempts(bytes, false)
                .iter()
                .any(|attempt| attempt.taken() == Some(bytes.len()))
    }

    /// Whether the bytes are a set, or start as one does.
    pub fn resembles_set(&self, bytes: &[u8]) -> bool {
        let resembles =
            |attempt: &Attempt| attempt.taken() == Some(bytes.len()) || attempt.came_far();
        !bytes.is_empty() && self.attempts(bytes, false).iter().any(resembles)
    }

    pub fn read(&self, bytes: &[u8]) -> Fallible<Reading> {
        let (offset, is_at_offset) = (self.offset.unwrap_or(0), self.offset.is_some());
        let lack = if bytes.is_empty() { "it is empty" } else { "the offset is past the end" };
        let bytes = bytes.get(offset..).filter(|rest| !rest.is_empty()).ok_or(lack)?;
        let mut attempts = self.attempts(bytes, is_at_offset);
        let takes_all = |attempt: &Attempt| attempt.taken() == Some(bytes.len());
        let (is_whole, came_far) =
            (attempts.iter().any(takes_all), attempts.iter().any(Attempt::came_far));
        attempts.retain(
            |attempt| if is_whole { takes_all(attempt) } else { attempt.came_far() == came_far },
        );
        let may_count = is_whole || is_at_offset || self.allow_trailing;
        if !may_count || attempts.iter().all(|attempt| attempt.outcome.is_err()) {
            let explain =
                if came_far || is_at_offset || self.from.is_some() { blame } else { speculate };
            return Err(explain(&attempts, bytes.len()).into());
        }
        let mut reading = agree(attempts, bytes.len())?;
        reading.contents.found.iter_mut().for_each(|found| found.offset += offset);
        Ok(reading)
    }
}
