//! WAH and Concise with 32-bit words, as baselines. Both work directly on the compressed form.
//!
//! Bits are cut into blocks of 31. A word with its top bit set is a literal block. Any other is a
//! fill: bit 30 says whether its blocks are all ones, and the low bits count them, less one. Concise
//! takes five of those bits for the position, plus one, of a flipped bit in the fill's first block.

const BLOCK: u32 = 31;
const LITERAL: u32 = 1 << 31;
const ONES: u32 = LITERAL - 1;
const ONES_FILL: u32 = 1 << 30;
const POSITION_SHIFT: u32 = 25;

pub type Wah = WordAligned<false>;
pub type Concise = WordAligned<true>;

/// It never ends with an empty block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WordAligned<const CONCISE: bool> {
    words: Vec<u32>,
    blocks: u32,
}

/// Reads words as pieces: `count` blocks that all equal `bits`. A count of zero marks the end.
struct Pieces<'a, const CONCISE: bool> {
    words: &'a [u32],
    bits: u32,
    count: u32,
    /// The rest of a fill whose first block had a flipped bit.
    pending: (u32, u32),
}

impl<'a, const CONCISE: bool> Pieces<'a, CONCISE> {
    #[inline(always)]
    fn new(words: &'a [u32]) -> Self {
        let mut pieces = Self { words, bits: 0, count: 0, pending: (0, 0) };
        pieces.advance();
        pieces
    }

    #[inline(always)]
    fn advance(&mut self) {
        if CONCISE && self.pending.1 > 0 {
            (self.bits, self.count) = std::mem::take(&mut self.pending);
            return;
        }
        let Some(&word) = self.words.split_off_first() else { return self.count = 0 };
        if word & LITERAL != 0 {
            return (self.bits, self.count) = (word & ONES, 1);
        }
        (self.bits, self.count) =
            (if word & ONES_FILL != 0 { ONES } else { 0 }, WordAligned::<CONCISE>::blocks_of(word));
        if let (true, position @ 1..) = (CONCISE, word >> POSITION_SHIFT & 31) {
            self.pending = (self.bits, self.count - 1);
            (self.bits, self.count) = (self.bits ^ 1 << (position - 1), 1);
        }
    }

    /// Passes at most the blocks of the current piece.
    #[inline(always)]
    fn consume(&mut self, count: u32) {
        self.count -= count;
        if self.count == 0 {
            self.advance();
        }
    }

    /// Passes `count` blocks, without decoding the words that lie wholly within them.
    #[inline(always)]
    fn skip(&mut self, mut count: u32) {
        while self.count > 0 && count >= self.count {
            count -= self.count;
            while let ([word, rest @ ..], 0) = (self.words, self.pending.1) {
                let Some(left) = count.checked_sub(WordAligned::<CONCISE>::blocks_of(*word)) else {
                    break;
                };
                (self.words, count) = (rest, left);
            }
            self.advance();
        }
        self.count = self.count.saturating_sub(count);
    }
}

impl<const CONCISE: bool> WordAligned<CONCISE> {
    const COUNT_MASK: u32 = if CONCISE { (1 << POSITION_SHIFT) - 1 } else { ONES_FILL - 1 };

    #[inline(always)]
    fn blocks_of(word: u32) -> u32 {
        if word & LITERAL != 0 { 1 } else { (word & Self::COUNT_MASK) + 1 }
    }

    fn with_capacity(words: usize) -> Self {
        Self { words: Vec::with_capacity(words), blocks: 0 }
    }

    /// Appends `count` equal blocks. There may be several only if they are empty or full.
    #[inline(always)]
    fn push(&mut self, bits: u32, mut count: u32) {
        self.blocks += count;
        if bits != 0 && bits != ONES {
            return self.words.push(LITERAL | bits);
        }
        let fill = bits & ONES_FILL;
        if let Some(last) = self.words.last_mut() {
            let flipped = *last & ONES ^ bits;
            if CONCISE && *last & LITERAL != 0 && flipped.is_power_of_two() {
                *last = fill | (flipped.trailing_zeros() + 1) << POSITION_SHIFT;
            }
            if *last & (LITERAL | ONES_FILL) == fill {
                let added = count.min(Self::COUNT_MASK - (*last & Self::COUNT_MASK));
                *last += added;
                count -= added;
            }
        }
        while count > 0 {
            let added = count.min(Self::COUNT_MASK + 1);
            self.words.push(fill | (added - 1));
            count -= added;
        }
    }

    /// Takes the last block off, and returns it.
    fn pop(&mut self) -> u32 {
        let word = [self.words.pop().expect("there is a block")];
        let (mut pieces, mut rest) = (Pieces::<CONCISE>::new(&word), Self::blocks_of(word[0]));
        self.blocks -= rest;
        while pieces.count < rest {
            self.push(pieces.bits, pieces.count);
            rest -= pieces.count;
            pieces.advance();
        }
        if rest > 1 {
            self.push(pieces.bits, rest - 1);
        }
        pieces.bits
    }

