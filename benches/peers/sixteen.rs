//! The sixteen most used operations on 32-bit sets, each written once for all three libraries.

extern crate alloc;

use alloc::vec::Vec;
use core::hint::black_box;

use fastrand::Rng;

use crate::common::library::Library;
use crate::common::passes::{Orders, Pass, over_each, over_pairs, over_probes};

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    And,
    Or,
    Xor,
    AndNot,
    AndLen,
    OrAssign,
    UnionMany,
    Contains,
    Rank,
    Select,
    Iterate,
    Decode,
    Build,
    Insert,
    /// `roaring` neither writes nor reads without `std`.
    #[cfg(not(target_os = "none"))]
    Write,
    #[cfg(not(target_os = "none"))]
    Read,
}

pub const ALL: &[(&str, Operation)] = &[
    ("bitand", Operation::And),
    ("bitor", Operation::Or),
    ("bitxor", Operation::Xor),
    ("sub", Operation::AndNot),
    ("intersection_len", Operation::AndLen),
    ("bitor_assign", Operation::OrAssign),
    ("union", Operation::UnionMany),
    ("contains", Operation::Contains),
    ("rank", Operation::Rank),
    ("select", Operation::Select),
    ("iter", Operation::Iterate),
    ("next_many", Operation::Decode),
    ("from_sorted_iter, from_sorted_slice", Operation::Build),
    ("insert", Operation::Insert),
    #[cfg(not(target_os = "none"))]
    ("serialize_into", Operation::Write),
    #[cfg(not(target_os = "none"))]
    ("deserialize_from", Operation::Read),
];

/// Timed passes sum a result's length. A thorough one, which is not timed, hashes its values.
pub fn pass<'a, L: Library, const THOROUGH: bool>(
    operation: Operation,
    values: &'a [Vec<u32>],
    sets: &'a [L],
) -> Pass<'a> {
    let hash = |sum: u64, value: u32| sum.wrapping_mul(31).wrapping_add(value.into());
    let digest = move |set: L| {
        if THOROUGH { set.values().fold(set.len(), hash) } else { black_box(&set).len() }
    };
    let universe =
        values.iter().filter_map(|set| set.last()).max().map_or(1, |&max| u64::from(max) + 1);
    match operation {
        Operation::And => over_pairs(sets, move |a, b| digest(a.and(b))),
        Operation::Or => over_pairs(sets, move |a, b| digest(a.or(b))),
        Operation::Xor => over_pairs(sets, move |a, b| digest(a.xor(b))),
        Operation::AndNot => over_pairs(sets, move |a, b| digest(a.andnot(b))),
        Operation::AndLen => over_pairs(sets, L::and_len),
        Operation::OrAssign => over_groups(sets, 10, move |group| {
            let mut all = L::empty();
            group.iter().for_each(|set| all.or_assign(set));
            digest(all)
        }),
        Operation::UnionMany => over_groups(sets, 50, move |group| digest(L::union_many(group))),
        Operation::Contains => {
            over_probes(sets, move |_| universe, |set, value| set.contains(value).into())
        }
        Operation::Rank => over_probes(sets, move |_| universe, L::rank),
        Operation::Select => {
            over_probes(sets, L::len, |set, rank| set.select(rank).map_or(0, u64::from))
        }
        Operation::Iterate => over_each(sets, |set| {
            let mut sum = 0u64;
            for value in set.values() {
                sum = sum.wrapping_add(value.into());
            }
            sum
        }),
        Operation::Decode => {
            let mut buffer = [0; 1024];
            over_each(sets, move |set| {
                let mut sum = 0;
                set.for_each_batch(&mut buffer, |batch| {
                    sum = if THOROUGH {
                        batch.iter().copied().fold(sum, hash)
                    } else {
                        sum + black_box(batch).len() as u64
                    };
                });
                sum
            })
        }
        Operation::Build => over_each(values, move |values| digest(L::build(values))),
        Operation::Insert => {
            let (mut shuffled, mut rng) = (values.to_vec(), Rng::with_seed(4));
            shuffled.iter_mut().for_each(|values| rng.shuffle(values));
            Orders::new(sets.len()).pass(move |index, pass| {
                let (head, tail) = shuffled[index].split_at(pass * 7 % shuffled[index].len());
                let mut set = L::empty();
                tail.iter().chain(head).for_each(|&value| set.insert(value));
                digest(set)
            })
        }
        #[cfg(not(target_os = "none"))]
        Operation::Write => {
            let mut bytes = Vec::new();
            over_each(sets, move |set| {
                bytes.clear();
                set.write(&mut bytes);
                if THOROUGH { digest(L::read(&bytes)) } else { black_box(&bytes).len() as u64 }
            })
        }
        #[cfg(not(target_os = "none"))]
        Operation::Read => {
            let mut written = vec![Vec::new(); sets.len()];
            sets.iter().zip(&mut written).for_each(|(set, bytes)| set.write(bytes));
            Orders::new(sets.len()).pass(move |index, _| digest(L::read(&written[index])))
        }
    }
}

/// A pass over groups of `size` successive sets, one starting at every tenth set.
fn over_groups<'a, L>(sets: &'a [L], size: usize, work: impl Fn(&[&L]) -> u64 + 'a) -> Pass<'a> {
    let groups: Vec<Vec<&L>> = sets
        .windows(size.min(sets.len()))
        .step_by(10)
        .map(|group| group.iter().collect())
        .collect();
    Orders::new(groups.len()).pass(move |index, _| work(&groups[index]))
}
