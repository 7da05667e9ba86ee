//! The experiments of Chambi, Lemire, Kaser and Godin, "Better bitmap performance with Roaring
//! bitmaps" (arXiv:1402.6407).

#[path = "../common/mod.rs"]
mod common;

mod real;
mod schemes;
mod synthetic;
mod word_aligned;

use common::args::Args;
use common::data;

fn main() {
    let args = Args::parse();
    println!("{}", common::machine());
    for (_, is_synthetic) in args.only(&[("synthetic", true), ("real", false)]) {
        if is_synthetic {
            args.write_chart("paper.svg", &synthetic::run());
        } else if args.folder.is_some() {
            real::run(&data::load(&args, false));
        } else {
            println!(
                "\nThe experiment on real data was not run: name the folder of data sets, as CONTRIBUTING.md shows."
            );
        }
    }
}
