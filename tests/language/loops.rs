//! Loops mean the same whether they are unrolled or kept.

use ode_runtime::prelude::*;

use crate::reference::{At, C, Path, check_both, field};

fn each(count: usize, row: impl Fn(usize) -> C) -> Vec<C> {
    (0..count).map(row).collect()
}

#[test]
fn periodic_stencils() {
    // Seven points have an interior, and two have none and meet their neighbours twice.
    let reference = |At { x, p, t, .. }: &At| {
        let n = x.len();
        each(n, |i| (x[(i + 1) % n] - x[(i + 2 * n - 2) % n]) * x[(i + n - 1) % n] - x[i] + p[0] * t.sin())
    };
    macro_rules! ring {
        ($size:literal) => {
            check_both!($size, Path::scattered($size), &[8.0], {
                state x[N];
                param forcing = 8;
                for i in 0..N {
                    d(x[i]) = (x[(i + 1) % N] - x[(i + N - 2) % N]) * x[(i - 1) % N] - x[i] + forcing * sin(t);
                }
            }, reference)
        };
    }
    ring!(7);
    ring!(2);
}

#[test]
fn guards_keep_indices_inside() {
    check_both!(6, Path::scattered(6), &[0.5], {
        state u[N];
        param edge = 0.5;
        for i in 0..N {
            let left = if i > 0 { u[i - 1].sqrt() } else { edge };
            let mut right = exp(t);
            if i != N - 1 && !(i == 2 || i == 3) {
                right = 1 / u[i + 1];
            }
            if i % 2 == 0 { d(u[i]) = left * right; } else { d(u[i]) = left - u[i]; }
        }
    }, |At { x, p, t, .. }: &At| each(6, |i| {
        let left = if i > 0 { x[i - 1].sqrt() } else { p[0] };
        let right = if [0, 1, 4].contains(&i) { 1.0 / x[i + 1] } else { t.exp() };
        if i % 2 == 0 { left * right } else { left - x[i] }
    }));
}

#[test]
fn a_row_is_read_only_in_its_branch() {
    check_both!(3, Path::scattered(6), &[], {
        state c[N][2];
        for i in 0..N {
            let [u, v] = if i > 0 { c[i - 1] } else { [1, 2] };
            let (next, _) = if i + 1 == N { (c[0], 0) } else { (c[i + 1], 1) };
            d(c[i]) = [u * next[1], v - next[0]];
        }
    }, |At { x, .. }: &At| (0..3).flat_map(|i| {
        let (u, v) = if i > 0 { (x[2 * i - 2], x[2 * i - 1]) } else { (C::from(1.0), C::from(2.0)) };
        [u * x[(2 * i + 3) % 6], v - x[(2 * i + 2) % 6]]
    }).collect());
}

#[test]
fn two_dimensions() {
    check_both!(3, Path::scattered(13), &[], {
        state first, u[N][N + 1];
        d(first) = u.sum();
        for i in 0..N {
            for j in 0..=N {
                let above = if i > 0 { u[i - 1][j] } else { first };
                d(u[i][j]) = above * u[i][(j + 1) % u[i].len()] + i - j / 2;
            }
        }
    }, |At { x, .. }: &At| each(13, |place| {
        let Some((i, j)) = place.checked_sub(1).map(|k| (k / 4, k % 4)) else { return x[1..].iter().sum() };
        x[if i > 0 { place - 4 } else { 0 }] * x[1 + 4 * i + (j + 1) % 4] + i as f64 - j as f64 / 2.0
    }));
}

