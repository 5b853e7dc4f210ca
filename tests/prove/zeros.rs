//! The interval Newton and Krawczyk operators.

use ode_runtime::prelude::*;
use ode_runtime::{Doubt, ProofError, interval_newton, krawczyk};

use crate::{assert_encloses, number};

type Answer<T> = Result<T, ProofError>;
type Function = fn(&[Interval]) -> Answer<(Vec<Interval>, Vec<Vec<Interval>>)>;

/// The circle of radius 5 meets the hyperbola at (3, 4), (4, 3) and their negatives.
const CURVES: Function = |at| {
    let (x, y) = (at[0], at[1]);
    Ok((vec![x.sqr() + y.sqr() - 25.0, x * y - 12.0], vec![vec![2.0 * x, 2.0 * y], vec![y, x]]))
};

fn both(region: &[&str], function: Function) -> [Answer<Vec<Interval>>; 2] {
    [interval_newton(region, function), krawczyk(region, function)]
}

#[test]
fn a_single_zero_is_proved_and_narrowed() {
    for zero in both(&["[2.9, 3.15]", "[3.85, 4.1]"], CURVES).map(Result::unwrap) {
        assert_encloses(zero[0], "3", 1e-13);
        assert_encloses(zero[1], "4", 1e-13);
    }
}

#[test]
fn an_empty_box_is_proved_empty_even_if_each_equation_has_zeros_in_it() {
    for answer in both(&["[3.05, 3.15]", "[3.85, 3.95]"], CURVES) {
        assert!(matches!(answer, Err(ProofError::Absent)));
    }
}

#[test]
fn two_zeros_or_a_double_one_are_undecided() {
    let square: Function = |x| Ok((vec![x[0].sqr()], vec![vec![2.0 * x[0]]]));
    for answer in both(&["[2, 5]", "[2, 5]"], CURVES).into_iter().chain(both(&["[-1, 2]"], square)) {
        assert!(matches!(answer, Err(ProofError::Undecided(_))));
    }
}

#[test]
fn an_empty_or_unbounded_value_proves_nothing() {
    let root: Function = |x| Ok((vec![x[0].sqrt()], vec![vec![number(1.0)]]));
    let pole: Function = |x| Ok((vec![x[0].recip()], vec![vec![-x[0].sqr().recip()]]));
    for answer in both(&["[-2, -1]"], root).into_iter().chain(both(&["[-1, 2]"], pole)) {
        assert!(matches!(answer, Err(ProofError::Undecided(Doubt::Unbounded))));
    }
}

#[test]
fn wrong_shapes_are_refused() {
    for region in [&[][..], &["1", "two"], &["[2, 4]", "[3, 5]", "0"]] {
        assert!(both(region, CURVES).iter().all(|answer| matches!(answer, Err(ProofError::Invalid(_)))));
    }
}

#[test]
fn an_absence_inside_the_function_is_not_passed_on() {
    for answer in both(&["[-1, 2]"], |_| Err(ProofError::Absent)) {
        assert!(matches!(answer, Err(ProofError::Undecided(_))));
    }
}
