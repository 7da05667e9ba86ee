//! The lead over CRoaring that C callers get on the sixteen operations, beside the one that Rust callers
//! get. `make -C capi bench` builds the C side, and runs this.

mod common;
#[path = "peers/sixteen.rs"]
mod sixteen;

use std::ffi::{CString, c_int, c_void};
use std::ptr;

use common::args::{Args, fail};
use common::data::{self, Data};
use common::library::{CRoaring, Library, Uproar};
use common::passes::{Orders, Pass};
use common::timing::{BRIEF, race_at};
use common::{geometric_mean, print_heading, print_row};
use fastrand::Rng;
use sixteen::Operation::{self, *};

type Set = *mut c_void;

/// One library's functions in `capi/bench/bench.c`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Side {
    build: unsafe extern "C" fn(*const u32, usize, bool) -> Set,
    finish: unsafe extern "C" fn(Set) -> u64,
    work: unsafe extern "C" fn(c_int, *const Set, *mut c_void, usize) -> u64,
}

impl Side {
    fn load(name: &str) -> Self {
        let Ok(path) = std::env::var("UPROAR_C_BENCH") else { fail("run `make -C capi bench`") };
        let text = |text: String| CString::new(text).unwrap();
        // SAFETY: the library is the one that `bench.c` makes, whose functions have these types.
        unsafe {
            let library = libc::dlopen(text(path.clone()).as_ptr(), libc::RTLD_NOW);
            let find = |function: &str| {
                let symbol = libc::dlsym(library, text(format!("{name}_{function}")).as_ptr());
                assert!(!library.is_null() && !symbol.is_null(), "{path} has no {name}_{function}");
                symbol
            };
            std::mem::transmute::<[*mut c_void; 3], Self>(["build", "finish", "work"].map(find))
        }
    }

    /// The same work as `sixteen::pass` does.
    fn pass<'a>(
        self,
        operation: Operation,
        data: &'a Data,
        sets: &'a [Set],
        bytes: &'a [Vec<u8>],
    ) -> Pass<'a> {
        let work = move |index: usize, input: *const c_void, count: usize| {
            // SAFETY: each case below gives what `bench.c` reads for it, and only `Write` writes.
            unsafe {
                (self.work)(operation as c_int, sets[index..].as_ptr(), input.cast_mut(), count)
            }
        };
        let (each, rng) = (Orders::new(sets.len()), &mut Rng::with_seed(3));
        match operation {
            And | Or | Xor | AndNot | AndLen => {
                Orders::new(sets.len() - 1).pass(move |index, _| work(index, ptr::null(), 2))
            }
            OrAssign | UnionMany => {
                let size = sets.len().min(if operation == OrAssign { 10 } else { 50 });
                Orders::new((sets.len() - size) / 10 + 1)
                    .pass(move |group, _| work(10 * group, ptr::null(), size))
            }
            Contains | Rank | Select => {
                let fractions = Vec::from_iter((0..127).map(|_| [(); 256].map(|()| rng.u32(..))));
                let universe = u64::from(data.max()) + 1;
                each.pass(move |index, pass| {
                    let limit =
                        if operation == Select { data.sets[index].len() as u64 } else { universe };
                    let probes = fractions[(index + pass) % 127]
                        .map(|fraction| ((u64::from(fraction) * limit) >> 32) as u32);
                    work(index, probes.as_ptr().cast(), probes.len())
                })
            }
            Iterate | Decode | Build => each.pass(move |index, _| {
                work(index, data.sets[index].as_ptr().cast(), data.sets[index].len())
            }),
            Insert => {
                // Twice over, so that each pass can start elsewhere.
                let mut shuffled = data.sets.clone();
                shuffled
                    .iter_mut()
                    .for_each(|values| _ = (rng.shuffle(values), values.extend_from_within(..)));
                each.pass(move |index, pass| {
                    let count = data.sets[index].len();
                    work(index, shuffled[index][pass * 7 % count..].as_ptr().cast(), count)
                })
            }
            Write => {
                let mut room = vec![0u8; 2 * bytes.iter().map(Vec::len).max().unwrap_or(0)];
                each.pass(move |index, _| work(index, room.as_mut_ptr().cast(), room.len()))
            }
            Read => each.pass(move |index, _| {
                work(index, bytes[index].as_ptr().cast(), bytes[index].len())
            }),
        }
    }
}

/// For each operation, C's lead and Rust's.
fn leads(sides: [Side; 2], data: &Data) -> [[f64; 2]; 16] {
    let (ours, theirs) = (Uproar::prepare(&data.sets, true), CRoaring::prepare(&data.sets, true));
    let bytes = Vec::from_iter(ours.iter().map(Uproar::to_bytes));
    // SAFETY: it reads that many values.
    let build =
        |side: Side, values: &[u32]| unsafe { (side.build)(values.as_ptr(), values.len(), true) };
    let sets = sides.map(|side| Vec::from_iter(data.sets.iter().map(|values| build(side, values))));
    let leads = sixteen::ALL.map(|(name, operation)| {
        let mut passes = [
            sides[0].pass(operation, data, &sets[0], &bytes),
            sides[1].pass(operation, data, &sets[1], &bytes),
            sixteen::pass::<_, false>(operation, data, &ours),
            sixteen::pass::<_, false>(operation, data, &theirs),
        ];
        let answers = passes.each_mut().map(|pass| pass(0));
        assert!(
            answers[0] == answers[1] && (operation == Write || answers[0] == answers[2]),
            "{name}: the answers differ"
        );
        let times = race_at(BRIEF, &mut passes.each_mut());
        [times[1] / times[0], times[3] / times[2]]
    });
    for (side, sets) in sides.iter().zip(sets) {
        // SAFETY: each set is that side's, and is not used again.
        sets.into_iter().for_each(|set| _ = unsafe { (side.finish)(set) });
    }
    leads
}

fn main() {
    let (args, sides) = (Args::parse(), ["ours", "theirs"].map(Side::load));
    let all = Vec::from_iter(data::load(&args, true).iter().map(|data| leads(sides, data)));
    println!("{}", common::machine());
    print_heading("CRoaring's time over uproar's", ["from C", "from Rust", "share kept"]);
    let print = |name: &str, cells: &[[f64; 2]]| {
        let [c, rust] = [0, 1].map(|caller| geometric_mean(cells.iter().map(|cell| cell[caller])));
        print_row(name, [c, rust, c / rust]);
    };
    for (row, (name, _)) in sixteen::ALL.iter().enumerate() {
        print(name, &Vec::from_iter(all.iter().map(|leads| leads[row])));
    }
    print("all", &all.concat());
}