#[test]
fn sums_in_every_spelling() {
    check_both!(5, Path::scattered(5), &[2.0], {
        state x[N];
        param k = 2;
        let (mut cubes, mut pair, mut weight) = (t, [0, 1], 0);
        for v in x {
            cubes = cubes - v.powi(3) + 1;
            pair[0] += v;
            pair[1] -= k * v * v;
            weight += sqrt(k);
        }
        d(x[0]) = cubes * weight;
        d(x[1]) = pair[0] / pair[1];
        d(x[2]) = sum(0..N, |i| x[i] / (i + k));
        d(x[3]) = (0..N).filter(|i| i % 2 == 1).map(|i| x[i].ln()).sum::<f64>();
        for i in 4..N {
            d(x[i]) = x.iter().map(|v| v * x[i]).sum() + (1..=N).sum();
        }
    }, |At { x, p, t, .. }: &At| {
        let sum = |term: &dyn Fn(usize) -> C| (0..5).map(term).sum::<C>();
        vec![
            (t + 5.0 - sum(&|i| x[i].powi(3))) * 5.0 * p[0].sqrt(),
            sum(&|i| x[i]) / (1.0 - p[0] * sum(&|i| x[i] * x[i])),
            sum(&|i| x[i] / (i as f64 + p[0])),
            (x[1] * x[3]).ln(),
            sum(&|i| x[i]) * x[4] + 15.0,
        ]
    });
}

#[test]
fn mean_fields_that_depend_on_each_other() {
    check_both!(4, Path::scattered(4), &[0.5], {
        state x[N];
        param k = 0.5;
        let mean = x.sum() / N;
        let spread = sum(0..N, |i| (x[i] - k * mean).powi(2));
        for i in 0..N {
            d(x[i]) = sin(mean - x[i]) * spread + k * mean;
        }
    }, |At { x, p, .. }: &At| {
        let mean = x.iter().sum::<C>() / 4.0;
        let spread: C = x.iter().map(|x| (x - p[0] * mean).powi(2)).sum();
        each(4, |i| (mean - x[i]).sin() * spread + p[0] * mean)
    });
}

#[test]
fn nested_and_triangular_loops() {
    check_both!(4, Path::scattered(4), &[1.0; 4], {
        state x[N];
        param w[N] = 1;
        for i in 0..N {
            let mut total = 0;
            for j in 0..i {
                let inner = sum(j..=i, |k| w[k] * x[k]);
                total += cos(inner) * x[j];
                for k in i + 1..N {
                    total -= x[k] * x[i];
                }
            }
            d(x[i]) = total * x[i];
        }
    }, |At { x, p, .. }: &At| each(4, |i| {
        let term = |j: usize| (j..=i).map(|k| p[k] * x[k]).sum::<C>().cos() * x[j] - x[i + 1..].iter().sum::<C>() * x[i];
        (0..i).map(term).sum::<C>() * x[i]
    }));
}

#[test]
fn ranges_with_steps_backward_and_empty() {
    check_both!(7, Path::scattered(7), &[], {
        state x[N];
        for i in (0..N).step_by(2) {
            d(x[i]) = x[i / 2] + (N..3).len();
        }
        for i in (1..N).step_by(2).rev() {
            d(x[i]) = sum((0..i).rev().step_by(3), |j| j * x[j]) + sum(N..i, |j| x[j + 100]);
        }
    }, |At { x, .. }: &At| each(7, |i| match i % 2 {
        0 => x[i / 2],
        _ => (0..i).rev().step_by(3).map(|j| j as f64 * x[j]).sum(),
    }));
}

#[test]
fn tables_and_array_parameters() {
    check_both!(4, Path::scattered(4), &[3.0, 0.5, 0.25, 2.0, 4.0], {
        const NEXT: [usize; 4] = [2, 0, 3, 1];
        const WEIGHT = [[0.5, 1], [pi, -2], [1 / 3, 0], [sqrt(2), 7]];
        state x[N];
        param scale = sum(0..N, |i| WEIGHT[i][1]) / 2, rate[2][2] = [[0.5, 0.25], [2, 4]];
        for i in 0..N {
            let own = WEIGHT[i][0] * x[NEXT[NEXT[i]]] + WEIGHT[NEXT[i]][1] * NEXT[i];
            d(x[i]) = scale * own * rate[i / 2][i % 2].ln() + x[i] / rate[0][i % 2] + sin(i * scale);
        }
    }, |At { x, p, .. }: &At| each(4, |i| {
        let next = [2, 0, 3, 1];
        let weight = [0.5, std::f64::consts::PI, 1.0 / 3.0, 2f64.sqrt()][i];
        let own = weight * x[next[next[i]]] + [1.0, -2.0, 0.0, 7.0][next[i]] * next[i] as f64;
        p[0] * own * p[1 + i].ln() + x[i] / p[1 + i % 2] + (i as f64 * p[0]).sin()
    }));
}

