//! Isolating and refining zeros along a step's polynomial.
//!
//! The step is covered from left to right by pieces on which every function is either monotone or free of
//! zeros, as judged by its own Taylor series at the start of the piece. So the pieces follow a function that
//! varies faster than the state does, and the signs at their ends show every zero. Those signs always come
//! from evaluating the function itself.

use super::functions::Functions;
use crate::model::{Constants, Model};
use crate::number::Real;
use crate::solve::segment::Segment;

/// The narrowest piece at the very start of a step, where positions are dense.
const NARROWEST: f64 = 1e-60;
/// How often in a step a series may be caught out. A function that is all rounding error always is.
const DOUBTS: u32 = 64;

/// A step, and the constants that the functions need along it.
pub(super) struct Along<'a, T: Real> {
    pub(super) constants: &'a Constants<T>,
    pub(super) segment: &'a Segment<T>,
}

/// The functions, and the room to search them.
#[derive(Clone, Debug)]
pub(super) struct Search<M, T: Real> {
    pub(super) functions: Functions<M, T>,
    /// The values at the position looked at last.
    pub(super) values: Vec<f64>,
    /// The change of each function over the latest piece, by its series: free of the values' rounding.
    pub(super) trends: Vec<f64>,
    order: usize,
    /// Row `k`, as long as `values`, holds coefficient `k` of the functions.
    series: Vec<f64>,
    /// The series of the state.
    path: Vec<T>,
    /// The width to try next.
    width: f64,
    /// The width of the latest piece, if it was taken unchecked to get past a singularity or a double zero.
    forced: f64,
    doubts: u32,
}

impl<M: Model, T: Real> Search<M, T> {
    pub(super) fn new(constants: &Constants<T>, max_degree: usize) -> Self {
        // Two beyond the degree, so that the series of a linear function is seen to end.
        let order = (max_degree + 2).max(10);
        let capacity = Functions::<M, T>::capacity();
        Self {
            functions: Functions::new(constants, order + 1),
            values: vec![0.0; capacity],
            trends: vec![0.0; capacity],
            order,
            series: vec![0.0; (order + 1) * capacity],
            path: vec![T::from_f64(&constants.context, 0.0); (order + 1) * M::DIMENSION],
            width: 1.0,
            forced: 0.0,
            doubts: DOUBTS,
        }
    }

    /// Prepares for a new step, whose first piece is at most this wide.
    pub(super) fn begin(&mut self, width: f64) {
        (self.width, self.forced, self.doubts) = (width, 0.0, DOUBTS);
    }

    /// The end of the next piece from `start`, with `left` of the step to go. Leaves the values there.
    pub(super) fn piece(&mut self, along: &Along<'_, T>, start: &T, left: f64) -> T {
        let context = &along.constants.context;
        let floor = (4.0 * f64::EPSILON * start.rounded()).max(NARROWEST).max(2.0 * self.forced).min(left);
        let mut unit = self.width.clamp(floor, left);
        while !self.expand(along, start, unit) && unit > floor {
            unit = (unit / 65536.0).max(floor);
        }
        let (mut width, count) = (unit, self.functions.count());
        for index in 0..count {
            while width > floor && !is_simple(self.terms(index, width / unit)) {
                width = (0.5 * width).max(floor);
            }
        }
        loop {
            let end = if width < left {
                start.add(&T::from_f64(context, width))
            } else {
                T::from_f64(context, 1.0)
            };
            self.look(along, &end);
            // Coefficients that vanish make any width look simple, so the series must also prove right.
            let mut confirmed = true;
            for index in 0..count {
                let (first, terms) = (self.series[index], self.terms(index, width / unit).skip(1));
                let (trend, size) =
                    terms.fold((0.0, first.abs()), |(sum, size), t| (sum + t, size + t.abs()));
                self.trends[index] = trend;
                confirmed &= (first + trend - self.values[index]).abs() <= 0.05 * size;
            }
            if confirmed || width <= floor || self.doubts == 0 {
                (self.width, self.forced) = (4.0 * width, if width <= floor { width } else { 0.0 });
                return end;
            }
            self.doubts -= 1;
            width = (0.25 * width).max(floor);
        }
    }

