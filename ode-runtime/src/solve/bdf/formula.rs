//! The coefficients of the fixed-leading-coefficient formulas (Jackson and Sacks-Davis, 1980).
//!
//! With `h` the step, `x = (t - t[n]) / h` and `ξ[i] = (t[n] - t[n - i]) / h`.

pub(super) const MAX_ORDER: usize = 5;
pub(super) const ROWS: usize = MAX_ORDER + 1;

/// Coefficients of a polynomial in `x`.
pub(super) type Polynomial = [f64; ROWS];

/// `1 / k`, from `k = 1`.
pub(super) const ONE_OVER: [f64; 8] = [0.0, 1.0, 0.5, 1.0 / 3.0, 0.25, 0.2, 1.0 / 6.0, 1.0 / 7.0];
/// `1 + 1/2 + ... + 1/k`: the leading coefficient of order `k`.
const HARMONIC: [f64; ROWS] = [0.0, 1.0, 1.5, 11.0 / 6.0, 25.0 / 12.0, 137.0 / 60.0];
const ONE_OVER_HARMONIC: [f64; ROWS] = [0.0, 1.0, 2.0 / 3.0, 6.0 / 11.0, 12.0 / 25.0, 60.0 / 137.0];
pub(super) const FACTORIAL: [f64; ROWS] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0];

/// The latest steps, newest first. They are kept apart since differences of times can round to zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    steps: [f64; MAX_ORDER],
    /// How many of the newest are equal.
    even: usize,
}

impl Grid {
    pub(super) fn new(step: f64) -> Self {
        Self { steps: [step; MAX_ORDER], even: MAX_ORDER }
    }

    #[inline(always)]
    pub(super) fn last(&self) -> f64 {
        self.steps[0]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, step: f64) {
        self.even = if step == self.last() { self.even + 1 } else { 1 };
        self.steps.copy_within(..MAX_ORDER - 1, 1);
        self.steps[0] = step;
    }

    /// `x^2 (x + ξ[1]) ... (x + ξ[degree - 2])` at the newest point. Adding a multiple of it to the history
    /// keeps the state, the slope and the latest past states.
    pub(super) fn neutral(&self, degree: usize) -> Polynomial {
        let mut polynomial = [0.0; ROWS];
        polynomial[2] = 1.0;
        let mut xi = 0.0;
        for step in &self.steps[..degree - 2] {
            xi += step / self.last();
            for j in (2..ROWS).rev() {
                polynomial[j] = polynomial[j] * xi + polynomial[j - 1];
            }
        }
        polynomial
    }

    /// What the last correction, made at `order`, multiplies to give the history of the next order.
    pub(super) fn raiser(&self, order: usize) -> Polynomial {
        let (mut xi, mut product, mut gap) = (0.0, 1.0, HARMONIC[order]);
        for step in &self.steps[..order] {
            xi += step / self.last();
            product *= xi;
            gap -= xi.recip();
        }
        self.neutral(order + 1).map(|coefficient| coefficient * gap / product)
    }
}

/// The formula of one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Formula {
    /// What the correction multiplies to update the history.
    pub(super) update: Polynomial,
    /// The correction, over what it would be if all steps were like this one.
    pub(super) stretch: f64,
}

impl Formula {
    /// The reciprocal of `update[1]`. It depends on the order alone, so a Newton matrix outlives a change of
    /// step, and the solve need not wait for the rest of the formula.
    #[inline(always)]
    pub(super) fn beta(order: usize) -> f64 {
        ONE_OVER_HARMONIC[order]
    }

    /// The formula for a `step` that follows `grid`.
    #[inline(always)]
    pub(super) fn new(order: usize, step: f64, grid: &Grid) -> Self {
        const EVEN: [Formula; MAX_ORDER] = {
            let mut table = [Formula { update: [0.0; ROWS], stretch: 1.0 }; MAX_ORDER];
            let mut order = 1;
            while order <= MAX_ORDER {
                table[order - 1].update = Formula::on(order, 1.0, &[1.0; MAX_ORDER]).update;
                order += 1;
            }
            table
        };
        if step == grid.last() && grid.even + 1 >= order {
            EVEN[order - 1]
        } else {
            Self::on(order, step, &grid.steps)
        }
    }

