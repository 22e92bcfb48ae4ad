//! Making a smaller domain from a larger one. The small cases are inline, the wide ones are not.

use smallvec::SmallVec;

use super::holes::{Holes, suits_bits};
use super::{Domain, low_bits, rebased};

/// The result of removing values.
#[derive(Debug)]
pub(crate) enum Narrowed {
    Same,
    Empty,
    To(Domain),
}

type Words = SmallVec<[u64; 32]>;
type Ranges = SmallVec<[(i64, i64); 8]>;

impl Domain {
    /// For a small domain: keeps the values `min + i` for the set bits `i` of `mask`.
    #[inline(always)]
    pub(crate) fn masked(&self, mask: u64) -> Narrowed {
        match self.bits & mask {
            word if word == self.bits => Narrowed::Same,
            0 => Narrowed::Empty,
            word => Narrowed::To(Self::small(self.min, word)),
        }
    }

    fn replaced_by(&self, subset: Option<Self>) -> Narrowed {
        match subset {
            None => Narrowed::Empty,
            Some(subset) if subset.size() == self.size() => Narrowed::Same,
            Some(subset) => Narrowed::To(subset),
        }
    }

    #[inline(always)]
    pub(crate) fn within(&self, low: i64, high: i64) -> Narrowed {
        let (low, high) = (low.max(self.min), high.min(self.max));
        if (low, high) == (self.min, self.max) {
            Narrowed::Same
        } else if low > high {
            Narrowed::Empty
        } else if self.is_small() {
            match self.bits >> (low - self.min) & low_bits(high - low + 1) {
                0 => Narrowed::Empty,
                word => Narrowed::To(Self::small(low, word)),
            }
        } else if self.holes.is_none() {
            Narrowed::To(Self::interval(low, high))
        } else {
            self.holey_within(low, high).map_or(Narrowed::Empty, Narrowed::To).unpacked()
        }
    }

    #[inline(never)]
    fn holey_within(&self, low: i64, high: i64) -> Option<Self> {
        let holes = self.holes.as_ref()?;
        let (min, max) = (self.next_from(low)?, self.previous_from(high)?);
        if min > max {
            return None;
        }
        if max - min < 64 {
            return Some(Self::small(min, holes.window(min) & low_bits(max - min + 1)));
        }
        let lost = holes.count(self.min, min) + holes.count(max + 1, self.max + 1);
        Some(Self::wide(min, max, self.bits - lost, || holes.clone()))
    }

    #[inline(always)]
    pub(crate) fn only(&self, value: i64) -> Narrowed {
        if !self.contains(value) {
            Narrowed::Empty
        } else if self.is_fixed() {
            Narrowed::Same
        } else {
            Narrowed::To(Self { min: value, max: value, bits: 1, holes: None })
        }
    }

    #[inline(always)]
    pub(crate) fn without(&self, value: i64) -> Narrowed {
        self.without_all([value].into_iter())
    }

    /// Removes a few values, in any order, with one copy.
    #[inline(always)]
    pub(crate) fn without_all(&self, values: impl Iterator<Item = i64>) -> Narrowed {
        if self.is_small() {
            let bit = |value: i64| {
                let position = value.wrapping_sub(self.min) as u64;
                u64::from(position < 64).wrapping_shl(position as u32)
            };
            return self.masked(!values.fold(0, |mask, value| mask | bit(value)));
        }
        let mut present: SmallVec<[i64; 8]> = values.filter(|&v| self.contains(v)).collect();
        if present.is_empty() { Narrowed::Same } else { self.wide_without(&mut present).unpacked() }
    }

    #[inline(never)]
    fn wide_without(&self, values: &mut [i64]) -> Narrowed {
        match *values {
            [value] if value == self.min => return self.within(value + 1, self.max),
            [value] if value == self.max => return self.within(self.min, value - 1),
            _ => {}
        }
        if !self.is_dense() {
            values.sort_unstable();
            let starts = std::iter::once(i64::MIN).chain(values.iter().map(|value| value + 1));
            let ends = values.iter().map(|value| value - 1).chain([i64::MAX]);
            return self.keeping_ranges(starts.zip(ends));
        }
        let mut words = self.words();
        for &mut value in values {
            let position = (value - self.min) as usize;
            words[position / 64] &= !(1 << (position % 64));
        }
        Self::from_words(self.min, &words).map_or(Narrowed::Empty, Narrowed::To)
    }

    /// Removes the values from `low` to `high`.
    pub(crate) fn outside(&self, low: i64, high: i64) -> Narrowed {
        match self.next_from(low) {
            Some(first) if first <= high => {
                let (below, above) = (first - 1, high.min(self.max) + 1);
                self.keeping_ranges([(i64::MIN, below), (above, i64::MAX)].into_iter())
            }
            _ => Narrowed::Same,
        }
    }

