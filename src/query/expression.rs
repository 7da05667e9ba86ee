//! A query as it was written, flat, in postfix order.
//!
//! Of two operands the longer always comes first. So joining moves only the shorter, and whatever
//! recurses into second operands alone, or keeps a stack of results, goes at most log n deep.

use core::fmt::{self, Debug, Formatter};
use core::mem;

use super::column::{Column, ColumnType};
use super::owners::Owners;
use crate::arch::Operator;
use crate::arch::column::Window;
use crate::arch::tuning::SMALL_MEMORY;
use crate::many::AnySet;
use crate::memory::{AllocError, List, ShortList};

/// This many steps take no allocation: eight operands and what joins them, or else three.
const INLINE_STEPS: usize = if SMALL_MEMORY { 5 } else { 15 };

/// What joins two operands.
#[derive(Clone, Copy, PartialEq)]
pub enum Connective {
    Operator(Operator),
    /// Lists the parts of an `AtLeast`.
    Votes,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Nothing,
    Set(AnySet<'a>),
    /// Not empty, and inclusive.
    Range {
        first: u64,
        last: u64,
    },
    /// The second operand takes the `second_len` steps before this one. If `swapped`, it was written first.
    Pair {
        connective: Connective,
        swapped: bool,
        second_len: usize,
    },
    AtLeast(usize),
    /// These three make one operand, in this order. As one step they would make every step larger.
    Window(Window),
    Numbers(&'a [u8]),
    /// The number is the row of the first value.
    Matching(&'static ColumnType, u64),
}

#[derive(Clone)]
pub struct Expression<'a> {
    steps: ShortList<Step<'a>, INLINE_STEPS>,
    /// An allocation that failed while it was put together, after which the steps mean nothing.
    failure: Option<AllocError>,
    /// The operands that were given by value, which steps refer to. Wherever those steps are copied to, these
    /// must go too, or outlive the copy.
    pub owners: Owners,
}

impl<'a> Expression<'a> {
    #[inline(always)]
    pub fn of(step: Step<'a>) -> Self {
        Self { steps: ShortList::of(step), failure: None, owners: Owners::default() }
    }

    /// A set that lives as long as the expression does, or any copy or iterator of it.
    #[cfg(target_has_atomic = "ptr")]
    #[expect(unsafe_code, reason = "the steps refer to what the expression owns")]
    pub fn owning<T: Send + Sync + 'static>(set: T, lend: fn(&T) -> AnySet<'_>) -> Self {
        // SAFETY: the reference goes only into a step, and `owners` says what keeps that valid.
        let owned = unsafe { crate::memory::Owner::new(set) }.and_then(|(owner, set)| {
            Owners::of(owner).map(|owners| Self { owners, ..Self::of(Step::Set(lend(set))) })
        });
        owned.unwrap_or_else(Self::failed)
    }

    fn failed(error: AllocError) -> Self {
        Self { failure: Some(error), ..Self::of(Step::Nothing) }
    }

    pub fn matching(Column { of, first_row, bytes, window }: Column<'a>) -> Self {
        let mut expression = Self::of(Step::Window(window));
        expression.extend(&[Step::Numbers(bytes), Step::Matching(of, first_row)]);
        expression
    }

    /// As `clone`, but a failed allocation is only noted.
    pub fn copy(&self) -> Self {
        let copy = |owners| {
            let mut copy = Self { failure: self.failure, owners, ..Self::of(self.steps[0]) };
            copy.extend(&self.steps[1..]);
            copy
        };
        self.owners.try_clone().map_or_else(Self::failed, copy)
    }

    #[inline(always)]
    pub fn steps(&self) -> Result<Steps<'_, 'a>, AllocError> {
        self.failure.map_or(Ok(Steps(&self.steps)), Err)
    }

    #[inline(always)]
    pub fn push(&mut self, step: Step<'a>) {
        if let Err(error) = self.steps.push(step) {
            self.failure = Some(error);
        }
    }

    #[inline]
    fn extend(&mut self, steps: &[Step<'a>]) {
        if let Err(error) = self.steps.extend_from_slice(steps) {
            self.failure = Some(error);
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn join(&mut self, connective: Connective, mut other: Self) {
        if !other.owners.is_empty() {
            if let Err(error) = self.owners.absorb(mem::take(&mut other.owners)) {
                // The other's operands are gone, so its steps may not be copied.
                self.failure = Some(error);
                return;
            }
        }
        if let [only] = *other.steps {
            self.failure = self.failure.or(other.failure);
            // If it outlived a push, which may unwind, it would have to be made in memory and read back.
            let Self { steps, owners, .. } = other;
            drop((steps, owners));
            self.push(only);
            return self.push(Step::Pair { connective, swapped: false, second_len: 1 });
        }
        self.join_longer(connective, &mut other);
    }

    #[cfg_attr(for_speed, inline)]
    fn join_longer(&mut self, connective: Connective, other: &mut Self) {
        let swapped = other.steps.len() > self.steps.len();
        let (first, second) = if swapped { (&mut *other, &*self) } else { (&mut *self, &*other) };
        first.failure = first.failure.or(second.failure);
        first.extend(&second.steps);
        first.push(Step::Pair { connective, swapped, second_len: second.steps.len() });
        if swapped {
            (self.steps, self.failure) =
                (mem::replace(&mut other.steps, ShortList::of(Step::Nothing)), other.failure);
        }
    }

    /// All the parts joined, or `empty` if there are none.
    #[inline]
    pub fn fold(
        connective: Connective,
        empty: Step<'a>,
        mut parts: impl Iterator<Item = Self>,
    ) -> Self {
        let mut all = parts.next().unwrap_or(Self::of(empty));
        if let Err(error) = all.steps.reserve(parts.size_hint().0.saturating_mul(2)) {
            all.failure = Some(error);
        }
        for part in parts {
            all.join(connective, part);
        }
        all
    }

    #[cfg_attr(for_speed, inline)]
    pub fn at_least(k: usize, everything: Step<'a>, parts: impl Iterator<Item = Self>) -> Self {
        match k {
            0 => Self::of(everything),
            1 => Self::fold(Connective::Operator(Operator::Or), Step::Nothing, parts),
            _ => {
                let mut votes = Self::fold(Connective::Votes, Step::Nothing, parts);
                votes.push(Step::AtLeast(k));
                votes
            }
        }
    }
}

/// The steps of an expression that is whole.
#[derive(Clone, Copy)]
pub struct Steps<'s, 'a>(&'s [Step<'a>]);

impl<'s, 'a> Steps<'s, 'a> {
    pub fn all(self) -> &'s [Step<'a>] {
        self.0
    }

    #[inline(always)]
    pub fn root(self) -> usize {
        self.0.len() - 1
    }

    #[inline(always)]
    pub fn step(self, index: usize) -> &'s Step<'a> {
        &self.0[index]
    }

    /// The operand that ends with the `Matching` at `index`.
    #[inline]
    pub fn column(self, index: usize) -> Column<'a> {
        match self.0[index - 2..=index] {
            [Step::Window(window), Step::Numbers(bytes), Step::Matching(of, first_row)] => {
                Column { of, first_row, bytes, window }
            }
            _ => unreachable!(),
        }
    }

    /// Calls `visit` with each operand of the chain of `connective` that ends at step `index`.
    pub fn operands(self, mut index: usize, connective: Connective, visit: &mut impl FnMut(usize)) {
        loop {
            match *self.step(index) {
                Step::Pair { connective: found, second_len, .. } if found == connective => {
                    if second_len == 1 {
                        visit(index - 1)
                    } else {
                        self.operands(index - 1, connective, visit)
                    }
                    index -= 1 + second_len;
                }
                _ => return visit(index),
            }
        }
    }

    /// The same for a chain of `And` and `AndNot`. `visit` also hears whether an operand is excluded.
    pub fn conditions(self, mut index: usize, visit: &mut impl FnMut(usize, bool)) {
        loop {
            match *self.step(index) {
                Step::Pair {
                    connective: Connective::Operator(Operator::And), second_len, ..
                } => {
                    if second_len == 1 {
                        visit(index - 1, false)
                    } else {
                        self.conditions(index - 1, visit)
                    }
                    index -= 1 + second_len;
                }
                Step::Pair {
                    connective: Connective::Operator(Operator::AndNot),
                    swapped,
                    second_len,
                } => {
                    let (first, second) = (index - 1 - second_len, index - 1);
                    let (kept, excluded) = if swapped { (second, first) } else { (first, second) };
                    visit(excluded, true);
                    index = kept;
                }
                _ => return visit(index, false),
            }
        }
    }

    pub fn contains(self, value: u64) -> bool {
        let (mut votes, mut depth) = ([0usize; usize::BITS as usize], 0);
        for index in 0..self.0.len() {
            let (operands, result) = match *self.step(index) {
                Step::Nothing => (0, 0),
                Step::Set(set) => (0, set.contains(value).into()),
                Step::Range { first, last } => (0, (first..=last).contains(&value).into()),
                Step::Window(_) | Step::Numbers(_) => continue,
                Step::Matching(of, _) => (0, (of.contains)(&self.column(index), value).into()),
                Step::AtLeast(k) => (1, (votes[depth - 1] >= k).into()),
                Step::Pair { connective, swapped, .. } => {
                    let (left, right) = (
                        votes[depth - 2 + usize::from(swapped)],
                        votes[depth - 1 - usize::from(swapped)],
                    );
                    match connective {
                        Connective::Operator(operator) => (2, operator.on_bits(left, right)),
                        Connective::Votes => (2, left + right),
                    }
                }
            };
            depth = depth + 1 - operands;
            votes[depth - 1] = result;
        }
        votes[0] > 0
    }
}

/// Something that `Debug` has yet to write.
#[derive(Clone, Copy)]
enum Piece {
    Step(usize),
    Text(&'static str),
}

impl Debug for Expression<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Piece::Text;
        let Ok(steps) = self.steps() else { return f.write_str("out of memory") };
        // The next piece is the last.
        let mut pending = List::collect([Piece::Step(steps.root())]).map_err(|_| fmt::Error)?;
        while let Some(piece) = pending.pop() {
            let index = match piece {
                Piece::Step(index) => index,
                Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
            };
            let more: &[_] = match *steps.step(index) {
                Step::Nothing => &[Text("nothing")],
                Step::Set(_) => &[Text("set")],
                Step::Window(_) | Step::Numbers(_) | Step::Matching(..) => &[Text("matching")],
                Step::Range { first, last } => write!(f, "{first}..={last}").map(|()| &[])?,
                Step::AtLeast(k) => {
                    &write!(f, "at_least({k}, ").map(|()| [Text(")"), Piece::Step(index - 1)])?
                }
                Step::Pair { connective, swapped, second_len } => {
                    let [first, second] = [index - 1 - second_len, index - 1].map(Piece::Step);
                    let (left, right) = if swapped { (second, first) } else { (first, second) };
                    match connective {
                        Connective::Votes => &[right, Text(", "), left],
                        Connective::Operator(operator) => {
                            let sign = [" & ", " | ", " ^ ", " - "][operator as usize];
                            &[Text(")"), right, Text(sign), left, Text("(")]
                        }
                    }
                }
            };
            pending.extend(more.iter().copied()).map_err(|_| fmt::Error)?;
        }
        Ok(())
    }
}
