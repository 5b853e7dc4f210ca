//! A nearly orthogonal frame with a verified inverse.

use super::balls::{BallMatrix, LANES, dot_up, largest};
use crate::number::rounding::{power_of_two, product_up};
use crate::number::{Ball, Coefficient};

/// A frame further from orthogonal than this is replaced by the identity.
const LARGEST_DEFECT: f64 = power_of_two(-20);

/// A matrix `Q` of doubles whose transpose is provably near its inverse.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// `Q`, with no radius.
    pub axes: BallMatrix,
    /// For every `w`, `|Q⁻¹w - Qᵀw| <= slack |Qᵀw|` in the maximum norm.
    pub slack: f64,
    gram: BallMatrix,
    /// The claim of each column to be the next axis, or -1 once it is one.
    claims: Vec<f64>,
    overlaps: Vec<[f64; LANES]>,
}

impl Frame {
    pub(crate) fn new(size: usize) -> Self {
        let axes = BallMatrix::zeros(size, size);
        let overlaps = vec![[0.0; LANES]; axes.width];
        Self { gram: axes.clone(), axes, slack: 0.0, claims: vec![0.0; size], overlaps }
    }

    /// Follows the leading columns of `image`, the longest first once each is scaled by its weight.
    #[inline(always)]
    pub(crate) fn follow(&mut self, image: &BallMatrix, weights: &[f64]) {
        self.orthonormalize(image, weights);
        let (axes, size) = (&self.axes, self.axes.rows);
        self.gram.set_product(|row, inner| axes.get(inner, row), axes);
        let distance =
            |row, column| self.gram.get(row, column).sub(&Ball::point(f64::from(row == column))).mag();
        let defect = largest((0..size).map(
            #[inline(always)]
            |row| dot_up((0..size).map(|column| (distance(row, column), 1.0))),
        ));
        if defect <= LARGEST_DEFECT {
            // Q⁻¹ = (QᵀQ)⁻¹ Qᵀ, and the Neumann series bounds (QᵀQ)⁻¹ - I by defect / (1 - defect).
            self.slack = product_up(defect, 1.0 + 2.0 * LARGEST_DEFECT);
        } else {
            self.reset();
        }
    }

    /// Becomes the identity.
    #[cold]
    fn reset(&mut self) {
        self.axes.blocks.fill(Default::default());
        (0..self.axes.rows).for_each(|axis| self.axes.set(axis, axis, Ball::point(1.0)));
        self.slack = 0.0;
    }

    /// Modified Gram-Schmidt on the midpoints. Nothing relies on its accuracy, which is checked afterwards.
    #[inline(always)]
    fn orthonormalize(&mut self, image: &BallMatrix, weights: &[f64]) {
        let (axes, size, width) = (&mut self.axes, image.rows, self.overlaps.len());
        for row in 0..size {
            for block in 0..width {
                axes.blocks[row * width + block].mid = image.blocks[row * image.width + block].mid;
            }
        }
        for (column, claim) in self.claims.iter_mut().enumerate() {
            let length: f64 = (0..size).map(|row| axes.get(row, column).mid.powi(2)).sum();
            *claim = (length.sqrt() * weights[column]).max(0.0);
        }
        for _ in 0..size {
            let next = (1..size)
                .fold(0, |best, other| if self.claims[other] > self.claims[best] { other } else { best });
            self.claims[next] = -1.0;
            for (block, overlap) in self.overlaps.iter_mut().enumerate() {
                let mut sum = [0.0; LANES];
                for row in 0..size {
                    let (along, others) = (axes.get(row, next).mid, &axes.blocks[row * width + block].mid);
                    sum = std::array::from_fn(|lane| along.mul_add(others[lane], sum[lane]));
                }
                *overlap = sum;
            }
            // Subtracting `along × share` projects the columns that are left, and normalises this one.
            let shares = self.overlaps.as_flattened_mut();
            let inverse = 1.0 / shares[next];
            for (share, claim) in shares.iter_mut().zip(&self.claims) {
                *share *= if *claim < 0.0 { 0.0 } else { inverse };
            }
            shares[next] = 1.0 - inverse.sqrt();
            for row in 0..size {
                let along = axes.get(row, next).mid;
                for (block, share) in axes.blocks[row * width..][..width].iter_mut().zip(&self.overlaps) {
                    block.mid = std::array::from_fn(|lane| (-along).mul_add(share[lane], block.mid[lane]));
                }
            }
        }
    }
}
