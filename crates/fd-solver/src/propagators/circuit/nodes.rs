//! A set of nodes, in a fixed number of words.

use std::ops::{BitAnd, BitOr, Sub};

use crate::propagators::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Nodes<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Nodes<WORDS> {
    pub const NONE: Self = Self([0; WORDS]);

    /// The nodes that a domain names, when they are numbered from `first`.
    #[inline(always)]
    pub fn of(domain: &Domain, first: i64) -> Self {
        Self(std::array::from_fn(|word| domain.window(first + 64 * word as i64)))
    }

    #[inline(always)]
    pub fn only(node: usize) -> Self {
        let mut nodes = Self::NONE;
        nodes.insert(node);
        nodes
    }

    #[inline(always)]
    pub fn insert(&mut self, node: usize) {
        self.0[node / 64 % WORDS] |= 1 << (node % 64);
    }

    #[inline(always)]
    pub fn contains(&self, node: usize) -> bool {
        self.0[node / 64 % WORDS] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bits = self.0[word];
            self.0[word] &= bits - 1;
            Some(64 * word + bits.trailing_zeros() as usize)
        })
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }
}

impl<const WORDS: usize> BitAnd for Nodes<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
}

impl<const WORDS: usize> BitOr for Nodes<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }
}

impl<const WORDS: usize> Sub for Nodes<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }
}