    /// Keeps the values in these ascending, disjoint ranges.
    pub(crate) fn keeping_ranges(&self, ranges: impl Iterator<Item = (i64, i64)>) -> Narrowed {
        let kept: Ranges = crate::int_set::overlaps(self.ranges(), ranges).collect();
        self.replaced_by(Self::from_ranges(&kept))
    }

    /// Keeps the values `base + i` for the set bits `i` of a bit set.
    #[inline]
    pub(crate) fn keeping_words(&self, base: i64, words: &[u64]) -> Narrowed {
        if let ([word], true) = (words, self.is_small()) {
            return self.masked(rebased(*word, base, self.min));
        }
        let bases = (base..).step_by(64);
        let kept: Words = words.iter().zip(bases).map(|(w, base)| w & self.window(base)).collect();
        self.replaced_by_words(base, &kept).unpacked()
    }

    /// Counts first, so that an unchanged domain costs no allocation.
    fn replaced_by_words(&self, base: i64, subset: &[u64]) -> Narrowed {
        if subset.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() == self.size() {
            return Narrowed::Same;
        }
        Self::from_words(base, subset).map_or(Narrowed::Empty, Narrowed::To)
    }

    /// Keeps the values that `keep` accepts, asking in ascending order.
    #[inline]
    pub(crate) fn keeping(&self, mut keep: impl FnMut(i64) -> bool) -> Narrowed {
        let mut filter = |base: i64, word: u64| {
            super::ones(word).fold(0, |mask, bit| mask | u64::from(keep(base + bit as i64)) << bit)
        };
        if self.is_small() {
            return self.masked(filter(self.min, self.bits));
        }
        if self.is_dense() {
            let mut words = self.words();
            for (word, base) in words.iter_mut().zip((self.min..).step_by(64)) {
                *word = filter(base, *word);
            }
            return self.replaced_by_words(self.min, &words);
        }
        let kept: crate::IntSet = self.iter().filter(|&value| filter(value, 1) == 1).collect();
        self.replaced_by(Self::from_ranges(kept.ranges()))
    }

    /// Keeps the values that equal one of `other` plus `offset`.
    #[inline]
    pub(crate) fn meeting(&self, other: &Self, offset: i64) -> Narrowed {
        if self.is_small() {
            self.masked(other.window(self.min.saturating_sub(offset)))
        } else if other.holes.is_none() && !other.is_small() {
            self.within(other.min.saturating_add(offset), other.max.saturating_add(offset))
        } else {
            self.wide_meeting(other, offset).unpacked()
        }
    }

    #[inline(never)]
    fn wide_meeting(&self, other: &Self, offset: i64) -> Narrowed {
        let (low, high) = (other.min.saturating_add(offset), other.max.saturating_add(offset));
        if low > self.max || high < self.min || other.size() > (other.max - other.min) as u64 {
            return self.within(low, high);
        }
        if !self.is_dense() && !other.is_dense() {
            let kept: Ranges = self.common_ranges(other, offset).collect();
            return self.replaced_by(Self::from_ranges(&kept));
        }
        let (low, high) = (low.max(self.min), high.min(self.max));
        let common = |base: i64| self.window(base) & other.window(base - offset);
        self.replaced_by_words(low, &(low..=high).step_by(64).map(common).collect::<Words>())
    }

    /// Whether a bit for each value between the bounds is affordable.
    fn is_dense(&self) -> bool {
        suits_bits(self.min, self.max, 0)
            || matches!(self.holes.as_deref(), Some(Holes::Bits { .. }))
    }

    fn words(&self) -> Words {
        let count = (self.max - self.min) as usize / 64 + 1;
        let mut words = Words::from_elem(u64::MAX, count);
        if let Some(holes) = &self.holes {
            for (word, base) in words.iter_mut().zip((self.min..).step_by(64)) {
                *word = holes.window(base);
            }
        }
        words[count - 1] &= low_bits((self.max - self.min) % 64 + 1);
        words
    }
}

impl Narrowed {
    /// The same value, field by field. A call returns its result in memory; without this, the inline
    /// cases beside it would go through that memory too, and stall on reading it back.
    #[inline(always)]
    fn unpacked(self) -> Self {
        match self {
            Self::Same => Self::Same,
            Self::Empty => Self::Empty,
            Self::To(Domain { min, max, bits, holes }) => {
                Self::To(Domain { min, max, bits, holes })
            }
        }
    }

    /// The domain that results from narrowing `original`, unless it is empty.
    #[inline(always)]
    pub fn or_same<'a>(&'a self, original: &'a Domain) -> Option<&'a Domain> {
        match self {
            Self::Same => Some(original),
            Self::Empty => None,
            Self::To(domain) => Some(domain),
        }
    }
}
