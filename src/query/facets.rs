//! Counts how many of a query's values each of many sets has.
//!
//! The query is evaluated once, a batch of chunks at a time. Each chunk that is a long enough list also
//! becomes a bitset, in which a value is looked up without a search. Each set then goes through the whole
//! batch, so that its containers are read in the order in which they lie. Between batches the sets wait
//! in a queue, so that one costs nothing at keys that it lacks.
//!
//! A facet that is itself a query is counted apart, as its intersection with the hits.

use core::ops::Range;

use super::evaluate::Evaluator;
use super::expression::{Connective, Expression, Step, Steps};
use super::{costs, results};
use crate::arch::facing::FRONT;
use crate::arch::scalar::bits::has_bit;
use crate::arch::tuning::{FAST_PATHS, SMALL_MEMORY};
use crate::arch::{Keep, Le64, Operator};
use crate::borrowed::bitmap::compare::BYTES_PER_VALUE;
use crate::bulk::queue::{NO_KEY, Queue};
use crate::chunk::compare::common_len;
use crate::chunk::{Chunk, PREFETCH_BYTES};
use crate::container::{Container, bits_of};
use crate::dispatch::Cpu;
use crate::many::{AnySet, Collect, Cursor};
use crate::memory::{AllocError, List, Payload, Scratch};

/// Up to 2 MiB of bitsets. Counts for 3000 sets take half as long again at 16, and 3.5 times as long at 1.
const BATCH: usize = if SMALL_MEMORY { 1 } else { 256 };

/// A list becomes a bitset if its length times the number of sets reaches this. Below it,
/// clearing the bitset and missing it in the cache cost more than the lookups save.
const WORTH_A_BITSET: usize = 20_000;

/// A list this long takes longer to look up in a bitset than two bitsets take to compare.
const LONG_LIST: usize = 400;

/// Arrays this short are looked up in line. Counts for 3000 sets take a fifth longer at 0.
const SHORT_ARRAY: usize = 64;

/// What the query has at some keys, the same at each.
struct Filter {
    keys: Range<u64>,
    values: Container,
    bits: Option<Payload<Le64>>,
}

impl Filter {
    fn new(keys: Range<u64>, values: Container, sets: usize) -> Result<Self, AllocError> {
        let listed = values.chunk().list_len();
        let pays = !SMALL_MEMORY
            && listed > 1
            && sets > 2
            && listed.saturating_mul(sets) >= WORTH_A_BITSET;
        Ok(Self { keys, bits: pays.then(|| bits_of(values.chunk())).transpose()?, values })
    }

    #[inline]
    fn contains(&self, low: u16) -> bool {
        match &self.bits {
            Some(bits) => has_bit(bits.as_block(), low),
            None => self.values.chunk().contains(low),
        }
    }

    #[inline]
    fn common_len(&self, other: Chunk<'_>) -> u32 {
        let own = self.values.chunk();
        let bits = match own {
            Chunk::Bits(bits, _) => Some(bits),
            _ => self.bits.as_ref().map(Payload::as_block),
        };
        match (bits, other) {
            (Some(bits), Chunk::Array(values)) if FAST_PATHS && values.len() <= SHORT_ARRAY => {
                values.iter().map(|value| u32::from(has_bit(bits, value.get()))).sum()
            }
            (Some(bits), Chunk::Array(values))
                if costs::favours_bitset_lookups(values.len(), own.list_len()) =>
            {
                Cpu::active().filter_by_bits(Keep::CountOnly, values, bits, &mut []).count as u32
            }
            (Some(bits), Chunk::Bits(other, _)) if own.list_len() >= LONG_LIST => {
                Cpu::active().count_common_bits(bits, other)
            }
            _ => common_len(own, other),
        }
    }
}

