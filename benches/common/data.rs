//! Real and generated data sets.

use std::error::Error;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::args::{Args, fail};

/// Sets of strictly rising values.
pub struct Data {
    pub name: String,
    pub sets: Vec<Vec<u32>>,
}

impl Data {
    pub fn values(&self) -> usize {
        self.sets.iter().map(Vec::len).sum()
    }

    pub fn max(&self) -> u32 {
        self.sets.iter().filter_map(|set| set.last().copied()).max().unwrap_or(0)
    }
}

enum Origin {
    Zip(PathBuf),
    Generated(fn(&mut Rng) -> Vec<u32>),
}

/// The zips in the folder that the arguments name, then the generated sets if those are wanted or
/// there is no folder.
pub fn load(args: &Args, with_generated: bool) -> Vec<Data> {
    let mut origins: Vec<(String, Origin)> = Vec::new();
    if let Some(folder) = &args.folder {
        let entries = std::fs::read_dir(folder)
            .unwrap_or_else(|error| fail(format!("{}: {error}", folder.display())));
        for path in entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension() == Some("zip".as_ref()))
        {
            origins.push((
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                Origin::Zip(path),
            ));
        }
        if origins.is_empty() {
            fail(format!("{} holds no zip file", folder.display()));
        }
        origins.sort_by(|a, b| a.0.cmp(&b.0));
    }
    if with_generated || origins.is_empty() {
        origins.extend([
            ("clustered".into(), Origin::Generated(clustered)),
            ("dense".into(), Origin::Generated(dense)),
            ("scattered".into(), Origin::Generated(scattered)),
            ("tiny".into(), Origin::Generated(tiny)),
        ]);
    }
    let load = |origin: Origin| match origin {
        Origin::Zip(path) => read_zip(&path, args.every)
            .unwrap_or_else(|error| fail(format!("{}: {error}", path.display()))),
        Origin::Generated(generate) => {
            (0..100).step_by(args.every).map(|seed| generate(&mut Rng::with_seed(seed))).collect()
        }
    };
    args.sets(origins).into_iter().map(|(name, origin)| Data { name, sets: load(origin) }).collect()
}

/// Each file, in name order, is one set as rising comma-separated integers. It reads one in `every`.
pub fn read_zip(path: &Path, every: usize) -> Result<Vec<Vec<u32>>, Box<dyn Error>> {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path)?)?;
    let mut files: Vec<(String, Vec<u32>)> = Vec::new();
    for index in (0..zip.len()).step_by(every) {
        let file = zip.by_index(index)?;
        if file.is_dir() {
            continue;
        }
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let text = std::io::read_to_string(file).map_err(|error| format!("{name}: {error}"))?;
        let words = text
            .trim_start_matches('\u{FEFF}')
            .split(|c: char| c == ',' || c.is_whitespace())
            .filter(|word| !word.is_empty());
        let values: Vec<u32> = words
            .map(|word| word.parse().map_err(|error| format!("{name}: `{word}`: {error}")))
            .collect::<Result<_, _>>()?;
        if values.is_empty() || !values.is_sorted_by(|a, b| a < b) {
            return Err(
                format!("{name}: the values must rise strictly, and there must be one").into()
            );
        }
        files.push((name, values));
    }
    if files.len() < 2 {
        return Err("a data set needs at least two files".into());
    }
    files.sort();
    Ok(files.into_iter().map(|(_, values)| values).collect())
}

/// A number between the bounds whose logarithm is uniform.
fn log_uniform(rng: &mut Rng, low: f64, high: f64) -> u32 {
    (low * (high / low).powf(rng.f64())) as u32
}

/// Bursts of consecutive values, as rows that arrived together make. Sets differ in burst length
/// and in density.
fn clustered(rng: &mut Rng) -> Vec<u32> {
    let burst = log_uniform(rng, 4.0, 1000.0);
    let gap = burst * log_uniform(rng, 8.0, 200.0);
    let (mut values, mut start) = (Vec::new(), rng.u32(..gap));
    while start < 1 << 22 {
        let end = start + rng.u32(1..=burst);
        values.extend(start..end);
        start = end + rng.u32(1..=gap);
    }
    values
}

/// The rows of a table that have some common property: mostly bitsets, and some long arrays.
fn dense(rng: &mut Rng) -> Vec<u32> {
    let longest_gap = log_uniform(rng, 3.0, 100.0);
    let gaps = std::iter::successors(Some(0), |row| Some(row + rng.u32(1..=longest_gap)));
    gaps.skip(1).take_while(|&row| row < 300_000).collect()
}

/// Uniform values, as hashed identifiers are: from a few to a couple of hundred per chunk.
fn scattered(rng: &mut Rng) -> Vec<u32> {
    let count = log_uniform(rng, 1000.0, 100_000.0);
    sorted((0..count).map(|_| rng.u32(..1 << 25)))
}

/// Under ten values, as most posting lists have.
fn tiny(rng: &mut Rng) -> Vec<u32> {
    sorted((0..rng.u8(1..10)).map(|_| rng.u32(..300_000)))
}

pub fn sorted<V: Ord>(values: impl Iterator<Item = V>) -> Vec<V> {
    let mut values: Vec<V> = values.collect();
    values.sort_unstable();
    values.dedup();
    values
}
