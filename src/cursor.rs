//! Turns batches of values into single ones, for every iterator of either width.
//!
//! Decoding a batch with vector code and popping it costs far less than stepping through
//! containers, whose word and run boundaries defeat the branch predictor.

#![forbid(unsafe_code)]

/// How many values are buffered at the front, and at the back.
pub const FRONT: usize = if cfg!(small_stack) { 8 } else { 128 };
const BACK: usize = FRONT / 4;
/// How many are decoded after a seek, since another seek may well follow.
const AFTER_SEEK: usize = FRONT / 4;

/// Rising values that can be taken from either end.
pub trait Batches {
    type Value: Copy + Ord + Default;

    /// Takes some values from the front; none only if none are left. `out` is not empty, and all of
    /// it may be overwritten.
    fn read(&mut self, out: &mut [Self::Value]) -> usize;
    /// As `read`, from the back and greatest first.
    fn read_back(&mut self, out: &mut [Self::Value]) -> usize;
    /// Drops the values below `value`.
    fn seek(&mut self, value: Self::Value);
    /// Drops the values above `value`.
    fn seek_back(&mut self, value: Self::Value);
    /// How many values are left. Counting may stop once there are `enough`.
    fn count(&self, enough: u64) -> u64;
    /// Drops up to `count` values from the front, and tells how many there were.
    fn skip(&mut self, count: u64) -> u64;
    /// As `skip`, from the back.
    fn skip_back(&mut self, count: u64) -> u64;
}

/// Decoded values, the outermost first.
#[derive(Clone)]
struct Buffer<V, const N: usize> {
    next: usize,
    end: usize,
    values: [V; N],
}

impl<V: Copy + Default, const N: usize> Buffer<V, N> {
    #[inline(always)]
    fn new() -> Self {
        Self { next: 0, end: 0, values: [V::default(); N] }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.end - self.next
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.next == self.end
    }

    #[inline(always)]
    fn as_slice(&self) -> &[V] {
        &self.values[self.next..self.end]
    }

    #[cfg_attr(for_speed, inline(always))]
    fn pop(&mut self) -> V {
        let value = self.values[self.next % N];
        self.next += 1;
        value
    }

    /// Refills this empty buffer with the innermost values of the opposite one.
    fn steal<const M: usize>(&mut self, other: &mut Buffer<V, M>) {
        let stolen = other.as_slice().iter().rev();
        (self.next, self.end) =
            (0, self.values.iter_mut().zip(stolen).map(|(slot, value)| *slot = *value).count());
        other.end -= self.end;
    }

    /// Drops the outermost values while they are `unwanted`.
    #[inline]
    fn drop_outer(&mut self, unwanted: impl Fn(&V) -> bool) {
        let all = self.as_slice().last().is_none_or(&unwanted);
        self.next += if all { self.len() } else { self.as_slice().partition_point(unwanted) };
    }

    /// Drops the innermost values while they are `unwanted`.
    #[inline]
    fn drop_inner(&mut self, unwanted: impl Fn(&V) -> bool) {
        self.end = self.next + self.as_slice().partition_point(|value| !unwanted(value));
    }

    /// Drops up to `count` of the outermost values, and returns what is left of `count`.
    fn skip(&mut self, count: u64) -> u64 {
        let skipped = count.min(self.len() as u64);
        self.next += skipped as usize;
        count - skipped
    }
}

/// The values left are those in `front`, then `source`, then `back` reversed.
#[derive(Clone)]
pub struct Cursor<B, V> {
    front: Buffer<V, FRONT>,
    back: Buffer<V, BACK>,
    source: B,
    batch: usize,
}

impl<B: Batches<Value = V>, V: Copy + Ord + Default> Cursor<B, V> {
    #[inline(always)]
    pub fn new(source: B) -> Self {
        Self { front: Buffer::new(), back: Buffer::new(), source, batch: AFTER_SEEK }
    }

    #[inline(never)]
    fn refill(&mut self) -> bool {
        let batch = core::mem::replace(&mut self.batch, FRONT);
        (self.front.next, self.front.end) = (0, self.source.read(&mut self.front.values[..batch]));
        if self.front.is_empty() {
            self.front.steal(&mut self.back);
        }
        !self.front.is_empty()
    }

