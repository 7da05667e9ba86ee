//! The command line.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use crate::search::Search;

pub const STANDARD_INPUT: &str = "-";

/// Says what a file of Roaring bitmaps is, and converts it.
#[derive(Parser)]
#[command(version)]
pub struct Options {
    /// Bytes, or a dump of them in hex, base64 or Z85 with one set to a line; - is standard input
    #[arg(value_name = "FILE", default_value = STANDARD_INPUT)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    /// Write the one set that was read to this file
    #[arg(long, value_name = "OUT")]
    pub to: Option<PathBuf>,
    /// The format to write
    #[arg(long = "as", value_name = "FORMAT", requires = "to", default_value = "portable")]
    pub output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Output {
    Portable,
    DeletionVector,
    Z85,
    Java,
    Native,
    Frozen,
    Clickhouse,
    Doris,
}
