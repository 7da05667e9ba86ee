//! A set as it would be if every run container were an array or a bitset. The set is left as it is,
//! and only one container at a time is spelled out, as a few runs can stand for 512 MB.

use uproar::RoaringBitmap;

const ARRAY_LIMIT: u32 = 4096;
const BITSET_BYTES: u32 = 8192;

/// The least value that each container could hold, and how many it has.
fn containers(set: &RoaringBitmap) -> impl Iterator<Item = (u32, u32)> {
    let next = |&value: &u32| set.next_value((value | 0xFFFF).checked_add(1)?);
    core::iter::successors(set.min(), next)
        .map(|value| (value & !0xFFFF, set.range_cardinality(value..=value | 0xFFFF) as u32))
}

pub struct Forms {
    pub arrays: u32,
    pub array_values: u32,
    pub bitsets: u32,
}

impl Forms {
    #[inline]
    pub fn of(set: &RoaringBitmap) -> Self {
        let held = set.statistics();
        if held.n_run_containers == 0 {
            return Self {
                arrays: held.n_array_containers,
                array_values: held.n_values_array_containers,
                bitsets: held.n_bitset_containers,
            };
        }
        let lens = containers(set).map(|(_, len)| len).filter(|&len| len <= ARRAY_LIMIT);
        let (arrays, array_values) = lens.fold((0, 0), |(count, sum), len| (count + 1, sum + len));
        Self { arrays, array_values, bitsets: held.n_containers - arrays }
    }

    pub fn array_bytes(&self) -> u32 {
        2 * self.array_values
    }

    pub fn bitset_bytes(&self) -> u32 {
        BITSET_BYTES * self.bitsets
    }
}

/// The cookie and the count, then a key, a length and an offset for each container.
#[cfg(feature = "std")]
fn header_size(containers: u32) -> u32 {
    8 + 8 * containers
}

#[cfg(feature = "std")]
#[inline]
pub fn size(set: &RoaringBitmap) -> usize {
    let forms = Forms::of(set);
    (header_size(forms.arrays + forms.bitsets) + forms.array_bytes() + forms.bitset_bytes())
        as usize
}

#[cfg(feature = "std")]
pub fn write(set: &RoaringBitmap, mut writer: impl std::io::Write) -> std::io::Result<()> {
    use alloc::vec::Vec;
    const PLAIN_COOKIE: u32 = 12346;

    let held = set.statistics();
    if held.n_run_containers == 0 {
        return set.serialize_into(writer);
    }
    let containers = Vec::from_iter(containers(set));
    let descriptors = containers.iter().map(|(first, len)| first >> 16 | (len - 1) << 16);
    let offsets = containers.iter().scan(header_size(held.n_containers), |offset, (_, len)| {
        Some(core::mem::replace(offset, *offset + BITSET_BYTES.min(2 * len)))
    });
    let header = [PLAIN_COOKIE, held.n_containers].into_iter().chain(descriptors).chain(offsets);
    let mut bytes = Vec::from_iter(header.flat_map(u32::to_le_bytes));
    writer.write_all(&bytes)?;
    for &(first, len) in &containers {
        bytes.clear();
        if len <= ARRAY_LIMIT {
            set.range(first..=first | 0xFFFF)
                .for_each(|value| bytes.extend((value as u16).to_le_bytes()));
        } else {
            bytes.resize(BITSET_BYTES as usize, 0);
            set.copy_to_lsb0_bytes(first, &mut bytes);
        }
        writer.write_all(&bytes)?;
    }
    Ok(())
}