    #[inline(never)]
    fn refill_back(&mut self) -> bool {
        (self.back.next, self.back.end) = (0, self.source.read_back(&mut self.back.values));
        if self.back.is_empty() {
            self.back.steal(&mut self.front);
        }
        !self.back.is_empty()
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<V> {
        (!self.front.is_empty() || self.refill()).then(|| self.front.pop())
    }

    #[inline(always)]
    pub fn next_back(&mut self) -> Option<V> {
        (!self.back.is_empty() || self.refill_back()).then(|| self.back.pop())
    }

    /// Takes the next value if it is `expected`.
    #[inline]
    pub fn next_if(&mut self, expected: V) -> bool {
        self.next().is_some_and(|value| {
            self.front.next -= usize::from(value != expected);
            value == expected
        })
    }

    #[inline]
    pub fn next_back_if(&mut self, expected: V) -> bool {
        self.next_back().is_some_and(|value| {
            self.back.next -= usize::from(value != expected);
            value == expected
        })
    }

    /// The source, if nothing is buffered in front of it.
    #[inline]
    pub fn source_at_front(&mut self) -> Option<&mut B> {
        self.front.is_empty().then_some(&mut self.source)
    }

    #[inline]
    pub fn source_at_back(&mut self) -> Option<&mut B> {
        self.back.is_empty().then_some(&mut self.source)
    }

    /// As [`Batches::count`].
    #[inline]
    pub fn count(&self, enough: u64) -> u64 {
        self.source.count(enough) + (self.front.len() + self.back.len()) as u64
    }

    pub fn advance_to(&mut self, target: V) {
        self.front.drop_outer(|value| *value < target);
        if self.front.is_empty() {
            self.source.seek(target);
            self.back.drop_inner(|value| *value < target);
            self.batch = AFTER_SEEK;
        }
    }

    pub fn advance_back_to(&mut self, target: V) {
        self.back.drop_outer(|value| *value > target);
        if self.back.is_empty() {
            self.source.seek_back(target);
            self.front.drop_inner(|value| *value > target);
        }
    }

    pub fn nth(&mut self, n: u64) -> Option<V> {
        let mut rest = self.front.skip(n);
        // Counting a way through a container costs more than decoding one batch.
        if (1..AFTER_SEEK as u64).contains(&rest) && self.refill() {
            rest = self.front.skip(rest);
        }
        if rest > 0 {
            rest -= self.source.skip(rest);
            self.back.end -= rest.min(self.back.len() as u64) as usize;
            self.batch = AFTER_SEEK;
        }
        self.next()
    }

    pub fn nth_back(&mut self, n: u64) -> Option<V> {
        let mut rest = self.back.skip(n);
        if rest > 0 {
            rest -= self.source.skip_back(rest);
            self.front.end -= rest.min(self.front.len() as u64) as usize;
        }
        self.next_back()
    }

    pub fn next_many<'a>(&mut self, out: &'a mut [V]) -> &'a mut [V] {
        // Kernels may scribble on any room they get, so they get only what will be filled.
        let wanted = self.count(out.len() as u64).min(out.len() as u64) as usize;
        let mut len = 0;
        while len < wanted {
            let room = &mut out[len..wanted];
            if self.front.is_empty() {
                let read = self.source.read(room);
                len += read;
                if read > 0 {
                    continue;
                } else if !self.refill() {
                    break;
                }
            }
            let taken = room.len().min(self.front.len());
            room[..taken].copy_from_slice(&self.front.as_slice()[..taken]);
            self.front.next += taken;
            len += taken;
        }
        &mut out[..len]
    }

    /// Calls `visit` with every value left, a batch at a time.
    #[inline]
    pub fn fold_batches<A>(&mut self, mut state: A, mut visit: impl FnMut(A, &[V]) -> A) -> A {
        while !self.front.is_empty() || self.refill() {
            state = visit(state, self.front.as_slice());
            self.front.next = self.front.end;
        }
        state
    }
}
