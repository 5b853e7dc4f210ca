//! The formula of a Padé pair, in integers.

use crate::linear::lu::MAX_BLOCK;

/// The most derivatives at the new point.
pub(super) const MAX_DEGREE: usize = MAX_BLOCK;

/// The formula whose stability function is the `[l/m]` Padé approximant of the exponential.
///
/// With `new` and `old` the Taylor coefficients `h^i x^(i) / i!` at the ends of a step, and `p = l + m`,
///
/// ```text
/// sum over i <= m of (-1)^i C(p - i, l) new[i] = sum over i <= l of C(p - i, m) old[i].
/// ```
///
/// It says that one polynomial of degree `p` has all those coefficients. The weights are exact in `f64`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) l: usize,
    pub(super) m: usize,
    /// The weights, with the sign that makes `new[m]` one.
    pub(super) new: [f64; MAX_DEGREE + 1],
    pub(super) old: [f64; MAX_DEGREE + 1],
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |product, i| product * (n - i) / (i + 1)) as f64
}

impl Pair {
    pub(super) fn new(l: usize, m: usize) -> Self {
        let sign = |power: usize| if power.is_multiple_of(2) { 1.0 } else { -1.0 };
        let new = std::array::from_fn(|i| if i <= m { sign(m - i) * binomial(l + m - i, l) } else { 0.0 });
        let old = std::array::from_fn(|i| if i <= l { sign(m) * binomial(l + m - i, m) } else { 0.0 });
        Self { l, m, new, old }
    }

    #[inline(always)]
    pub(super) fn order(&self) -> usize {
        self.l + self.m
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factorial(n: usize) -> f64 {
        (1..=n).product::<usize>() as f64
    }

    /// The weights of `h^i x^(i)`, with the first at one.
    fn published(weights: &[f64]) -> Vec<f64> {
        weights.iter().enumerate().map(|(i, weight)| weight / (weights[0] * factorial(i))).collect()
    }

    #[test]
    fn weights_are_those_of_the_thesis() {
        let check = |l, m, a: &[f64], b: &[f64]| {
            let pair = Pair::new(l, m);
            assert_eq!(published(&pair.new[..=m]), a);
            assert_eq!(published(&pair.old[..=l]), b);
        };
        check(1, 1, &[1.0, -0.5], &[1.0, 0.5]);
        check(1, 2, &[1.0, -2.0 / 3.0, 1.0 / 6.0], &[1.0, 1.0 / 3.0]);
        check(2, 2, &[1.0, -0.5, 1.0 / 12.0], &[1.0, 0.5, 1.0 / 12.0]);
        check(2, 3, &[1.0, -0.6, 0.15, -1.0 / 60.0], &[1.0, 0.4, 0.05]);
        check(3, 3, &[1.0, -0.5, 0.1, -1.0 / 120.0], &[1.0, 0.5, 0.1, 1.0 / 120.0]);
    }

    /// On `t^(p+1)` the residual is `(p+1)!` times the error constant `(-1)^m l! m! / (p! (p+1)!)`.
    #[test]
    fn every_pair_has_its_order_and_error_constant() {
        for m in 1..=MAX_DEGREE {
            for l in 0..=m {
                let (pair, p) = (Pair::new(l, m), l + m);
                for power in 0..=p + 1 {
                    let new: f64 = (0..=m.min(power)).map(|i| pair.new[i] * binomial(power, i)).sum();
                    let old = if power <= l { pair.old[power] } else { 0.0 };
                    assert_eq!(new - old, if power <= p { 0.0 } else { 1.0 }, "[{l}/{m}] on t^{power}");
                }
                assert_eq!(pair.new[0].abs(), factorial(p) / (factorial(l) * factorial(m)));
            }
        }
    }
}
