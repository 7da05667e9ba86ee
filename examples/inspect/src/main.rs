//! Says what a file is, or a dump of one, and converts it on request.
//!
//! Run it with `cargo run --release -p uproar-inspect -- FILE...`.

mod columns;
mod dump;
mod encodings;
mod formats;
mod options;
mod puffin;
mod search;
mod table;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use formats::Found;
use memmap2::Mmap;
use options::{Options, STANDARD_INPUT};
use search::Reading;
use uproar::MultiOps;

type Fallible<T> = Result<T, Box<dyn Error>>;

fn describe(name: &str, reading: &Reading, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{name}: {}, {} bytes",
        formats::either(&reading.formats),
        reading.contents.taken
    )?;
    if reading.left_over > 0 {
        writeln!(out, "  {} more bytes follow", reading.left_over)?;
    }
    if reading.contents.found.is_empty() {
        writeln!(out, "  no sets")?;
    }
    for Found { set, bits, offset } in &reading.contents.found {
        let place = if *offset > 0 { format!(" at byte {offset}") } else { String::new() };
        write!(out, "  {bits}-bit set{place}: {} values", set.len())?;
        if let Some((min, max)) = set.min().zip(set.max()) {
            write!(out, ", from {min} to {max}")?;
        }
        let forms = set.statistics();
        writeln!(
            out,
            "\n    containers: {} array, {} bitset, {} run",
            forms.n_array_containers, forms.n_bitset_containers, forms.n_run_containers,
        )?;
    }
    Ok(())
}

/// Describes the sets in one input, and returns them. Each error starts with `name`.
fn inspect(
    name: &str,
    input: &[u8],
    options: &Options,
    out: &mut dyn Write,
) -> Fallible<Vec<Found>> {
    let mut all = Vec::new();
    let mut errors = Vec::new();
    for piece in dump::pieces(input, &options.search).map_err(|error| format!("{name}: {error}"))? {
        let name = piece.line.map_or(name.into(), |line| format!("{name}, line {line}"));
        match options.search.read(&piece.bytes) {
            Ok(reading) => {
                describe(&name, &reading, out)?;
                all.extend(reading.contents.found);
            }
            Err(error) => errors.push(format!("{name}: {error}")),
        }
    }
    if errors.is_empty() { Ok(all) } else { Err(errors.join("\n").into()) }
}

fn load(path: &Path, stdin: &mut dyn Read) -> io::Result<Box<dyn AsRef<[u8]>>> {
    let mut bytes = Vec::new();
    if path == Path::new(STANDARD_INPUT) {
        stdin.read_to_end(&mut bytes)?;
        return Ok(Box::new(bytes));
    }
    let mut file = File::open(path)?;
    if file.metadata()?.is_file() {
        // SAFETY: as with any mapping, no other process may change the file while it is read.
        return Ok(Box::new(unsafe { Mmap::map(&file) }?));
    }
    file.read_to_end(&mut bytes)?;
    Ok(Box::new(bytes))
}

fn run(options: &Options, stdin: &mut dyn Read, out: &mut dyn Write) -> Fallible<()> {
    let (mut all, mut errors) = (Vec::new(), Vec::new());
    for path in &options.paths {
        let is_piped = path == Path::new(STANDARD_INPUT);
        let name = if is_piped { "standard input".into() } else { path.display().to_string() };
        let input = load(path, stdin).map_err(|error| format!("{name}: {error}").into());
        match input.and_then(|input| inspect(&name, (*input).as_ref(), options, out)) {
            Ok(found) => all.extend(found),
            Err(error) => errors.push(error.to_string()),
        }
    }
    if !errors.is_empty() {
        return Err(errors.join("\n").into());
    }
    let Some(target) = &options.to else {
        let sets = || all.iter().map(|found| &found.set);
        writeln!(out, "union: {} values", sets().union().len())?;
        return Ok(writeln!(out, "intersection: {} values", sets().intersection().len())?);
    };
    let [found] = &all[..] else {
        let count = all.len();
        return Err(format!("--to takes one set, but {count} were read: give one file or line, or choose a set with --offset").into());
    };
    let (bytes, size_in_bytes) = formats::write(found, options.output)?;
    std::fs::write(target, bytes).map_err(|error| format!("{}: {error}", target.display()))?;
    if let Some(size) = size_in_bytes {
        writeln!(out, "sizeInBytes: {size}\ncardinality: {}", found.set.len())?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let outcome = match std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        true => Err(Options::command().render_help().to_string().into()),
        false => run(&Options::parse(), &mut io::stdin(), &mut io::stdout()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
