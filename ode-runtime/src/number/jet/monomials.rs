//! The monomials of a truncated polynomial, and their multiplication table.

use std::ops::Range;

/// More monomials than this make tables and series too large to be of use.
pub(crate) const MOST_MONOMIALS: usize = 2_500;

/// The monomials in some variables up to some degree.
///
/// A monomial is the ascending list of its factors. They are ordered by degree and then lexicographically:
/// `1, x, y, x², xy, y², ...`.
#[derive(Debug)]
pub(crate) struct Monomials {
    variables: usize,
    factors: Vec<Vec<usize>>,
    /// Where each degree starts, and where the last ends.
    starts: Vec<usize>,
    /// `products[i][j]` is monomial `i` times monomial `j`, for as long as that is not truncated.
    products: Vec<Vec<u32>>,
    /// Each monomial without its last factor.
    parents: Vec<usize>,
}

impl Monomials {
    /// `None` if there would be more than [`MOST_MONOMIALS`].
    pub(crate) fn new(variables: usize, degree: usize) -> Option<Self> {
        let (mut factors, mut parents, mut starts) = (vec![Vec::new()], vec![0], vec![0, 1]);
        for lower in 0..degree {
            for parent in starts[lower]..starts[lower + 1] {
                for variable in factors[parent].last().copied().unwrap_or(0)..variables {
                    factors.push([&factors[parent][..], &[variable]].concat());
                    parents.push(parent);
                }
                if factors.len() > MOST_MONOMIALS {
                    return None;
                }
            }
            starts.push(factors.len());
        }
        let mut monomials = Self { variables, factors, starts, products: Vec::new(), parents };
        for left in &monomials.factors {
            let rights = &monomials.factors[..monomials.starts[degree - left.len() + 1]];
            let row = rights.iter().map(|right| Some(monomials.find(&[&left[..], right].concat())? as u32));
            monomials.products.push(row.collect::<Option<_>>()?);
        }
        Some(monomials)
    }

    /// The constant alone.
    pub(crate) fn constant() -> Self {
        Self {
            variables: 0,
            factors: vec![Vec::new()],
            starts: vec![0, 1],
            products: vec![vec![0]],
            parents: vec![0],
        }
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn degree(&self) -> usize {
        self.starts.len() - 2
    }

    pub(crate) fn count(&self) -> usize {
        self.factors.len()
    }

    pub(crate) fn of_degree(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    pub(crate) fn factors(&self, monomial: usize) -> &[usize] {
        &self.factors[monomial]
    }

    /// An earlier monomial and a variable, whose product is this one. It must not be the constant.
    pub(crate) fn split(&self, monomial: usize) -> (usize, usize) {
        let factors = &self.factors[monomial];
        (self.parents[monomial], factors[factors.len() - 1])
    }

    /// The product of these variables, in any order, if it is among the monomials.
    pub(crate) fn find(&self, factors: &[usize]) -> Option<usize> {
        let mut sorted = factors.to_vec();
        sorted.sort_unstable();
        self.factors.binary_search_by(|other| (other.len(), other).cmp(&(sorted.len(), &sorted))).ok()
    }

    #[inline(always)]
    pub(super) fn products(&self) -> &[Vec<u32>] {
        &self.products
    }
}
