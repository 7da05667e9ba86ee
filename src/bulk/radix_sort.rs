//! Sorts plain values.

use crate::borrowed::Value;
use crate::memory::{AllocError, List};

/// Sorts by one byte at a time, leaving out the bytes that all values share.
pub fn sort_values<V: Value>(values: &mut List<V>, spare: &mut List<V>) -> Result<(), AllocError> {
    // Below this, clearing and summing the counters costs more than comparing.
    if values.len() < 64 * size_of::<V>() {
        values.sort_unstable();
        return Ok(());
    }
    spare.truncate(values.len());
    spare.fill_to(values.len(), values[0])?;
    let varying = values.iter().fold(0, |bits, &value| bits | (value.into() ^ values[0].into()));
    for shift in (0..64).step_by(8).filter(|shift| (varying >> shift) as u8 != 0) {
        let (digit, mut starts) =
            (|value: V| usize::from((value.into() >> shift) as u8), [0u32; 256]);
        values.iter().for_each(|&value| starts[digit(value)] += 1);
        starts.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
        let sorted: &mut [V] = spare;
        for &value in values.iter() {
            sorted[starts[digit(value)] as usize] = value;
            starts[digit(value)] += 1;
        }
        core::mem::swap(values, spare);
    }
    Ok(())
}
