//! An expression as a function of its letters, evaluated exactly or roughly.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Expression, Sign};

/// The least and the greatest digit of a letter.
pub(super) type Digits = (i64, i64);

/// Residues keep this many low columns, so that the product of two fits 64 bits.
pub(super) const RESIDUE_COLUMNS: u32 = 9;
const MODULUS: i64 = 10_i64.pow(RESIDUE_COLUMNS);

/// `BigInt` for exact bounds, `f64` for quick ones.
pub(super) trait Number: Signed + PartialOrd + Clone {
    fn times(&self, digit: i64) -> Self;
}

impl Number for f64 {
    fn times(&self, digit: i64) -> Self {
        self * digit as f64
    }
}

impl Number for BigInt {
    fn times(&self, digit: i64) -> Self {
        self * digit
    }
}

/// `constant + Σ weight × letter + Σ scale × product`. All words of a sum share one weight for each
/// letter, so that what cancels is gone.
#[derive(Clone, Debug)]
pub(super) struct Polynomial<T> {
    constant: T,
    weights: Vec<(usize, T)>,
    products: Vec<(T, Vec<Polynomial<T>>)>,
}

impl Polynomial<BigInt> {
    pub fn new(expression: &Expression, letters: &[char]) -> Self {
        let mut weights = vec![BigInt::ZERO; letters.len()];
        let (mut constant, mut products) = (BigInt::ZERO, Vec::new());
        for (sign, term) in expression.terms(Sign::Plus) {
            let mut scale = BigInt::from(if sign == Sign::Plus { 1 } else { -1 });
            let linear = match term {
                Expression::Product(factors) => {
                    let factors = factors.iter().map(|factor| Self::new(factor, letters));
                    let (numbers, mut rest): (Vec<_>, Vec<_>) =
                        factors.partition(Self::is_constant);
                    let number: BigInt = numbers.iter().map(|number| &number.constant).product();
                    if number.is_zero() {
                        continue;
                    }
                    scale *= number;
                    if rest.len() > 1 || rest.iter().any(|factor| !factor.products.is_empty()) {
                        products.push((scale, rest));
                        continue;
                    }
                    rest.pop().unwrap_or_else(|| Self::number(1.into()))
                }
                _ => Self::numeral(term.numeral().unwrap_or_default(), letters),
            };
            constant += linear.constant * &scale;
            for (letter, weight) in linear.weights {
                weights[letter] += weight * &scale;
            }
        }
        let weights = weights.into_iter().enumerate().filter(|(_, w)| !w.is_zero()).collect();
        Self { constant, weights, products }
    }

    fn number(constant: BigInt) -> Self {
        Self { constant, weights: Vec::new(), products: Vec::new() }
    }

    fn numeral(text: &str, letters: &[char]) -> Self {
        if let Ok(number) = text.parse() {
            return Self::number(number);
        }
        let weight = |&letter: &char| {
            let places: Vec<u8> = text.chars().map(|c| u8::from(c == letter)).collect();
            BigInt::from_radix_be(num_bigint::Sign::Plus, &places, 10).unwrap_or_default()
        };
        let weights = letters.iter().map(weight).enumerate().collect();
        Self { constant: BigInt::ZERO, weights, products: Vec::new() }
    }

    fn is_constant(&self) -> bool {
        self.weights.is_empty() && self.products.is_empty()
    }

    /// The function divided by a bound on the size of all its terms together, and that bound.
    /// Its values lie within ±1, however long the words are.
    pub fn scaled(&self) -> (Polynomial<f64>, BigInt) {
        let products = self.products.iter().map(|(scale, factors)| {
            let (factors, bounds): (Vec<_>, Vec<_>) = factors.iter().map(Self::scaled).unzip();
            (bounds.into_iter().product::<BigInt>() * scale, factors)
        });
        let products: Vec<_> = products.collect();
        let bound = self.constant.abs()
            + self.weights.iter().map(|(_, weight)| weight.abs() * 9).sum::<BigInt>()
            + products.iter().map(|(scale, _)| scale.abs()).sum::<BigInt>();
        let excess = bound.bits().saturating_sub(512);
        let float = |number: &BigInt| (number >> excess).to_f64().unwrap_or_default();
        let divisor = float(&bound).max(1.0);
        let polynomial = Polynomial {
            constant: float(&self.constant) / divisor,
            weights: self.weights.iter().map(|(x, weight)| (*x, float(weight) / divisor)).collect(),
            products: products
                .into_iter()
                .map(|(s, factors)| (float(&s) / divisor, factors))
                .collect(),
        };
        (polynomial, bound)
    }

    /// The function in its low columns only.
    pub fn residues(&self) -> Polynomial<i64> {
        let low = |number: &BigInt| (number % MODULUS).to_i64().unwrap_or_default();
        let products = self
            .products
            .iter()
            .map(|(scale, factors)| (low(scale), factors.iter().map(Self::residues).collect()));
        Polynomial {
            constant: low(&self.constant),
            weights: self.weights.iter().map(|(x, weight)| (*x, low(weight))).collect(),
            products: products.collect(),
        }
    }

    pub fn is_linear(&self) -> bool {
        self.products.is_empty()
    }

    /// The lowest decimal column that `letter` can affect, unless it affects none.
    pub fn lowest_column(&self, letter: usize) -> Option<u32> {
        let zeros = |weight: &BigInt| {
            weight.to_radix_le(10).1.iter().take_while(|&&digit| digit == 0).count() as u32
        };
        let own = self.weights.iter().filter(|(x, _)| *x == letter).map(|(_, w)| zeros(w));
        let factors = self.products.iter().flat_map(|(_, factors)| factors);
        own.chain(factors.filter_map(|factor| factor.lowest_column(letter))).min()
    }
}

impl Polynomial<i64> {
    /// The low columns of the value when each letter has its least digit.
    pub fn residue(&self, digits: &[Digits]) -> i64 {
        let linear: i64 = self.weights.iter().map(|(x, weight)| weight * digits[*x].0).sum();
        let products = self.products.iter().map(|(scale, factors)| {
            factors
                .iter()
                .fold(*scale, |product, factor| product * factor.residue(digits) % MODULUS)
        });
        (self.constant + linear + products.sum::<i64>()) % MODULUS
    }
}

impl<T: Number> Polynomial<T> {
    /// Bounds on the value. They meet when each letter has one digit.
    pub fn bounds(&self, digits: &[Digits]) -> (T, T) {
        let (mut low, mut spread) = (self.constant.clone(), T::zero());
        for (letter, weight) in &self.weights {
            let (least, most) = digits[*letter];
            low = low + weight.times(if weight.is_negative() { most } else { least });
            if least < most {
                spread = spread + weight.times(most - least).abs();
            }
        }
        let mut high = low.clone() + spread;
        for (scale, factors) in &self.products {
            let bounds = factors.iter().map(|factor| factor.bounds(digits));
            let (least, most) = bounds.fold((scale.clone(), scale.clone()), multiply);
            (low, high) = (low + least, high + most);
        }
        (low, high)
    }
}

fn multiply<T: Number>((a, b): (T, T), (c, d): (T, T)) -> (T, T) {
    if !a.is_negative() && !c.is_negative() {
        return (a * c, b * d);
    }
    let ordered = |x: T, y: T| if x <= y { (x, y) } else { (y, x) };
    let (low_a, high_a) = ordered(a.clone() * c.clone(), a * d.clone());
    let (low_b, high_b) = ordered(b.clone() * c, b * d);
    (ordered(low_a, low_b).0, ordered(high_a, high_b).1)
}
