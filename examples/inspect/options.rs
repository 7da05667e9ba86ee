//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use uproar::interop::Format;

use crate::Fallible;
use crate::formats::NAMES;
use crate::recognize::Search;

pub const STANDARD_INPUT: &str = "-";

pub const USAGE: &str = "usage: inspect [FILE]... [OPTION]...
A file holds bytes, or a dump of them in hex, base64 or Z85, with one set to a line. With no FILE, or
with -, it reads standard input.
  --from FORMAT     take the input for this format: portable32, portable64, deletion-vector,
                    deletion-vector-body, deletion-vector-file, puffin, z85, java, java-art, native,
                    frozen, clickhouse32, clickhouse64 or doris
  --allow-trailing  accept bytes that are left over after the set
  --offset N        read the one set that starts at byte N: a deletion vector, unless --from is given
  --to OUT          write the one set that was read to OUT
  --as FORMAT       portable (the default), deletion-vector, z85, java, native, frozen, clickhouse or doris";

pub struct Options {
    pub paths: Vec<PathBuf>,
    pub search: Search,
    pub target: Option<PathBuf>,
    pub target_format: String,
}

/// The formats of that name. One that has two widths may be named without either.
fn formats_named(wanted: &str) -> Fallible<Vec<Format>> {
    let is_wanted = |name: &str| matches!(name.strip_prefix(wanted), Some("" | "32" | "64"));
    let named = NAMES.iter().filter(|(_, name)| is_wanted(name));
    let formats = Vec::from_iter(named.map(|&(format, _)| format));
    if formats.is_empty() {
        Err(format!("unknown format `{wanted}`\n{USAGE}").into())
    } else {
        Ok(formats)
    }
}

impl Options {
    pub fn parse(words: Vec<OsString>) -> Fallible<Self> {
        let (mut paths, mut search) = (Vec::new(), Search::default());
        let (mut target, mut target_format) = (None, None);
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let option = word.to_string_lossy();
            let mut value =
                || words.next().ok_or_else(|| format!("{option} needs a value\n{USAGE}"));
            match &*option {
                "--from" => search.chosen = formats_named(&value()?.to_string_lossy())?,
                "--allow-trailing" => search.allows_trailing = true,
                "--offset" => {
                    let offset = value()?.to_string_lossy().parse();
                    search.offset = Some(offset.map_err(|error| format!("--offset: {error}"))?);
                }
                "--to" => target = Some(value()?.into()),
                "--as" => target_format = Some(value()?.to_string_lossy().into_owned()),
                _ if option.starts_with("--") => {
                    return Err(format!("unknown option {option}\n{USAGE}").into());
                }
                _ => paths.push(PathBuf::from(&word)),
            }
        }
        if target_format.is_some() && target.is_none() {
            return Err(format!("--as needs --to\n{USAGE}").into());
        }
        if paths.is_empty() {
            paths.push(STANDARD_INPUT.into());
        }
        Ok(Self {
            paths,
            search,
            target,
            target_format: target_format.unwrap_or("portable".into()),
        })
    }
}
