//! What the iterators of both widths have, each passed on to uproar.

macro_rules! iterator {
    ($name:ty, $value:ty) => {
        impl Iterator for $name {
            type Item = $value;

            #[inline(always)]
            fn next(&mut self) -> Option<$value> {
                self.0.next()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            #[inline]
            fn count(self) -> usize {
                self.0.count()
            }

            #[inline]
            fn last(self) -> Option<$value> {
                self.0.last()
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$value> {
                self.0.nth(n)
            }

            #[inline]
            fn fold<A, F: FnMut(A, $value) -> A>(self, init: A, f: F) -> A {
                self.0.fold(init, f)
            }
        }

        impl DoubleEndedIterator for $name {
            #[inline(always)]
            fn next_back(&mut self) -> Option<$value> {
                self.0.next_back()
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$value> {
                self.0.nth_back(n)
            }

            #[inline]
            fn rfold<A, F: FnMut(A, $value) -> A>(self, init: A, f: F) -> A {
                self.0.rfold(init, f)
            }
        }

        #[cfg(target_pointer_width = "64")]
        impl ExactSizeIterator for $name {}

        impl core::iter::FusedIterator for $name {}

        impl $name {
            passed_on! {
                advance_to(self: &mut Self, n: $value);
                advance_back_to(self: &mut Self, n: $value);
            }
        }
    };
}
