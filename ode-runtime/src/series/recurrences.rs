//! The Taylor recurrences of the nonlinear operations.
//!
//! Each method takes coefficient `k` of its arguments and returns coefficient `k` of its result `c`. In the
//! formulas, `Σ x y` is the sum over `0 < j < k` of `x[j] y[k - j]`, and `a'` has coefficients `j a[j]`.
#![allow(missing_docs, reason = "the elementary functions mean what they do on f64")]

use super::{Pass, Stage};
use crate::number::Coefficient;

impl<T: Coefficient, S: Stage> Pass<'_, T, S> {
    /// `c[k] = Σ a b + a[0] b[k] + a[k] b[0]`.
    #[inline(always)]
    pub fn mul(&mut self, a: &T, b: &T) -> T {
        let p = self.column();
        self.file(p, a, b);
        if !S::HIGHER {
            return a.mul(b);
        }
        b.mul_add(&self.first_left[p], &a.mul_add(&self.first_right[p], &self.sums[p]))
    }

    /// `c[k] = Σ a a + 2 a[0] a[k]`.
    #[inline(always)]
    pub fn sqr(&mut self, a: &T) -> T {
        let p = self.column();
        if S::HIGHER {
            self.file(p, a, a);
            return a.mul_add(&self.first_right[p], &self.sums[p]);
        }
        if S::RECORDS {
            self.file(p, a, &a.scale(2.0));
        }
        a.sqr()
    }

    /// `c[k] b[0] = a[k] - Σ c b - c[0] b[k]`.
    #[inline(always)]
    pub fn div(&mut self, a: &T, b: &T) -> T {
        let p = self.column();
        if !S::HIGHER {
            let c = a.div(b);
            if S::RECORDS {
                self.file(p, &c.neg(), &b.recip());
            }
            return c;
        }
        let c = b.mul_add(&self.first_left[p], &a.sub(&self.sums[p])).mul(&self.first_right[p]);
        self.file(p, &c, b);
        c
    }

    /// `2 c[0] c[k] = a[k] - Σ c c`.
    #[inline(always)]
    pub fn sqrt(&mut self, a: &T) -> T {
        let p = self.column();
        if !S::HIGHER {
            let c = a.sqrt();
            if S::RECORDS {
                self.file(p, &c, &c.recip().scale(0.5));
            }
            return c;
        }
        let c = a.sub(&self.sums[p]).mul(&self.first_right[p]);
        self.file(p, &c, &c);
        c
    }

    /// `a` to a constant power.
    #[inline(always)]
    pub fn powf(&mut self, a: &T, exponent: &T) -> T {
        self.power(
            a,
            exponent,
            #[inline(always)]
            || a.powf(exponent),
        )
    }

    /// `a` to the power `halves / 2`, for odd `halves`: a root and products cost less than a logarithm.
    #[inline(always)]
    pub fn pow_halves(&mut self, a: &T, halves: i32) -> T {
        let exponent = T::from_f64(self.context, f64::from(halves) / 2.0);
        self.power(
            a,
            &exponent,
            #[inline(always)]
            || {
                let base = if halves < 0 { a.recip() } else { a.clone() };
                let mut c = base.sqrt();
                for _ in 0..halves.unsigned_abs() / 2 {
                    c = c.mul(&base);
                }
                c
            },
        )
    }

    #[inline(always)]
    pub fn cbrt(&mut self, a: &T) -> T {
        self.power(
            a,
            &T::one_over(self.context, 3),
            #[inline(always)]
            || a.cbrt(),
        )
    }

    /// From `a c' = r a' c`: `k a[0] c[k] = r (Σ a' c + k a[k] c[0]) - Σ a c'`.
    #[inline(always)]
    fn power(&mut self, a: &T, r: &T, value: impl FnOnce() -> T) -> T {
        let (p, q) = (self.column(), self.column());
        if !S::HIGHER {
            let c = value();
            if S::RECORDS {
                let inverse = a.recip();
                self.file(p, &r.mul(&c).mul(&inverse), &inverse);
            }
            return c;
        }
        let weight = self.first_right[p].mul(&self.inverse_order);
        let past = self.sums[p].mul_add(r, &self.sums[q].neg()).mul(&weight);
        let c = a.mul_add(&self.first_left[p], &past);
        self.file(p, &self.rate(a), &c);
        self.file(q, a, &self.rate(&c));
        c
    }

    /// Coefficient `k >= 1` of `c` where `c' = g a'` and column `p` holds `a'` and `g`.
    #[inline(always)]
    fn chain(&self, p: usize, a: &T) -> T {
        a.mul_add(&self.first_right[p], &self.sums[p].mul(&self.inverse_order))
    }

    #[inline(always)]
    pub fn exp(&mut self, a: &T) -> T {
        let p = self.column();
        let c = if S::HIGHER { self.chain(p, a) } else { a.exp() };
        self.file(p, &self.rate(a), &c);
        c
    }

    #[inline(always)]
    pub fn sin_cos(&mut self, a: &T) -> (T, T) {
        let (p, q, rate) = (self.column(), self.column(), self.rate(a));
        let (sin, cos) = if S::HIGHER { (self.chain(p, a), self.chain(q, a)) } else { a.sin_cos() };
        self.file(p, &rate, &cos);
        self.file(q, &rate, &sin.neg());
        (sin, cos)
    }

    #[inline(always)]
    pub fn sinh_cosh(&mut self, a: &T) -> (T, T) {
        let (p, q, rate) = (self.column(), self.column(), self.rate(a));
        let (sinh, cosh) = if S::HIGHER { (self.chain(p, a), self.chain(q, a)) } else { a.sinh_cosh() };
        self.file(p, &rate, &cosh);
        self.file(q, &rate, &sinh);
        (sinh, cosh)
    }

    #[inline(always)]
    pub fn tan(&mut self, a: &T) -> T {
        self.tangent(a, T::tan, false)
    }

    #[inline(always)]
    pub fn tanh(&mut self, a: &T) -> T {
        self.tangent(a, T::tanh, true)
    }

    /// `c' = (1 ± c²) a'`.
    #[inline(always)]
    fn tangent(&mut self, a: &T, value: impl FnOnce(&T) -> T, minus: bool) -> T {
        let p = self.column();
        let c = if S::HIGHER { self.chain(p, a) } else { value(a) };
        if !S::PLAIN {
            let slope = self.one_plus_square(&c, minus);
            self.file(p, &self.rate(a), &slope);
        }
        c
    }

    /// `1 + a²`, or `1 - a²` if `minus`.
    #[inline(always)]
    fn one_plus_square(&mut self, a: &T, minus: bool) -> T {
        let square = self.sqr(a);
        self.offset(&if minus { square.neg() } else { square }, &T::from_f64(self.context, 1.0))
    }

    /// The function `c` with `g c' = a'`: `g[0] c[k] = a[k] - (Σ c' g) / k`.
    #[inline(always)]
    fn inverse(&mut self, a: &T, value: impl FnOnce() -> T, g: impl FnOnce(&mut Self) -> T) -> T {
        if S::PLAIN {
            return value();
        }
        let (g, p) = (g(self), self.column());
        if !S::HIGHER {
            self.file(p, a, &g.recip());
            return value();
        }
        let c = self.sums[p].mul_add(&self.inverse_order.neg(), a).mul(&self.first_right[p]);
        self.file(p, &self.rate(&c), &g);
        c
    }

    /// `√(1 + a²)`, or `√(1 - a²)` if `minus`.
    #[inline(always)]
    fn root_of_one_plus_square(&mut self, a: &T, minus: bool) -> T {
        let radicand = self.one_plus_square(a, minus);
        self.sqrt(&radicand)
    }

    #[inline(always)]
    pub fn ln(&mut self, a: &T) -> T {
        self.inverse(a, || a.ln(), |_| a.clone())
    }

    #[inline(always)]
    pub fn asin(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.asin(),
            #[inline(always)]
            |pass| pass.root_of_one_plus_square(a, true),
        )
    }

    #[inline(always)]
    pub fn acos(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.acos(),
            #[inline(always)]
            |pass| pass.root_of_one_plus_square(a, true).neg(),
        )
    }

    #[inline(always)]
    pub fn atan(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.atan(),
            #[inline(always)]
            |pass| pass.one_plus_square(a, false),
        )
    }

    #[inline(always)]
    pub fn asinh(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.asinh(),
            #[inline(always)]
            |pass| pass.root_of_one_plus_square(a, false),
        )
    }

    #[inline(always)]
    pub fn acosh(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.acosh(),
            #[inline(always)]
            |pass| {
                let radicand = pass.one_plus_square(a, true).neg();
                pass.sqrt(&radicand)
            },
        )
    }

    #[inline(always)]
    pub fn atanh(&mut self, a: &T) -> T {
        self.inverse(
            a,
            || a.atanh(),
            #[inline(always)]
            |pass| pass.one_plus_square(a, true),
        )
    }

    /// `(x² + y²) c' = x y' - y x'`.
    #[inline(always)]
    pub fn atan2(&mut self, y: &T, x: &T) -> T {
        let (p, q) = (self.column(), self.column());
        self.file(p, &self.rate(y), x);
        self.file(q, &self.rate(x), y);
        let turn = if S::HIGHER { self.chain(p, y).sub(&self.chain(q, x)) } else { self.zero() };
        self.inverse(
            &turn,
            || y.atan2(x),
            #[inline(always)]
            |pass| pass.sqr(x).add(&pass.sqr(y)),
        )
    }
}
