//! Splitting an operation into one case for each combination of signs.

use super::Span;
use super::magnitudes::{meet, modulo, power, product, quotient};
use crate::Operation::{self, *};
use crate::domain::{Domain, Narrowed};

const NOTHING: Span = (i64::MAX, 0);

/// The magnitudes of a domain's negative values, of its zero, and of its positive values.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parts([Span; 3]);

impl Parts {
    pub fn of(domain: &Domain) -> Self {
        Self([
            domain.previous_from(-1).map_or(NOTHING, |last| (-last, -domain.min())),
            if domain.contains(0) { (0, 0) } else { NOTHING },
            domain.next_from(1).map_or(NOTHING, |first| (first, domain.max())),
        ])
    }

    /// Each sign that occurs, with its magnitudes.
    fn cases(&self) -> impl Iterator<Item = (i64, Span)> {
        (-1..).zip(self.0).filter(|&(_, span)| span != NOTHING)
    }

    fn include(&mut self, sign: i64, (low, high): Span) {
        let part = &mut self.0[(sign + 1) as usize];
        *part = (part.0.min(low), part.1.max(high));
    }

    pub fn select_from(&self, domain: &Domain) -> Narrowed {
        let ranges = || self.cases().map(|(sign, span)| signed(sign, span));
        let joined = ranges().try_fold(NOTHING, |all, next| match all {
            NOTHING => Some(next),
            _ => (all.1 + 1 == next.0).then_some((all.0, next.1)),
        });
        match joined {
            Some((low, high)) => domain.within(low, high),
            None => domain.keeping_ranges(ranges()),
        }
    }
}

fn signed(sign: i64, (low, high): Span) -> Span {
    if sign < 0 { (-high, -low) } else { (low, high) }
}

fn shifted((low, high): Span, by: i64) -> Span {
    (low + by, high + by)
}

pub(super) struct Rule {
    pub operation: Operation,
    /// For each of [`PAIRS`], whether one variable stands in both places.
    pub same: [bool; 3],
}

const PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];

impl Rule {
    /// The signs that turn `[x, y, result]` into one case with `x ≥ 0` and `y > 0`, if any do.
    #[inline(always)]
    pub fn plain_signs(&self, x: Span, y: Span) -> Option<[i64; 3]> {
        if x.0 < 0 && x.1 > 0 || y.0 <= 0 && y.1 >= 0 || self.same != [false; 3] {
            return None;
        }
        let (x_sign, y_sign) = (if x.0 < 0 { -1 } else { 1 }, y.0.signum());
        let z_sign = match self.operation {
            Product | TruncatedQuotient => x_sign * y_sign,
            TruncatedRemainder => x_sign,
            FlooredQuotient if x_sign == y_sign => 1,
            FlooredRemainder if x_sign == y_sign => y_sign,
            Power | TruncatedPower if y_sign > 0 && (x_sign > 0 || y == (2, 2)) => 1,
            _ => return None,
        };
        Some([x_sign, y_sign, z_sign])
    }

    /// Narrows `[x, y, result]`, given their [`plain_signs`](Self::plain_signs).
    pub fn on_bounds(&self, signs: [i64; 3], bounds: [Span; 3]) -> Option<[Span; 3]> {
        let flipped =
            |[x, y, z]: [Span; 3]| [signed(signs[0], x), signed(signs[1], y), signed(signs[2], z)];
        let rule = match self.operation {
            Product => product,
            TruncatedQuotient | FlooredQuotient => quotient,
            TruncatedRemainder | FlooredRemainder => modulo,
            Power | TruncatedPower => power,
        };
        rule(flipped(bounds)).map(flipped)
    }

    /// Whether `x` and `y` are narrowed from the final bounds of the result.
    pub fn narrows_result_first(&self) -> bool {
        !matches!(self.operation, TruncatedRemainder | FlooredRemainder)
    }

    /// Narrows `[x, y, result]` to what is left in any case.
    pub fn on_parts(&self, [x, y, z]: &[Parts; 3]) -> Option<[Parts; 3]> {
        let mut left = None;
        for x in x.cases() {
            for y in y.cases() {
                for z in z.cases() {
                    let signs = [x.0, y.0, z.0];
                    let spans = self.on_case(signs, [x.1, y.1, z.1]);
                    if let Some(spans) = spans.and_then(|spans| self.unify(signs, spans)) {
                        let left = left.get_or_insert([Parts([NOTHING; 3]); 3]);
                        (0..3).for_each(|place| left[place].include(signs[place], spans[place]));
                    }
                }
            }
        }
        left
    }

    /// Makes the places of one variable agree.
    fn unify(&self, signs: [i64; 3], mut spans: [Span; 3]) -> Option<[Span; 3]> {
        for ((a, b), _) in PAIRS.into_iter().zip(self.same).filter(|pair| pair.1) {
            spans[a] = meet(spans[a], spans[b].0, spans[b].1).filter(|_| signs[a] == signs[b])?;
            spans[b] = spans[a];
            if self.operation == Product && b == 2 && signs[a] != 0 {
                spans[1 - a] = meet(spans[1 - a], 1, 1)?;
            }
        }
        Some(spans)
    }

    /// Narrows the magnitudes of `[x, y, result]`, given their signs.
    #[inline]
    fn on_case(&self, signs: [i64; 3], spans @ [x, y, z]: [Span; 3]) -> Option<[Span; 3]> {
        let [x_sign, y_sign, z_sign] = signs;
        let sign = x_sign * y_sign;
        match self.operation {
            Product if z_sign == sign => product(spans),
            Power | TruncatedPower => self.power_case(signs, spans),
            _ if y_sign == 0 => None,
            // Rounding away from zero: ⌈x / y⌉ = ⌊(x − 1) / y⌋ + 1.
            FlooredQuotient if sign < 0 => {
                let lowered = (z_sign < 0).then(|| [shifted(x, -1), y, shifted(z, -1)])?;
                quotient(lowered).map(|[x, y, z]| [shifted(x, 1), y, shifted(z, 1)])
            }
            TruncatedQuotient | FlooredQuotient if z_sign == 0 || z_sign == sign => quotient(spans),
            TruncatedRemainder if z_sign == 0 || z_sign == x_sign => modulo(spans),
            FlooredRemainder if z_sign == 0 || z_sign == y_sign => {
                modulo([signed(sign, x), y, z]).map(|[x, y, z]| [signed(sign, x), y, z])
            }
            _ => None,
        }
    }

    fn power_case(&self, signs: [i64; 3], [x, y, z]: [Span; 3]) -> Option<[Span; 3]> {
        let y = match signs {
            [_, 0, 1] => return Some([x, y, meet(z, 1, 1)?]),
            [0, 1, 0] => return Some([x, y, z]),
            [_, -1, 0] if self.operation == TruncatedPower => {
                return Some([meet(x, 2, x.1)?, y, z]);
            }
            [0, _, _] | [_, 0, _] | [_, _, 0] | [1, _, -1] => return None,
            // The sign of the result tells the parity of the exponent.
            [-1, _, z_sign] => {
                let odd = i64::from(z_sign < 0);
                meet(y, y.0 + ((y.0 ^ odd) & 1), y.1 - ((y.1 ^ odd) & 1))?
            }
            _ => y,
        };
        if signs[1] < 0 { Some([meet(x, 1, 1)?, y, meet(z, 1, 1)?]) } else { power([x, y, z]) }
    }
}