    /// `update` is `(1 + x / ξ*) (1 + x / ξ[1]) ... (1 + x / ξ[order - 1])`, where `ξ*` fixes the slope at zero.
    #[inline(always)]
    const fn on(order: usize, step: f64, past: &[f64; MAX_ORDER]) -> Self {
        let mut update = [0.0; ROWS];
        update[0] = 1.0;
        let (mut span, mut inverse, mut rest, mut product) = (step, 1.0, HARMONIC[order], 1.0);
        let mut i = 1;
        while i < order {
            multiply(&mut update, inverse);
            rest -= inverse;
            span += past[i - 1];
            inverse = step / span;
            i += 1;
            product *= inverse * i as f64;
        }
        multiply(&mut update, rest);
        // The paper's `A`. After a deep cut it passes through zero, where its error estimate would too.
        let a = (1.0 + inverse - rest).max(0.5);
        Self { update, stretch: (1.0 + order as f64 * a) * ONE_OVER[order + 1] / product }
    }
}

/// Multiplies by `1 + factor x`.
#[inline(always)]
const fn multiply(polynomial: &mut Polynomial, factor: f64) {
    let mut j = MAX_ORDER;
    while j > 0 {
        polynomial[j] += factor * polynomial[j - 1];
        j -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::nordsieck::Nordsieck;

    fn value(polynomial: &Polynomial, x: f64) -> f64 {
        polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    /// The growth per pair of steps `1, ratio` on `y' = lambda y`, by power iteration.
    fn growth(order: usize, lambda: f64, ratio: f64) -> f64 {
        let (mut history, mut next) = (Nordsieck::<ROWS>::new(1), Nordsieck::<ROWS>::new(1));
        history.start(&[1.0], &[0.3], 1.0);
        let (mut grid, mut log) = (Grid::new(1.0), 0.0);
        for turn in 0..20_000 {
            let step = [1.0, ratio][turn % 2];
            next.predict(1, &history, step / grid.last());
            let (y, z, beta) = (next.row(1, 0)[0], next.row(1, 1)[0], Formula::beta(order));
            let correction = beta * (step * lambda * y - z) / (1.0 - beta * step * lambda);
            next.add(&[correction], &Formula::new(order, step, &grid).update);
            grid.push(step);
            let rows: Polynomial = std::array::from_fn(|j| next.row(1, j)[0]);
            let size: f64 = rows.iter().map(|entry| entry.abs()).sum();
            history.start(&[0.0], &[0.0], 1.0);
            history.add(&[size.recip()], &rows);
            log += size.ln();
        }
        (log / 10_000.0).exp()
    }

    #[test]
    fn alternating_steps_turn_unstable_where_table_one_says() {
        let table = [(3, [3.644, 2.472, 2.452]), (4, [1.815, 1.602, 1.654]), (5, [1.324, 1.348, 1.414])];
        for (order, ratios) in table {
            for (lambda, ratio) in [-1.0, -10.0, -100.0].into_iter().zip(ratios) {
                assert!(growth(order, lambda, ratio - 0.01) < 1.0, "order {order} at {lambda}");
                assert!(growth(order, lambda, ratio + 0.01) > 1.0, "order {order} at {lambda}");
            }
        }
    }

    #[test]
    fn raising_the_order_restores_the_oldest_state() {
        for order in 1..MAX_ORDER {
            let mut grid = Grid::new(0.7);
            [1.3, 0.4, 2.0].into_iter().for_each(|step| grid.push(step));
            let update = Formula::new(order, 0.9, &grid).update;
            grid.push(0.9);
            let mut x = 0.0;
            for step in &grid.steps[..order] {
                x -= step / 0.9;
                assert!((value(&update, x) + value(&grid.raiser(order), x)).abs() < 1e-12, "order {order}");
            }
        }
    }
}
