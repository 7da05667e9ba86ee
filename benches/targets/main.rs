//! The measurements that the `peers` table leaves out.

#[path = "../common/mod.rs"]
mod common;

// The kernels are private, so their source is compiled in here too.
#[allow(dead_code, unused_imports)]
#[macro_use]
#[path = "../../arch/mod.rs"]
mod arch;
#[allow(dead_code)]
#[path = "../../src/dispatch/cpu.rs"]
mod dispatch;

mod counting;
mod growth;
mod heap;
mod interop;
mod page;
mod queries;
mod scaling;
mod segments;
mod small;
mod sparse;
mod threads;
mod views;

use common::args::Args;
use common::data::{self, Data};

type Section = fn(&[Data]);

const SECTIONS: [(&str, Section); 13] = [
    ("heap", heap::report),
    ("sparse", sparse::report),
    ("small", small::report),
    ("views", views::report),
    ("queries", queries::report),
    ("page", page::report),
    ("segments", segments::report),
    ("interop", interop::report),
    ("growth", growth::report),
    ("counting", counting::report),
    ("threads", threads::report),
    ("scaling", scaling::report),
    ("many", scaling::report_many_way),
];

fn main() {
    let args = Args::parse();
    let (sections, data) = (args.only(&SECTIONS), data::load(&args, false));
    println!("{}", common::machine());
    sections.iter().for_each(|(_, report)| report(&data));
}
