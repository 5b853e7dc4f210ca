//! Truncated polynomials in several variables, with balls as coefficients.
//!
//! A jet encloses the Taylor coefficients of a function at a point, or at every point of a set. They are the
//! derivatives divided by the factorials of the exponents.

mod functions;
mod monomials;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use monomials::{MOST_MONOMIALS, Monomials};

use super::simd::dispatch;
use super::{Ball, Coefficient};

/// Jets that meet in an operation must have the same monomials.
#[derive(Debug)]
pub(crate) enum Jet {
    /// Most of a model's numbers, which so cost no allocation and no long products.
    Constant(Ball),
    /// One coefficient for each monomial.
    Full(Arc<Monomials>, Vec<Ball>),
}

impl Jet {
    pub(crate) const ZERO: Self = Self::Constant(Ball::ZERO);
    pub(crate) const ONE: Self = Self::Constant(Ball::point(1.0));

    /// `value` plus one of the variables. The degree must be at least one.
    pub(crate) fn variable(monomials: &Arc<Monomials>, variable: usize, value: Ball) -> Self {
        let mut terms = vec![Ball::ZERO; monomials.count()];
        (terms[0], terms[1 + variable]) = (value, Ball::point(1.0));
        Self::Full(monomials.clone(), terms)
    }

    /// The constant term.
    #[inline(always)]
    pub(crate) fn value(&self) -> Ball {
        self.terms()[0]
    }

    #[inline(always)]
    pub(crate) fn term(&self, monomial: usize) -> Ball {
        self.terms().get(monomial).copied().unwrap_or(Ball::ZERO)
    }

    /// The jet with another constant term.
    pub(crate) fn with_value(mut self, value: Ball) -> Self {
        self.terms_mut()[0] = value;
        self
    }

    /// The polynomial with these coefficients, the constant first, at this jet.
    pub(crate) fn substitute_in<'a>(&self, coefficients: impl DoubleEndedIterator<Item = &'a Self>) -> Self {
        let mut coefficients = coefficients.rev();
        let top = coefficients.next().cloned().unwrap_or(Self::ZERO);
        coefficients.fold(top, |sum, next| sum.mul_add(self, next))
    }

    #[inline(always)]
    fn terms(&self) -> &[Ball] {
        match self {
            Self::Constant(value) => std::slice::from_ref(value),
            Self::Full(_, terms) => terms,
        }
    }

    #[inline(always)]
    fn terms_mut(&mut self) -> &mut [Ball] {
        match self {
            Self::Constant(value) => std::slice::from_mut(value),
            Self::Full(_, terms) => terms,
        }
    }

    #[inline(always)]
    fn monomials(&self) -> Option<&Arc<Monomials>> {
        match self {
            Self::Constant(_) => None,
            Self::Full(monomials, _) => Some(monomials),
        }
    }

    fn degree(&self) -> usize {
        self.monomials().map_or(0, |monomials| monomials.degree())
    }

    /// Makes room for all the terms of `other`.
    #[inline(always)]
    fn grow_like(&mut self, other: &Self) {
        if let (Self::Constant(value), Some(monomials)) = (&*self, other.monomials()) {
            let mut terms = vec![Ball::ZERO; monomials.count()];
            terms[0] = *value;
            *self = Self::Full(monomials.clone(), terms);
        }
    }

    /// Applies `change` to every term.
    #[inline(always)]
    fn map(&self, change: impl Fn(&Ball) -> Ball) -> Self {
        let mut result = self.clone();
        dispatch(
            #[inline(always)]
            || {
                for term in result.terms_mut() {
                    *term = change(term);
                }
            },
        );
        result
    }

    /// Combines the terms of the same monomial.
    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(&Ball, &Ball) -> Ball) -> Self {
        let mut result = self.clone();
        result.grow_like(other);
        dispatch(
            #[inline(always)]
            || {
                for (monomial, term) in result.terms_mut().iter_mut().enumerate() {
                    *term = combine(term, &other.term(monomial));
                }
            },
        );
        result
    }

    /// Adds `a b`, truncated.
    #[inline(never)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        let (a, b) = if b.monomials().is_none() { (b, a) } else { (a, b) };
        self.grow_like(b);
        let (sums, right) = (self.terms_mut(), b.terms());
        dispatch(
            #[inline(always)]
            || {
                let value = a.value();
                for (sum, right) in sums.iter_mut().zip(right) {
                    *sum = value.mul_add(right, sum);
                }
                let Self::Full(monomials, left) = a else { return };
                for (left, products) in left.iter().zip(monomials.products()).skip(1) {
                    for (right, product) in right.iter().zip(products) {
                        let sum = &mut sums[*product as usize];
                        *sum = left.mul_add(right, sum);
                    }
                }
            },
        );
    }
}

impl Clone for Jet {
    fn clone(&self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(*value),
            Self::Full(monomials, terms) => Self::Full(monomials.clone(), terms.clone()),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        match (&mut *self, source) {
            (Self::Full(own, terms), Self::Full(monomials, given)) if Arc::ptr_eq(own, monomials) => {
                terms.copy_from_slice(given);
            }
            _ => *self = source.clone(),
        }
    }
}
