//! Groups the containers of many sets by key, in time linear in their number.
//!
//! The paper uses a binary heap. Keys have 16 bits, so two levels of 256 lists do the same job
//! with no comparisons: each set waits in the list for its next key.

use core::iter;

use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys};
use crate::container::Tally;
use crate::memory::{AllocError, List};

const END: u32 = u32::MAX;

/// A set, and how far it has been read.
pub struct Lane<C> {
    set: C,
    index: usize,
    /// The next lane in the same list.
    next: u32,
}

/// Lists `0..256` are by low byte, for the current high byte; the others are by high byte.
const LISTS: usize = 512;

struct Lists {
    /// The head of each list, and then a bit for each list that has a lane.
    words: List<u32>,
    /// A bit for each word of those bits that is not zero.
    summary: u32,
}

impl Lists {
    #[cfg_attr(for_speed, inline)]
    fn push<C: Keys>(&mut self, lanes: &mut [Lane<C>], id: u32, current_high: Option<u8>) {
        let lane = &mut lanes[id as usize];
        if lane.index < lane.set.count() {
            let [high, low] = lane.set.key(lane.index).to_be_bytes();
            let list =
                if Some(high) == current_high { usize::from(low) } else { 256 + usize::from(high) };
            lane.next = core::mem::replace(&mut self.words[list], id);
            self.words[LISTS + list / 32] |= 1 << (list % 32);
            self.summary |= 1 << (list / 32);
        }
    }

    /// Takes the lowest list that has any lane: its number and its head.
    #[inline]
    fn pop(&mut self) -> Option<(usize, u32)> {
        let index = self.summary.trailing_zeros() as usize;
        let word = self.words.get_mut(LISTS + index)?;
        let list = index * 32 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        self.summary ^= u32::from(*word == 0) << index;
        Some((list, core::mem::replace(&mut self.words[list], END)))
    }
}

/// The containers that have one key.
pub struct Group<'g, C> {
    pub key: u16,
    lanes: &'g [Lane<C>],
    head: u32,
}

impl<'a, C: Chunks<'a>> Group<'_, C> {
    /// Each member's set, and its index there. There is at least one.
    #[inline]
    pub fn members(&self) -> impl Iterator<Item = (C, usize)> {
        iter::successors(self.lanes.get(self.head as usize), |lane| {
            self.lanes.get(lane.next as usize)
        })
        .map(|lane| (lane.set, lane.index))
    }

    /// Also validates the members, so that `chunk` may be used on them afterwards.
    #[cfg_attr(small_flash, inline(never))]
    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.members().for_each(|(set, index)| tally.add(set.valid_chunk(index)));
        tally
    }
}

#[cfg_attr(not(small_flash), inline)]
#[cfg_attr(small_flash, inline(never))]
pub fn lanes<'a, S: BitmapSource + 'a>(
    sets: impl ExactSizeIterator<Item = &'a S>,
) -> Result<List<Lane<S::Parts<'a>>>, AllocError> {
    assert!(sets.len() < END as usize, "too many sets");
    List::collect(sets.map(|set| Lane { set: set.parts().confirmed(), index: 0, next: END }))
}

/// Calls `visit` with each group, in rising order of key.
pub fn for_each_group<C: Keys>(
    lanes: &mut [Lane<C>],
    mut visit: impl FnMut(Group<'_, C>) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    let mut lists = Lists { words: List::new(), summary: 0 };
    lists.words.fill_to(LISTS + LISTS / 32, END)?;
    lists.words[LISTS..].fill(0);
    (0..lanes.len() as u32).for_each(|id| lists.push(lanes, id, None));

    let mut high = 0;
    while let Some((list, mut id)) = lists.pop() {
        match u8::try_from(list) {
            Ok(low) => visit(Group { key: u16::from_be_bytes([high, low]), lanes, head: id })?,
            Err(_) => high = list as u8,
        }
        while let Some(lane) = lanes.get_mut(id as usize) {
            lane.index += usize::from(list < 256);
            let next = lane.next;
            lists.push(lanes, id, Some(high));
            id = next;
        }
    }
    Ok(())
}