/// Adds what a set has of the batch to `count`. Returns a key past the batch that it has nothing before.
#[inline]
fn count_batch(mut batch: &[Filter], cursor: &mut Cursor<'_>, count: &mut u64) -> u64 {
    let mut from = 0;
    while let [filter, later @ ..] = batch {
        let key = cursor.seek::<FRONT>(from.max(filter.keys.start)).key;
        from = key;
        if key < filter.keys.end {
            cursor
                .prefetch_next(PREFETCH_BYTES.min(BYTES_PER_VALUE * filter.values.len() as usize));
            from = cursor.horizon(key).min(filter.keys.end);
            match cursor.is_sparse() {
                true => cursor.for_each_sparse(|low| *count += u64::from(filter.contains(low))),
                false => {
                    *count += (from - key) * u64::from(filter.common_len(cursor.unchecked_chunk()))
                }
            }
        }
        let is_passed = |filter: &Filter| filter.keys.end <= from;
        if later.first().is_some_and(is_passed) {
            batch = &later[later.partition_point(is_passed)..];
        } else if is_passed(filter) {
            batch = later;
        }
    }
    from
}

/// What `intersection_lens` takes in the width of `V`. It cannot be named outside the crate.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a set, a view or a query of the same width"
)]
pub trait Facet<V> {
    #[doc(hidden)]
    fn counted(&self) -> Counted<'_>;
}

pub enum Counted<'s> {
    Set(AnySet<'s>),
    Query(&'s Expression<'s>),
}

impl<'s> Counted<'s> {
    pub fn of(query: &'s Expression<'s>) -> Self {
        match query.steps().map(Steps::all) {
            Ok(&[Step::Set(set)]) => Self::Set(set),
            _ => Self::Query(query),
        }
    }
}

/// `S` is the owned set of the query's width.
pub fn intersection_lens<'s, S: Collect>(
    expression: &Expression<'_>,
    facets: impl Iterator<Item = Counted<'s>> + Clone,
) -> Result<List<u64>, AllocError>
where
    for<'h> &'h S: Into<AnySet<'h>>,
{
    let sets = facets
        .clone()
        .filter_map(|facet| if let Counted::Set(set) = facet { Some(set) } else { None });
    let mut cursors = List::new();
    Cursor::push_each(&mut cursors, sets)?;
    let facet_count = facets.clone().count();
    if cursors.len() == facet_count {
        return count_each(expression, &mut cursors);
    }
    // Each query is asked only about the hits, which are therefore kept, unless ranges may make them vast.
    let are_kept = facet_count > 1 && results::count_in_ranges(expression)? <= 1 << 32;
    let hits = are_kept.then(|| results::collect::<S>(expression)).transpose()?;
    let hits = hits
        .as_ref()
        .map_or_else(|| expression.copy(), |hits| Expression::of(Step::Set(hits.into())));
    let (of_sets, mut counts) = (count_each(&hits, &mut cursors)?, List::new());
    let mut of_sets = of_sets.iter().copied();
    for facet in facets {
        counts.push(match facet {
            Counted::Set(_) => of_sets.next().unwrap_or_default(),
            Counted::Query(query) => {
                let mut both = hits.copy();
                both.join(Connective::Operator(Operator::And), query.copy());
                results::len::<S>(&both)?
            }
        })?;
    }
    Ok(counts)
}

fn count_each(
    expression: &Expression<'_>,
    cursors: &mut [Cursor<'_>],
) -> Result<List<u64>, AllocError> {
    let (mut evaluator, mut queue, mut from) = (Evaluator::default(), Queue::default(), 0);
    let (mut counts, mut batch, scratch) = (List::new(), List::new(), &mut Scratch::new());
    evaluator.start(expression, FRONT)?;
    queue.fill(cursors.len())?;
    counts.fill_to(cursors.len(), 0)?;
    while queue.key() != NO_KEY {
        batch.truncate(0);
        from = queue.key().max(from);
        while batch.len() < BATCH {
            let Some((keys, values)) = evaluator.next_container(from, scratch)? else { break };
            from = keys.end;
            batch.push(Filter::new(keys, values, cursors.len())?)?;
        }
        while queue.key() < from && !batch.is_empty() {
            queue.regroup(|set| count_batch(&batch, &mut cursors[set], &mut counts[set]));
        }
        if batch.len() < BATCH {
            break;
        }
    }
    Ok(counts)
}
