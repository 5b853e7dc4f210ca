//! Sparse LU on blocks (Zhou, 2011, chapter 6), in an order that is fixed beforehand.
//!
//! Rows are exchanged inside a diagonal block only, so the pattern of the factors is known and nothing is
//! allocated. That suits the matrix of an implicit step, which tends to the identity as the step shrinks.

use super::block::{self, blocks, blocks_mut, with_block_size};
use super::ordering::minimum_degree;
use super::pattern::Lists;
use super::{MAX_NUMBERS, Pattern, TooLarge, zeros};
use crate::number::simd::dispatch;

/// How much elimination may enlarge a pivot. A tiny pivot inflates a later one by the factor that it
/// multiplies rounding errors with, and the test does not depend on the units of the states.
const MAX_GROWTH: f64 = 1e10;

/// `A = (I + L) D (I + U)`, by columns in the order of elimination. Rows keep their own numbers.
#[derive(Clone, Debug)]
pub(super) struct SparseLu {
    block: usize,
    order: Vec<u32>,
    /// The rows of each column of `U`, in the order of elimination.
    upper: Lists,
    lower: Lists,
    /// For each row, when it is eliminated.
    rank: Vec<u32>,
    upper_values: Vec<f64>,
    lower_values: Vec<f64>,
    /// The inverse of each block of `D`.
    pivots: Vec<f64>,
    /// The column being eliminated, and zero in between.
    work: Vec<f64>,
}

impl SparseLu {
    pub(super) fn new(pattern: &Pattern, block: usize) -> Result<Self, TooLarge> {
        let (n, area) = (pattern.rows(), block * block);
        let limit = MAX_NUMBERS / (2 * area);
        let order = minimum_degree(pattern, limit)?;
        let mut rank = vec![0; n];
        for (k, &column) in order.iter().enumerate() {
            rank[column as usize] = k as u32;
        }
        let (upper, lower) = fill_in(pattern, &order, &rank, limit)?;
        Ok(Self {
            upper_values: zeros(upper.items.len() * area)?,
            lower_values: zeros(lower.items.len() * area)?,
            pivots: zeros(n * area)?,
            work: zeros(n * area)?,
            block,
            order,
            upper,
            lower,
            rank,
        })
    }

    pub(super) fn factor(&mut self, pattern: &Pattern, values: &[f64]) -> bool {
        with_block_size!(self.block, Self::factor_blocks(self, pattern, values))
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        with_block_size!(self.block, Self::solve_blocks(self, x));
    }

    fn factor_blocks<const B: usize>(&mut self, pattern: &Pattern, values: &[f64]) -> bool {
        let stable = dispatch(
            #[inline(always)]
            || self.eliminate::<B>(pattern, blocks(values)),
        );
        if !stable {
            self.work.fill(0.0);
        }
        stable
    }

    #[inline(always)]
    fn eliminate<const B: usize>(&mut self, pattern: &Pattern, values: &[block::Block<B>]) -> bool {
        let zero = [[0.0; B]; B];
        let (work, pivots) = (blocks_mut::<B>(&mut self.work), blocks_mut::<B>(&mut self.pivots));
        let upper = blocks_mut::<B>(&mut self.upper_values);
        let lower = blocks_mut::<B>(&mut self.lower_values);
        for (k, &column) in self.order.iter().enumerate() {
            for (position, row) in pattern.column(column as usize) {
                work[row] = values[position];
            }
            let original = block::size(&work[column as usize]);
            for (&row, entry) in self.upper.get(k).iter().zip(&mut upper[self.upper.range(k)]) {
                let above = std::mem::replace(&mut work[row as usize], zero);
                let earlier = self.rank[row as usize] as usize;
                for (&row, multiplier) in
                    self.lower.get(earlier).iter().zip(&lower[self.lower.range(earlier)])
                {
                    for (target, above) in work[row as usize].iter_mut().zip(&above) {
                        *target = block::subtract(*target, multiplier, above);
                    }
                }
                for (entry, above) in entry.iter_mut().zip(&above) {
                    *entry = block::apply(&pivots[earlier], above);
                }
            }
            let mut pivot = std::mem::replace(&mut work[column as usize], zero);
            if block::size(&pivot) > MAX_GROWTH * original || !block::invert(&mut pivot) {
                return false;
            }
            pivots[k] = pivot;
            for (&row, entry) in self.lower.get(k).iter().zip(&mut lower[self.lower.range(k)]) {
                let below = std::mem::replace(&mut work[row as usize], zero);
                for (entry, pivot) in entry.iter_mut().zip(&pivot) {
                    *entry = block::apply(&below, pivot);
                }
            }
        }
        true
    }

