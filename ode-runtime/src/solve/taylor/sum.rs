//! Summing the series of a step.

use crate::number::Real;

/// The rows that a series of this order needs: those past the order are zero.
pub(super) const fn padded_rows(order: usize) -> usize {
    1 + order.next_multiple_of(4)
}

/// Writes the value of each of `values.len()` series at `s`, and `s` times its derivative.
///
/// `series` has [`padded_rows`] rows.
#[inline(always)]
pub(super) fn sum<T: Real>(series: &[T], order: usize, s: &T, values: &mut [T], rates: &mut [T]) {
    let done = sum_lanes::<T, 4>(series, order, s, values, rates, 0);
    let done = sum_lanes::<T, 2>(series, order, s, values, rates, done);
    sum_lanes::<T, 1>(series, order, s, values, rates, done);
}

/// Sums the series from `done` on, for as long as `LANES` of them are left. Returns how many are done.
///
/// Four interleaved Horner chains in `s⁴` keep the sum from being one long dependency.
#[inline(always)]
fn sum_lanes<T: Real, const LANES: usize>(
    series: &[T],
    order: usize,
    s: &T,
    values: &mut [T],
    rates: &mut [T],
    mut done: usize,
) -> usize {
    let (width, blocks) = (values.len(), order.div_ceil(4));
    let square = s.sqr();
    let fourth = square.sqr();
    while width - done >= LANES {
        let row =
            |k: usize| -> &[T; LANES] { series[k * width + done..].first_chunk().expect("a whole row") };
        let top = 4 * blocks - 3;
        let mut chains = [row(top).clone(), row(top + 1).clone(), row(top + 2).clone(), row(top + 3).clone()];
        let mut weighted = chains.clone();
        for (j, chain) in weighted.iter_mut().enumerate() {
            chain.iter_mut().for_each(|term| *term = term.scale((top + j) as f64));
        }
        for block in (0..blocks - 1).rev() {
            for j in 0..4 {
                let k = 4 * block + 1 + j;
                for (lane, term) in row(k).iter().enumerate() {
                    chains[j][lane] = chains[j][lane].mul_add(&fourth, term);
                    weighted[j][lane] = weighted[j][lane].mul_add(&fourth, &term.scale(k as f64));
                }
            }
        }
        for lane in 0..LANES {
            values[done + lane] = join(&chains, lane, s, &square).mul_add(s, &row(0)[lane]);
            rates[done + lane] = join(&weighted, lane, s, &square).mul(s);
        }
        done += LANES;
    }
    done
}

#[inline(always)]
fn join<T: Real, const LANES: usize>([a, b, c, d]: &[[T; LANES]; 4], lane: usize, s: &T, square: &T) -> T {
    d[lane].mul_add(s, &c[lane]).mul_add(square, &b[lane].mul_add(s, &a[lane]))
}
