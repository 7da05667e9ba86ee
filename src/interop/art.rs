//! Reads what Java's `Roaring64Bitmap` dumps: a radix tree in pre-order, and then its containers.
//!
//! Each leaf has its whole key, and names the slot of its container. So the branches are only
//! passed over, with a count of the nodes that are still to come in place of a stack.

use super::{lend_items, out_of_memory};
use crate::RoaringTreemap;
use crate::arch::{BLOCK_WORDS, items_of};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::container::{Accumulator, Container, bits_of};
use crate::format::FormatErrorKind::{
    CountTooLarge, MissingContainer, NoRuns, UnknownTag, UnsortedKeys, WrongKeyCount,
};
use crate::format::payload::{own, validate};
use crate::format::{FormatError, Input, SliceInput};
use crate::many::Collector;
use crate::memory::List;

const LEAF: u8 = 4;
/// For each type of node: the most children, and the size of its table of them.
const NODE_TYPES: [(u16, usize); 5] = [(4, 4), (16, 16), (48, 256), (256, 32), (0, 0)];
const KEY_SIZE: u64 = 6;
/// Starts each row of slots.
const ROW_MARK: u8 = 0xFE;
const RUNS: u8 = 0;
const BITSET: u8 = 1;
const ARRAY: u8 = 2;
/// Java's own bookkeeping, after the containers.
const CLOSING_SIZE: usize = 16;

struct Leaf {
    /// The top 48 bits of its values.
    key: u64,
    /// Its container's row in the high half, and its place there in the low.
    slot: u64,
    slot_position: u64,
}

fn read_leaves(input: &mut SliceInput<'_>) -> Result<List<Leaf>, FormatError> {
    let (count_position, count) = (input.position(), u64::from_le_bytes(input.take_array()?));
    let (mut leaves, mut nodes_to_come) = (List::<Leaf>::new(), 1u64);
    while nodes_to_come > 0 {
        let (position, [kind, low, high, prefix_size]) = (input.position(), input.take_array()?);
        let &(most, table_size) =
            NODE_TYPES.get(usize::from(kind)).ok_or(UnknownTag.at(position))?;
        let children = u16::from_le_bytes([low, high]);
        if children > most {
            return Err(CountTooLarge.at(position + 1));
        }
        input.lend(usize::from(prefix_size) + table_size)?;
        nodes_to_come = nodes_to_come - 1 + u64::from(children);
        if kind == LEAF {
            let (position, [a, b, c, d, e, f]) = (input.position(), input.take_array()?);
            let key = u64::from_be_bytes([0, 0, a, b, c, d, e, f]);
            if leaves.last().is_some_and(|last| last.key >= key) {
                return Err(UnsortedKeys.at(position));
            }
            let slot = u64::from_le_bytes(input.take_array()?);
            leaves
                .push(Leaf { key, slot, slot_position: position + KEY_SIZE })
                .map_err(out_of_memory)?;
        }
    }
    if leaves.len() as u64 == count { Ok(leaves) } else { Err(WrongKeyCount.at(count_position)) }
}

/// The form is stated, and need not be the one that the number of values calls for. That may be zero.
fn read_container(input: &mut SliceInput<'_>) -> Result<Container, FormatError> {
    let (start, [form]) = (input.position(), input.take_array()?);
    let len = u32::from_le_bytes(input.take_array()?);
    let chunk = match form {
        ARRAY => Chunk::Array(items_of(lend_items::<2>(input, len.into())?.as_flattened())),
        BITSET => Chunk::Bits(items_of(input.lend(8 * BLOCK_WORDS)?).first_chunk().unwrap(), len),
        RUNS => match u16::from_le_bytes(input.take_array()?) {
            0 if len == 0 => return Ok(Container::EMPTY),
            0 => return Err(NoRuns.at(input.position() - 2)),
            count => Chunk::Runs(items_of(input.lend(4 * usize::from(count))?), len),
        },
        _ => return Err(UnknownTag.at(start)),
    };
    let spelling = validate(chunk, input.position() - chunk.bytes().len() as u64)?;
    let container = match form {
        BITSET | ARRAY if (form == BITSET) != (len > ARRAY_LIMIT) => {
            bits_of(chunk).and_then(|bits| Container::from_bits(bits, len))
        }
        _ => own(chunk, spelling),
    };
    container.map_err(out_of_memory)
}

/// The slots that are in use, in rising order.
fn read_slots(input: &mut SliceInput<'_>) -> Result<List<(u64, Option<Container>)>, FormatError> {
    let mut slots = List::new();
    for row in 0..u32::from_le_bytes(input.take_array()?) {
        let (position, [mark]) = (input.position(), input.take_array()?);
        if mark != ROW_MARK {
            return Err(UnknownTag.at(position));
        }
        for place in 0..u32::from_le_bytes(input.take_array()?) {
            let slot = u64::from(row) << 32 | u64::from(place);
            match (input.position(), input.take_array()?) {
                (_, [0]) => {}
                (_, [1]) => {
                    slots.push((slot, Some(read_container(input)?))).map_err(out_of_memory)?
                }
                (position, _) => return Err(UnknownTag.at(position)),
            }
        }
    }
    Ok(slots)
}

pub fn parse(input: &mut SliceInput<'_>) -> Result<RoaringTreemap, FormatError> {
    let mut set = RoaringTreemap::new();
    match input.take_array()? {
        [0] => return Ok(set),
        [1] => {}
        _ => return Err(UnknownTag.at(0)),
    }
    let (leaves, mut slots) = (read_leaves(input)?, read_slots(input)?);
    input.lend(CLOSING_SIZE)?;
    let mut collector = Collector::new(&mut set, false);
    for leaf in leaves.iter() {
        let index = slots.binary_search_by_key(&leaf.slot, |(slot, _)| *slot).ok();
        let container = index.and_then(|index| slots[index].1.take());
        let mut result =
            Accumulator::Owned(container.ok_or(MissingContainer.at(leaf.slot_position))?);
        collector
            .push(leaf.key..leaf.key + 1, &mut result, |_| unreachable!("it is owned"))
            .map_err(out_of_memory)?;
    }
    collector.finish().map(|()| set).map_err(out_of_memory)
}
