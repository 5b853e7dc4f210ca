//! Matrices of balls, multiplied four columns at a time.

use std::hint::black_box;

use crate::number::Ball;
use crate::number::rounding::{FLOOR, U, growth};

pub(crate) const LANES: usize = 4;

/// Neighbouring entries of a row.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Block {
    pub mid: [f64; LANES],
    pub rad: [f64; LANES],
}

/// [`Ball::dot`] in each lane, with the same operations and so the same bound.
#[derive(Clone, Copy)]
pub(crate) struct BlockSum {
    mid: [f64; LANES],
    noise: [f64; LANES],
    rad: [f64; LANES],
    terms: usize,
}

impl BlockSum {
    pub(crate) const ZERO: Self =
        Self { mid: [0.0; LANES], noise: [0.0; LANES], rad: [FLOOR; LANES], terms: 0 };

    /// Adds `factor` times `block`.
    #[inline(always)]
    pub(crate) fn add(&mut self, factor: Ball, block: &Block) {
        let size = factor.mid.abs() + factor.rad;
        for lane in 0..LANES {
            self.mid[lane] = factor.mid.mul_add(block.mid[lane], self.mid[lane]);
        }
        for lane in 0..LANES {
            self.noise[lane] += self.mid[lane].abs();
        }
        for lane in 0..LANES {
            self.rad[lane] += block.rad[lane].mul_add(size, block.mid[lane].abs().mul_add(factor.rad, FLOOR));
        }
        self.terms += 1;
    }

    #[inline(always)]
    pub(crate) fn finish(self) -> Block {
        // Three whole arrays through memory make the compiler keep each in one vector while it sums.
        let (mid, noise, mut rad) = (black_box(self.mid), black_box(self.noise), black_box(self.rad));
        let growth = growth(self.terms);
        for (rad, noise) in rad.iter_mut().zip(noise) {
            *rad = noise.mul_add(U, *rad) * growth;
        }
        Block { mid, rad }
    }
}

/// A matrix of balls, row by row. The entries that pad a row to whole blocks mean nothing.
#[derive(Clone, Debug)]
pub(crate) struct BallMatrix {
    pub rows: usize,
    /// The blocks in a row.
    pub width: usize,
    pub blocks: Vec<Block>,
}

impl BallMatrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(LANES);
        Self { rows, width, blocks: vec![Block::default(); rows * width] }
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: usize, column: usize) -> Ball {
        let block = &self.blocks[row * self.width + column / LANES];
        Ball::new(block.mid[column % LANES], block.rad[column % LANES])
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, row: usize, column: usize, value: Ball) {
        let block = &mut self.blocks[row * self.width + column / LANES];
        (block.mid[column % LANES], block.rad[column % LANES]) = (value.mid, value.rad);
    }

    /// Becomes the leading columns of `left` times `right`, where `left` gives the entries of a matrix.
    #[inline(always)]
    pub(crate) fn set_product(&mut self, left: impl Fn(usize, usize) -> Ball, right: &Self) {
        for row in 0..self.rows {
            for block in 0..self.width {
                let mut sum = BlockSum::ZERO;
                for inner in 0..right.rows {
                    sum.add(left(row, inner), &right.blocks[inner * right.width + block]);
                }
                self.blocks[row * self.width + block] = sum.finish();
            }
        }
    }
}

/// At least the sum of the products of these non-negative pairs, even if each number was rounded a few times.
#[inline(always)]
pub(crate) fn dot_up(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut sum, mut terms) = (FLOOR, 0);
    for (a, b) in pairs {
        sum = a.mul_add(b, sum);
        terms += 1;
    }
    sum * growth(terms)
}

/// The largest of these non-negative numbers, or NaN if there is one.
#[inline(always)]
pub(crate) fn largest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.fold(0.0, |most, next| if next > most || next.is_nan() { next } else { most })
}