    /// The first position in the latest piece where function `index` has `crossed` a `level`, as it has at `end`.
    ///
    /// The result is past the zero and never before it, so that the crossing is not found again. `end` must
    /// be the position looked at last, and the result becomes that.
    pub(super) fn refine(
        &mut self,
        along: &Along<'_, T>,
        index: usize,
        (start, end): (&T, &T),
        level: f64,
        crossed: impl Fn(f64) -> bool,
    ) -> T {
        const EDGE: f64 = 1.0 / (1 << 20) as f64;
        let epsilon = T::epsilon(&along.constants.context);
        let (mut low, mut high) = (start.clone(), end.clone());
        let (mut at_low, mut at_high) = (self.series[index] - level, self.values[index] - level);
        // A zero at the very start of the step has no relative precision to reach.
        let floor = if at_low == 0.0 { epsilon * epsilon * end.rounded() } else { NARROWEST * epsilon };
        let (mut widths, mut moved_high) = ([f64::INFINITY; 3], None);
        loop {
            let span = high.sub(&low);
            let width = span.rounded();
            if at_high == 0.0 || width <= (2.0 * epsilon * high.rounded()).max(floor) {
                break;
            }
            // The Illinois rule, and bisection whenever three of its turns have not halved the bracket.
            let secant = at_low / (at_low - at_high);
            let edge = (epsilon * high.rounded() / width).clamp(EDGE, 0.5);
            let trusted = secant.is_finite() && width < 0.5 * widths[0];
            let middle = low.add(&span.scale(if trusted { secant.clamp(edge, 1.0 - edge) } else { 0.5 }));
            widths = [widths[1], widths[2], width];
            self.look(along, &middle);
            let (value, past) = (self.values[index] - level, crossed(self.values[index]));
            let damping = if moved_high.replace(past) == Some(past) { 0.5 } else { 1.0 };
            if past {
                (high, at_high, at_low) = (middle, value, at_low * damping);
            } else {
                (low, at_low, at_high) = (middle, value, at_high * damping);
            }
        }
        if moved_high == Some(false) {
            self.look(along, &high);
        }
        high
    }

    /// Writes how fast each function changes at the point looked at last, in the direction of travel.
    pub(super) fn rates(&mut self, constants: &Constants<T>, slope: &[T], direction: f64, out: &mut [f64]) {
        self.functions.coefficient(constants, 1, &T::from_f64(&constants.context, 1.0), slope, out);
        out.iter_mut().for_each(|rate| *rate *= direction);
    }

    /// Writes roughly how far errors of these sizes move each function, at the point looked at last.
    pub(super) fn spread(
        &mut self,
        constants: &Constants<T>,
        time: f64,
        state: &dyn Fn(usize) -> f64,
        out: &mut [f64],
    ) {
        // Uneven weights, so that the terms of a function such as `x - y` do not cancel.
        for (i, error) in self.path[..M::DIMENSION].iter_mut().enumerate() {
            *error = T::from_f64(&constants.context, state(i) * (0.5 + (0.618034 * (i + 1) as f64).fract()));
        }
        self.functions.coefficient(constants, 1, &T::from_f64(&constants.context, time), &self.path, out);
        out.iter_mut().for_each(|size| *size = if size.is_finite() { size.abs() } else { 0.0 });
    }

    fn look(&mut self, along: &Along<'_, T>, position: &T) {
        let (time, state) = (along.segment.time(position), &mut self.path[..M::DIMENSION]);
        along.segment.state(position, state);
        self.functions.coefficient(along.constants, 0, time.nearest(), state, &mut self.values);
    }

    /// Computes the series in `(position - centre) / unit`, and says whether they are finite.
    fn expand(&mut self, along: &Along<'_, T>, centre: &T, unit: f64) -> bool {
        let Along { constants, segment } = along;
        let zero = T::from_f64(&constants.context, 0.0);
        segment.shift(centre, unit, M::DIMENSION, &mut self.path);
        self.path[(segment.degree + 1) * M::DIMENSION..].fill(zero.clone());
        let times = [segment.time(centre).nearest().clone(), segment.step.scale(unit)];
        let (mut finite, count) = (true, self.functions.count());
        let rows = self.series.chunks_exact_mut(self.values.len()).zip(self.path.chunks_exact(M::DIMENSION));
        for (k, (row, state)) in rows.enumerate() {
            self.functions.coefficient(constants, k, times.get(k).unwrap_or(&zero), state, row);
            finite &= row[..count].iter().all(|value| value.is_finite());
        }
        finite
    }

    /// The terms of the series of function `index`, at `ratio` times its unit.
    fn terms(&self, index: usize, ratio: f64) -> impl Iterator<Item = f64> {
        let mut power = 1.0;
        (0..=self.order).map(move |k| {
            let term = self.series[k * self.values.len() + index] * power;
            power *= ratio;
            term
        })
    }
}

/// Whether a series with these terms at the end of a piece converges, and has at most one zero on it.
fn is_simple(terms: impl Iterator<Item = f64>) -> bool {
    // The first term that is not zero, the later ones, and the same for the derivative.
    let (mut first, mut rest, mut slope, mut bend) = (0.0, 0.0, 0.0, 0.0);
    let (mut variation, mut tail) = (0.0, [0.0; 2]);
    for (k, term) in terms.map(f64::abs).enumerate() {
        *(if first == 0.0 { &mut first } else { &mut rest }) += term;
        *(if slope == 0.0 { &mut slope } else { &mut bend }) += k as f64 * term;
        variation += if k > 0 { term } else { 0.0 };
        tail = [tail[1], term];
    }
    tail[0] + tail[1] <= variation / 256.0 && (1.125 * rest <= first || 1.25 * bend <= slope)
}
