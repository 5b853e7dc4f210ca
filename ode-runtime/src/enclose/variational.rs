//! The derivative of a Taylor polynomial by its initial value and the parameters.
//!
//! With `A` the series of the field's Jacobian, the coefficients `V` of that derivative solve `V' = A V` from
//! the identity. A parameter is a state that stays constant.

use crate::linear::balls::{BallMatrix, BlockSum};
use crate::model::Sink;
use crate::number::simd::dispatch;
use crate::number::{Ball, Coefficient};
use crate::series::Structure;

/// Marks a parameter that has no column, or a place that has no entry.
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    column: usize,
    /// Whether it has coefficients beyond the first.
    varies: bool,
}

/// The series of a sparse Jacobian, with a column for each state and then for each uncertain parameter.
#[derive(Clone, Debug)]
pub(super) struct JacobianSeries {
    states: usize,
    columns: usize,
    parameter_columns: Vec<u32>,
    /// The entry at each place of the dense matrix.
    places: Vec<u32>,
    entries: Vec<Entry>,
    /// Where each row starts among the entries, and where the last ends.
    starts: Vec<usize>,
    /// A row of all entries for each order.
    values: Vec<Ball>,
    /// The rows of `V`, order after order. Only order zero has rows for the parameters, and it comes last.
    flow: BallMatrix,
}

/// Collects the places that a Jacobian may fill, and whether each varies.
pub(super) struct Pattern<'a> {
    found: &'a mut Vec<(usize, usize, bool)>,
    parameter_columns: Option<&'a [u32]>,
}

/// Adds one coefficient of a Jacobian to its place.
pub(super) struct Filing<'a> {
    values: &'a mut [Ball],
    places: &'a [u32],
    columns: usize,
    parameter_columns: Option<&'a [u32]>,
}

#[inline(always)]
fn column_of(parameter_columns: Option<&[u32]>, column: usize) -> Option<usize> {
    parameter_columns
        .map_or(Some(column), |columns| (columns[column] != ABSENT).then_some(columns[column] as usize))
}

impl Sink<Structure> for Pattern<'_> {
    fn put(&mut self, row: usize, column: usize, _: Structure) {
        self.found.extend(column_of(self.parameter_columns, column).map(|column| (row, column, true)));
    }

    fn put_constant(&mut self, row: usize, column: usize, _: Structure) {
        self.found.extend(column_of(self.parameter_columns, column).map(|column| (row, column, false)));
    }
}

impl Sink<Ball> for Filing<'_> {
    #[inline(always)]
    fn put(&mut self, row: usize, column: usize, value: Ball) {
        if let Some(column) = column_of(self.parameter_columns, column) {
            let entry = &mut self.values[self.places[row * self.columns + column] as usize];
            *entry = if *entry == Ball::ZERO { value } else { entry.add(&value) };
        }
    }
}

