//! The arithmetic and the elementary functions of jets.
//!
//! The constant term of a result is always the function of the balls, which also checks the domain.

use std::cmp::Ordering;

use super::Jet;
use crate::number::{Ball, Coefficient, Literal, Value};

impl Jet {
    /// The function with this `value`, whose Taylor coefficient `k` is `next(k, coefficient k - 1)`.
    fn series(&self, value: Ball, mut next: impl FnMut(usize, Ball) -> Ball) -> Self {
        let mut coefficients = vec![Self::Constant(value)];
        for k in 1..=self.degree() {
            coefficients.push(Self::Constant(next(k, coefficients[k - 1].value())));
        }
        self.clone().with_value(Ball::ZERO).substitute_in(coefficients.iter()).with_value(value)
    }

    /// The function whose derivatives, from the value on, repeat in this cycle.
    fn cyclic(&self, derivatives: &[Ball]) -> Self {
        let mut weight = Ball::point(1.0);
        self.series(derivatives[0], |k, _| {
            weight *= Ball::one_over(&(), k);
            derivatives[k % derivatives.len()] * weight
        })
    }

    /// The binomial series of a power with this `value`.
    fn power(&self, value: Ball, exponent: Ball) -> Self {
        let inverse = self.value().recip();
        self.series(value, |k, last| last * inverse * ((exponent - (k - 1) as f64) * Ball::one_over(&(), k)))
    }

    /// Multiplies the terms of each positive degree by its `weight`, and replaces the constant term.
    fn graded(mut self, value: Ball, weight: impl Fn(usize) -> Ball) -> Self {
        if let Self::Full(monomials, terms) = &mut self {
            for degree in 1..=monomials.degree() {
                let weight = weight(degree);
                terms[monomials.of_degree(degree)].iter_mut().for_each(|term| *term *= weight);
            }
        }
        self.with_value(value)
    }

    /// Euler's operator `Σ x ∂/∂x`. It obeys the chain rule, and loses only the constant term.
    fn rate(&self) -> Self {
        self.clone().graded(Ball::ZERO, |degree| Ball::point(degree as f64))
    }

    /// The jet with this `value` whose [`Self::rate`] this is.
    fn integral(self, value: Ball) -> Self {
        self.graded(value, |degree| Ball::one_over(&(), degree))
    }

    /// The function with `c' = 1 + sign c²`. Each round settles one more degree.
    fn tangent(&self, value: Ball, sign: f64) -> Self {
        let rate = self.rate();
        (0..self.degree()).fold(Self::Constant(value), |known, _| {
            Self::ONE.add(&known.sqr().scale(sign)).mul(&rate).integral(value)
        })
    }
}

/// Each function with the reciprocal of its derivative.
macro_rules! inverse_functions {
    ($($name:ident: |$x:ident| $divisor:expr;)*) => {$(
        fn $name(&self) -> Self {
            let $x = self;
            self.rate().div(&$divisor).integral(self.value().$name())
        }
    )*};
}

impl Coefficient for Jet {
    type Context = ();

    inverse_functions! {
        ln: |x| x.clone();
        asin: |x| Self::ONE.sub(&x.sqr()).sqrt();
        acos: |x| Self::ONE.sub(&x.sqr()).sqrt().neg();
        atan: |x| Self::ONE.add(&x.sqr());
        asinh: |x| Self::ONE.add(&x.sqr()).sqrt();
        acosh: |x| x.sqr().sub(&Self::ONE).sqrt();
        atanh: |x| Self::ONE.sub(&x.sqr());
    }

    fn from_f64((): &(), value: f64) -> Self {
        Self::Constant(Ball::point(value))
    }

    fn from_literal((): &(), literal: &Literal) -> Self {
        Self::Constant(Ball::from_literal(&(), literal))
    }

    fn from_value((): &(), value: &Value) -> Self {
        Self::Constant(Ball::from_value(&(), value))
    }

    fn pi((): &()) -> Self {
        Self::Constant(Ball::pi(&()))
    }

    fn one_over((): &(), k: usize) -> Self {
        Self::Constant(Ball::one_over(&(), k))
    }

    fn neg(&self) -> Self {
        self.map(Ball::neg)
    }

    fn add(&self, other: &Self) -> Self {
        self.zip(other, Ball::add)
    }

    fn sub(&self, other: &Self) -> Self {
        self.zip(other, Ball::sub)
    }

    fn mul(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Constant(factor), jet) | (jet, Self::Constant(factor)) => jet.map(
                #[inline(always)]
                |term| term.mul(factor),
            ),
            _ => self.mul_add(other, &Self::ZERO),
        }
    }

    fn div(&self, other: &Self) -> Self {
        self.mul(&other.recip()).with_value(self.value() / other.value())
    }

    fn recip(&self) -> Self {
        let inverse = self.value().recip();
        self.series(inverse, |_, last| -(last * inverse))
    }

    fn sqr(&self) -> Self {
        self.mul(self).with_value(self.value().sqr())
    }

    fn mul_add(&self, factor: &Self, term: &Self) -> Self {
        let mut sum = term.clone();
        sum.add_product(self, factor);
        sum
    }

    fn scale(&self, factor: f64) -> Self {
        self.map(
            #[inline(always)]
            |term| term.scale(factor),
        )
    }

    fn sqrt(&self) -> Self {
        self.power(self.value().sqrt(), Ball::point(0.5))
    }

    fn cbrt(&self) -> Self {
        self.power(self.value().cbrt(), Ball::one_over(&(), 3))
    }

    fn powf(&self, exponent: &Self) -> Self {
        let value = self.value().powf(&exponent.value());
        match exponent {
            Self::Constant(exponent) => self.power(value, *exponent),
            Self::Full(..) => exponent.mul(&self.ln()).cyclic(&[value]),
        }
    }

    fn exp(&self) -> Self {
        self.cyclic(&[self.value().exp()])
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.value().sin_cos();
        (self.cyclic(&[sin, cos, -sin, -cos]), self.cyclic(&[cos, -sin, -cos, sin]))
    }

    fn sinh_cosh(&self) -> (Self, Self) {
        let (sinh, cosh) = self.value().sinh_cosh();
        (self.cyclic(&[sinh, cosh]), self.cyclic(&[cosh, sinh]))
    }

    fn tan(&self) -> Self {
        self.tangent(self.value().tan(), 1.0)
    }

    fn tanh(&self) -> Self {
        self.tangent(self.value().tanh(), -1.0)
    }

    fn atan2(&self, x: &Self) -> Self {
        let turn = x.mul(&self.rate()).sub(&self.mul(&x.rate()));
        turn.div(&x.sqr().add(&self.sqr())).integral(self.value().atan2(&x.value()))
    }

    /// Equal values say nothing about the neighbouring points that derivatives depend on.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        let constant = self.degree() == 0 && other.degree() == 0;
        let order = self.value().compare(&other.value());
        order.filter(|order| (constant || order.is_ne()) && self.is_finite() && other.is_finite())
    }

    fn hull(&self, other: &Self) -> Self {
        self.zip(other, Ball::hull)
    }

    fn is_finite(&self) -> bool {
        self.terms().iter().fold(true, |all, term| all & term.is_finite())
    }

    fn convolve(left: &[Self], right: &[Self], k: usize, sums: &mut [Self]) {
        let width = sums.len();
        for (p, sum) in sums.iter_mut().enumerate() {
            sum.terms_mut().fill(Ball::ZERO);
            for j in 1..k {
                sum.add_product(&left[j * width + p], &right[(k - j) * width + p]);
            }
        }
    }
}
