//! Lookup tables, indexed by an 8-bit mask.

/// The indexes of the mask's set bits, then zeros.
pub static BIT_INDEXES: [[u8; 8]; 256] = bit_indexes();

/// The byte shuffle that packs the mask's 16-bit lanes together.
pub static PACK_LANES: [[u8; 16]; 256] = {
    let indexes = bit_indexes();
    let mut table = [[0; 16]; 256];
    let mut cell = 0;
    while cell < 256 * 16 {
        let (mask, byte) = (cell / 16, cell % 16);
        table[mask][byte] = 2 * indexes[mask][byte / 2] + byte as u8 % 2;
        cell += 1;
    }
    table
};

const fn bit_indexes() -> [[u8; 8]; 256] {
    let mut table = [[0; 8]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut rest, mut len) = (mask, 0);
        while rest != 0 {
            table[mask][len] = rest.trailing_zeros() as u8;
            rest &= rest - 1;
            len += 1;
        }
        mask += 1;
    }
    table
}