impl JacobianSeries {
    /// `trace` gives the pattern of the Jacobian by the states, or by the parameters if asked.
    pub(super) fn new(
        states: usize,
        parameters: usize,
        uncertain: impl Iterator<Item = usize>,
        order: usize,
        trace: &dyn Fn(&mut Pattern<'_>, bool),
    ) -> Self {
        let (mut parameter_columns, mut columns) = (vec![ABSENT; parameters], states);
        for index in uncertain {
            parameter_columns[index] = columns as u32;
            columns += 1;
        }
        let mut found = Vec::new();
        trace(&mut Pattern { found: &mut found, parameter_columns: None }, false);
        trace(&mut Pattern { found: &mut found, parameter_columns: Some(&parameter_columns) }, true);
        Self::with_pattern(states, columns, parameter_columns, order, found)
    }

    fn with_pattern(
        states: usize,
        columns: usize,
        parameter_columns: Vec<u32>,
        order: usize,
        mut found: Vec<(usize, usize, bool)>,
    ) -> Self {
        found.sort_unstable_by_key(|&(row, column, varies)| (row, column, !varies));
        found.dedup_by_key(|&mut (row, column, _)| (row, column));
        let mut places = vec![ABSENT; states * columns];
        for (entry, (row, column, _)) in found.iter().enumerate() {
            places[row * columns + column] = entry as u32;
        }
        let mut flow = BallMatrix::zeros(order * states + columns, columns);
        (0..columns).for_each(|column| flow.set(order * states + column, column, Ball::point(1.0)));
        Self {
            starts: (0..=states).map(|row| found.partition_point(|entry| entry.0 < row)).collect(),
            entries: found.iter().map(|&(_, column, varies)| Entry { column, varies }).collect(),
            values: vec![Ball::ZERO; order * found.len()],
            states,
            columns,
            parameter_columns,
            places,
            flow,
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    pub(super) fn clear(&mut self, orders: usize) {
        self.values[..orders * self.entries.len()].fill(Ball::ZERO);
    }

    /// Where coefficient `k` goes.
    #[inline(always)]
    pub(super) fn coefficient(&mut self, k: usize, by_parameter: bool) -> Filing<'_> {
        Filing {
            values: &mut self.values[k * self.entries.len()..][..self.entries.len()],
            places: &self.places,
            columns: self.columns,
            parameter_columns: by_parameter.then_some(&self.parameter_columns),
        }
    }

    /// Sets `sum` to `Σ powers[k] V[k]`, for a series in steps of `unit`. Needs one coefficient fewer than powers.
    #[inline(never)]
    pub(super) fn polynomial_derivative(&mut self, unit: f64, powers: &[Ball], sum: &mut BallMatrix) {
        dispatch(
            #[inline(always)]
            || {
                for k in 0..powers.len() - 1 {
                    self.extend(k, Ball::one_over(&(), k + 1).scale(unit));
                }
            },
        );
        self.weighted_sum(powers, sum);
    }

    /// Sets `sum` to `Σ powers[k] V[k]`, from as many coefficients as the latest derivative took, or fewer.
    #[inline(never)]
    pub(super) fn weighted_sum(&self, powers: &[Ball], sum: &mut BallMatrix) {
        dispatch(
            #[inline(always)]
            || {
                let (size, first) = (self.states * self.flow.width, self.first_row(0) * self.flow.width);
                for (place, total) in sum.blocks.iter_mut().enumerate() {
                    let mut terms = BlockSum::ZERO;
                    // The small terms first, so that they are not rounded at the size of the large ones.
                    for (k, power) in powers.iter().enumerate().rev() {
                        terms.add(*power, &self.flow.blocks[first - k * size + place]);
                    }
                    *total = terms.finish();
                }
            },
        );
    }

    /// An entry of `V[k]`, as [`Self::polynomial_derivative`] left it.
    #[inline(always)]
    pub(super) fn flow(&self, k: usize, row: usize, column: usize) -> Ball {
        self.flow.get(self.first_row(k) + row, column)
    }

    #[inline(always)]
    fn first_row(&self, k: usize) -> usize {
        self.flow.rows - self.columns - k * self.states
    }

    /// `V[k + 1] = factor Σ A[j] V[k - j]`.
    #[inline(always)]
    fn extend(&mut self, k: usize, factor: Ball) {
        let (width, count) = (self.flow.width, self.entries.len());
        let (stride, newest) = (self.states * width, self.first_row(k) * width);
        let (ahead, known) = self.flow.blocks.split_at_mut(newest);
        let next = &mut ahead[newest - stride..];
        for row in 0..self.states {
            for block in 0..width {
                let mut sum = BlockSum::ZERO;
                for place in self.starts[row]..self.starts[row + 1] {
                    let Entry { column, varies } = self.entries[place];
                    let orders = if column >= self.states { k } else { 0 }..if varies { k + 1 } else { 1 };
                    for j in orders.rev() {
                        sum.add(self.values[j * count + place], &known[j * stride + column * width + block]);
                    }
                }
                let mut scaled = BlockSum::ZERO;
                scaled.add(factor, &sum.finish());
                next[row * width + block] = scaled.finish();
            }
        }
    }
}