    fn solve_blocks<const B: usize>(&self, x: &mut [f64]) {
        let x = x.as_chunks_mut::<B>().0;
        let (upper, lower) = (blocks::<B>(&self.upper_values), blocks::<B>(&self.lower_values));
        dispatch(
            #[inline(always)]
            || {
                for (k, (&column, pivot)) in self.order.iter().zip(blocks::<B>(&self.pivots)).enumerate() {
                    let known = x[column as usize];
                    for (&row, entry) in self.lower.get(k).iter().zip(&lower[self.lower.range(k)]) {
                        x[row as usize] = block::subtract(x[row as usize], entry, &known);
                    }
                    x[column as usize] = block::apply(pivot, &known);
                }
                for (k, &column) in self.order.iter().enumerate().rev() {
                    let known = x[column as usize];
                    for (&row, entry) in self.upper.get(k).iter().zip(&upper[self.upper.range(k)]) {
                        x[row as usize] = block::subtract(x[row as usize], entry, &known);
                    }
                }
            },
        );
    }

    /// The arithmetic of a factorisation over that of a solve.
    pub(super) fn price(&self) -> f64 {
        let updates =
            self.upper.items.iter().map(|&row| self.lower.range(self.rank[row as usize] as usize).len());
        self.block as f64 * (1.0 + updates.sum::<usize>() as f64 / self.len() as f64)
    }

    /// The blocks in the factors.
    pub(super) fn len(&self) -> usize {
        self.upper.items.len() + self.order.len() + self.lower.items.len()
    }
}

/// The patterns of `U` and `L`: a column holds all that its own entries reach through earlier columns of `L`.
fn fill_in(pattern: &Pattern, order: &[u32], rank: &[u32], limit: usize) -> Result<(Lists, Lists), TooLarge> {
    let empty = || {
        let mut starts = Vec::with_capacity(order.len() + 1);
        starts.push(0);
        Lists { starts, items: Vec::with_capacity(pattern.len()) }
    };
    let (mut upper, mut lower) = (empty(), empty());
    let mut seen = vec![u32::MAX; order.len()];
    let mut reached = Vec::with_capacity(order.len());
    for (k, &column) in (0..).zip(order) {
        reached.clear();
        for (_, row) in pattern.column(column as usize) {
            seen[row] = k;
            reached.push(rank[row]);
        }
        let mut next = 0;
        while let Some(&earlier) = reached.get(next) {
            next += 1;
            if earlier < k {
                for &row in lower.get(earlier as usize) {
                    if std::mem::replace(&mut seen[row as usize], k) != k {
                        reached.push(rank[row as usize]);
                    }
                }
            }
        }
        reached.sort_unstable();
        let diagonal = reached.partition_point(|&other| other < k);
        for (lists, ranks) in [(&mut upper, &reached[..diagonal]), (&mut lower, &reached[diagonal + 1..])] {
            lists.items.extend(ranks.iter().map(|&rank| order[rank as usize]));
            lists.starts.push(lists.items.len() as u32);
            if lists.items.len() > limit {
                return Err(TooLarge);
            }
        }
    }
    Ok((upper, lower))
}