#[test]
fn piecewise_terms() {
    check_both!(6, Path::scattered(6), &[1.5], {
        state x[N];
        param level = 1.5;
        let mut excess = 0;
        for i in 0..N {
            if x[i] > level { excess += x[i] * x[i]; }
        }
        for i in 0..N {
            if i > 0 && x[i - 1] < x[i] {
                if i % 2 == 0 { d(x[i]) = excess; } else { d(x[i]) = exp(x[i - 1]); }
            } else {
                d(x[i]) = abs(x[i] - level) * sum(0..N, |j| min(x[j], level));
            }
        }
    }, |At { x, p, start, .. }: &At| each(6, |i| match i > 0 && start[i - 1] < start[i] {
        true if i % 2 == 0 => (0..6).filter(|j| start[*j] > 1.5).map(|j| x[j] * x[j]).sum(),
        true => x[i - 1].exp(),
        false => {
            let clipped: C = (0..6).map(|j| if start[j] < 1.5 { x[j] } else { p[0] }).sum();
            (x[i] - p[0]) * (start[i] - 1.5).signum() * clipped
        }
    }));
}

#[test]
fn a_sum_in_the_branch_not_taken_spoils_no_derivative() {
    check_both!(3, Path::scattered(3), &[0.0], {
        state x[N];
        param p = 0;
        let undefined = sqrt(-x[0]);
        for i in 0..N {
            let on_parameter = if p > 0.5 { sum(0..N, |j| x[j] / p) } else { x[i] };
            let on_state = if x[0] < 0 { sum(0..N, |j| x[j] * undefined + ln(p) * j) } else { 2 };
            d(x[i]) = on_parameter * on_state + if p > 0.5 { sum(0..N, |j| j / p) } else { p };
        }
    }, |At { x, p, .. }: &At| each(3, |i| 2.0 * x[i] + p[0]));
}

#[test]
fn a_loop_adds_only_to_the_variables_that_it_names() {
    check_both!(3, Path::scattered(3), &[], {
        state x[N];
        let (mut a, mut squares) = (1, 0);
        a += x[0];
        let plain = sum(0..N, |i| { squares += x[i] * x[i]; x[i] });
        for i in 0..N {
            let mut a = a * squares;
            a *= x[i];
            d(x[i]) = a + plain;
        }
    }, |At { x, .. }: &At| each(3, |i| {
        (1.0 + x[0]) * x.iter().map(|x| x * x).sum::<C>() * x[i] + x.iter().sum::<C>()
    }));
}

#[test]
fn fractions_of_the_index_are_compared_exactly() {
    ode! {
        Steps = StepsOf<const N: usize = 10> {
            state x[N];
            for i in 0..N {
                let (place, mirrored) = (i * 0.1, (i + 0.5) / (0 - N));
                d(x[i]) = if place <= 0.3 { 1 } else if place == 0.6 { 2 } else if mirrored < -0.85 { 3 } else { 4 };
            }
        }
    }
    let expected = [1.0, 1.0, 1.0, 1.0, 4.0, 4.0, 2.0, 4.0, 4.0, 3.0];
    assert_eq!(field(&Steps::default(), &[0.0; 10]), (expected.to_vec(), false));
    let (sets, undecided) = field(&Steps::default(), &["0".parse::<Interval>().unwrap(); 10]);
    assert!(
        !undecided && sets.iter().zip(expected).all(|(set, value)| (set.inf(), set.sup()) == (value, value))
    );
}

#[test]
fn a_large_model_unrolls_only_the_loops_that_it_must() {
    ode! {
        Horner {
            const N: usize = 1000;
            state z, x[N];
            let (mut value, mut powers) = (0, [1; 6]);
            for k in 1..6 {
                value = value * z + k;
                powers[k] = powers[k - 1] * z;
            }
            d(z) = value;
            for i in 0..N {
                d(x[i]) = x[i] * powers[5] + i;
            }
        }
    }
    const { assert!(Horner::OPERATIONS == usize::MAX) };
    let (rates, _) = field(&Horner::default(), &[2.0; 1001]);
    assert_eq!(rates[0], 57.0);
    assert!(rates[1..].iter().enumerate().all(|(i, rate)| *rate == 64.0 + i as f64));
}