    fn drop_empty_end(&mut self) {
        while let Some(word) = self.words.pop_if(|word| *word & (LITERAL | ONES_FILL) == 0) {
            self.blocks -= Self::blocks_of(word);
            if let first @ 1.. = Pieces::<CONCISE>::new(&[word]).bits {
                self.push(first, 1);
            }
        }
    }

    /// Adds a value above the maximum.
    #[inline]
    pub fn append(&mut self, value: u32) {
        let (block, bit) = (value / BLOCK, 1 << (value % BLOCK));
        if block >= self.blocks {
            if block > self.blocks {
                self.push(0, block - self.blocks);
            }
            return self.push(bit, 1);
        }
        match self.words.last_mut() {
            Some(last) if *last & LITERAL != 0 && *last | bit != u32::MAX => *last |= bit,
            _ => {
                let bits = self.pop();
                self.push(bits | bit, 1);
            }
        }
    }

    pub fn from_sorted(values: &[u32]) -> Self {
        let mut set = Self::default();
        values.iter().for_each(|&value| set.append(value));
        set
    }

    /// Scans to the value's word, and encodes only that and its neighbours again.
    pub fn remove(&mut self, value: u32) {
        let (mut block, bit) = (value / BLOCK, 1 << (value % BLOCK));
        let reached = |&word: &u32| {
            block.checked_sub(Self::blocks_of(word)).map(|rest| block = rest).is_none()
        };
        let Some(index) = self.words.iter().position(reached) else { return };
        let word = self.words[index];
        if word & LITERAL != 0 && (word & ONES & !bit).count_ones() > u32::from(CONCISE) {
            return self.words[index] &= !bit;
        }
        let window = index.saturating_sub(1)..self.words.len().min(index + 2);
        block +=
            self.words[window.start..index].iter().map(|&word| Self::blocks_of(word)).sum::<u32>();
        let (mut pieces, mut patch) =
            (Pieces::<CONCISE>::new(&self.words[window.clone()]), Self::with_capacity(5));
        while pieces.count > 0 {
            let (bits, count) = match block.checked_sub(patch.blocks) {
                Some(0) => (pieces.bits & !bit, 1),
                before => (pieces.bits, pieces.count.min(before.unwrap_or(u32::MAX))),
            };
            patch.push(bits, count);
            pieces.consume(count);
        }
        self.words.splice(window, patch.words);
        self.drop_empty_end();
    }

    /// Runs until one side ends. A block equal to `decisive` settles the result on its own.
    #[inline(always)]
    fn combine<'a>(
        &mut self,
        a: &mut Pieces<'a, CONCISE>,
        b: &mut Pieces<'a, CONCISE>,
        decisive: u32,
        apply: fn(u32, u32) -> u32,
    ) {
        while a.count > 0 && b.count > 0 {
            if a.count == 1 && b.count == 1 {
                self.push(apply(a.bits, b.bits), 1);
                a.advance();
                b.advance();
                continue;
            }
            let (longer, other) =
                if a.count >= b.count { (&mut *a, &mut *b) } else { (&mut *b, &mut *a) };
            if longer.bits == decisive {
                self.push(decisive, longer.count);
                other.skip(longer.count);
                longer.advance();
                continue;
            }
            // The other side passes through for as long as the fill lasts.
            let mut left = longer.count;
            while (1..=left).contains(&other.count) {
                self.push(other.bits, other.count);
                left -= other.count;
                other.advance();
            }
            longer.consume(longer.count - left);
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        let mut result = Self::with_capacity(self.words.len().min(other.words.len()));
        result.combine(&mut Pieces::new(&self.words), &mut Pieces::new(&other.words), 0, |a, b| {
            a & b
        });
        result.drop_empty_end();
        result
    }

    pub fn or(&self, other: &Self) -> Self {
        let mut result = Self::with_capacity(self.words.len() + other.words.len());
        let (mut a, mut b) = (Pieces::new(&self.words), Pieces::new(&other.words));
        result.combine(&mut a, &mut b, ONES, |a, b| a | b);
        // Only the next pieces can merge with what came before; later words are copied.
        let (mut rest, mut merged) = (if a.count > 0 { a } else { b }, 0);
        while rest.count > 0 {
            result.push(rest.bits, rest.count);
            merged += 1;
            if merged >= 3 && rest.pending.1 == 0 {
                break;
            }
            rest.advance();
        }
        result.words.extend_from_slice(rest.words);
        result.blocks = self.blocks.max(other.blocks);
        result
    }

    pub fn bytes(&self) -> usize {
        4 * self.words.len()
    }

    pub fn to_vec(&self) -> Vec<u32> {
        let (mut values, mut pieces, mut block) =
            (Vec::new(), Pieces::<CONCISE>::new(&self.words), 0);
        while pieces.count > 0 {
            let count = if pieces.bits == 0 { pieces.count } else { 1 };
            values.extend(
                (0..BLOCK).filter(|bit| pieces.bits >> bit & 1 != 0).map(|bit| block * BLOCK + bit),
            );
            block += count;
            pieces.consume(count);
        }
        values
    }
}
