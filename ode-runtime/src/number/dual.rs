//! Numbers that carry one directional derivative.

use std::cmp::Ordering;

use super::{Coefficient, Literal, Real, Value};

/// `value + tangent ε`, where `ε² = 0`.
#[derive(Clone, Debug)]
pub(crate) struct Dual<T> {
    pub(crate) value: T,
    pub(crate) tangent: T,
}

impl<T: Real> Dual<T> {
    fn constant(context: &T::Context, value: T) -> Self {
        Self { value, tangent: T::from_f64(context, 0.0) }
    }

    /// The tangent times `slope`. A constant stays one even where the slope is infinite, as at `sqrt(0)`.
    fn times(&self, slope: &T) -> T {
        if self.tangent.rounded() == 0.0 { self.tangent.clone() } else { self.tangent.mul(slope) }
    }

    fn chain(&self, value: T, slope: &T) -> Self {
        Self { value, tangent: self.times(slope) }
    }

    /// One, in the precision of the value.
    fn one(&self) -> T {
        self.value.scale(0.0).exp()
    }
}

/// Each function with its derivative, in terms of the argument `x`, the result `y` and `one`.
macro_rules! functions {
    ($($name:ident: |$x:pat_param, $y:pat_param, $one:pat_param| $slope:expr;)*) => {$(
        fn $name(&self) -> Self {
            let value = self.value.$name();
            let ($x, $y, $one) = (&self.value, &value, || self.one());
            let slope = $slope;
            self.chain(value, &slope)
        }
    )*};
}

impl<T: Real> Coefficient for Dual<T> {
    type Context = T::Context;

    functions! {
        recip: |_, y, _| y.sqr().neg();
        sqr: |x, _, _| x.scale(2.0);
        sqrt: |_, y, _| y.recip().scale(0.5);
        cbrt: |_, y, _| y.sqr().scale(3.0).recip();
        exp: |_, y, _| y.clone();
        ln: |x, _, _| x.recip();
        tan: |_, y, one| one().add(&y.sqr());
        asin: |x, _, one| one().sub(&x.sqr()).sqrt().recip();
        acos: |x, _, one| one().sub(&x.sqr()).sqrt().recip().neg();
        atan: |x, _, one| one().add(&x.sqr()).recip();
        tanh: |_, y, one| one().sub(&y.sqr());
        asinh: |x, _, one| x.sqr().add(&one()).sqrt().recip();
        acosh: |x, _, one| x.sqr().sub(&one()).sqrt().recip();
        atanh: |x, _, one| one().sub(&x.sqr()).recip();
    }

    fn from_f64(context: &T::Context, value: f64) -> Self {
        Self::constant(context, T::from_f64(context, value))
    }

    fn from_literal(context: &T::Context, literal: &Literal) -> Self {
        Self::constant(context, T::from_literal(context, literal))
    }

    fn from_value(context: &T::Context, value: &Value) -> Self {
        Self::constant(context, T::from_value(context, value))
    }

    fn pi(context: &T::Context) -> Self {
        Self::constant(context, T::pi(context))
    }

    fn neg(&self) -> Self {
        Self { value: self.value.neg(), tangent: self.tangent.neg() }
    }

    fn add(&self, other: &Self) -> Self {
        Self { value: self.value.add(&other.value), tangent: self.tangent.add(&other.tangent) }
    }

    fn sub(&self, other: &Self) -> Self {
        Self { value: self.value.sub(&other.value), tangent: self.tangent.sub(&other.tangent) }
    }

    fn mul(&self, other: &Self) -> Self {
        let tangent = self.times(&other.value).add(&other.times(&self.value));
        Self { value: self.value.mul(&other.value), tangent }
    }

    fn div(&self, other: &Self) -> Self {
        let value = self.value.div(&other.value);
        Self { tangent: self.tangent.sub(&other.times(&value)).div(&other.value), value }
    }

    fn mul_add(&self, factor: &Self, term: &Self) -> Self {
        Self { value: self.value.mul_add(&factor.value, &term.value), ..self.mul(factor).add(term) }
    }

    fn scale(&self, factor: f64) -> Self {
        Self { value: self.value.scale(factor), tangent: self.tangent.scale(factor) }
    }

    fn powf(&self, exponent: &Self) -> Self {
        let (x, r) = (&self.value, &exponent.value);
        let value = x.powf(r);
        let by_base = self.times(&x.powf(&r.sub(&self.one())).mul(r));
        Self { tangent: by_base.add(&exponent.times(&value.mul(&x.ln()))), value }
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (self.chain(sin.clone(), &cos), self.chain(cos, &sin.neg()))
    }

    fn sinh_cosh(&self) -> (Self, Self) {
        let (sinh, cosh) = self.value.sinh_cosh();
        (self.chain(sinh.clone(), &cosh), self.chain(cosh, &sinh))
    }

    fn atan2(&self, x: &Self) -> Self {
        let turn = self.times(&x.value).sub(&x.times(&self.value));
        Self { value: self.value.atan2(&x.value), tangent: turn.div(&x.value.sqr().add(&self.value.sqr())) }
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        self.value.compare(&other.value)
    }

    fn hull(&self, other: &Self) -> Self {
        Self { value: self.value.hull(&other.value), tangent: self.tangent.hull(&other.tangent) }
    }

    fn is_finite(&self) -> bool {
        self.value.is_finite() && self.tangent.is_finite()
    }
}

#[cfg(test)]
mod tests {
    use super::{Coefficient, Dual};

    #[test]
    fn tangents_match_central_differences() {
        type Function = fn(&Dual<f64>) -> Dual<f64>;
        let functions: [Function; 23] = [
            Dual::recip,
            Dual::sqr,
            Dual::sqrt,
            Dual::cbrt,
            Dual::exp,
            Dual::ln,
            Dual::tan,
            Dual::asin,
            Dual::acos,
            Dual::atan,
            Dual::tanh,
            Dual::asinh,
            Dual::atanh,
            |x| x.exp().acosh(),
            |x| x.sin_cos().0,
            |x| x.sin_cos().1,
            |x| x.sinh_cosh().0,
            |x| x.sinh_cosh().1,
            |x| x.powf(&x.exp()),
            |x| x.atan2(&x.ln()),
            |x| x.div(&x.exp()),
            |x| x.mul_add(&x.exp(), &x.sqr()),
            |x| x.neg().sub(&x.sqr().scale(3.0)),
        ];
        for (index, function) in functions.iter().enumerate() {
            let at = |value| function(&Dual { value, tangent: 1.0 });
            let difference = (at(0.4 + 1e-6).value - at(0.4 - 1e-6).value) / 2e-6;
            assert!((at(0.4).tangent - difference).abs() < 1e-8, "function {index}");
        }
    }
}
