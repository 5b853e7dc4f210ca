//! A size that breaks a model is a typed error when a solver starts.

use ode_runtime::prelude::*;
use ode_runtime::{ErrorKind, ModelError};

use crate::reference::field;

fn fault<M: Model>(model: &M) -> ModelError {
    let state = vec![0.0; model.dimension().min(100)];
    match Taylor::new(model).solve(state, 0, 1).unwrap_err().kind() {
        ErrorKind::Model(error) => error.clone(),
        other => panic!("{other}"),
    }
}

ode! {
    Ends = EndsOf<const N: usize = 4> {
        state x[N];
        param weight[N] = 1;
        d(x[0]) = x[1];
        d(x[N - 1]) = weight[0];
        for i in 1..3 {
            d(x[i]) = 0;
        }
    }
}

#[test]
fn an_index_out_of_range() {
    assert!(matches!(
        fault(&EndsOf::<1>::default()),
        ModelError::Index { name: "x", index: 1, length: 1, .. }
    ));
    assert!(matches!(EndsOf::<0>::check(), Err(ModelError::Index { name: "x", index: 0, length: 0, .. })));
}

#[test]
fn a_state_with_two_equations_or_none() {
    assert!(
        matches!(EndsOf::<3>::check(), Err(ModelError::Equations { name, count: 2, .. }) if name == "x[2]")
    );
    assert!(
        matches!(EndsOf::<5>::check(), Err(ModelError::Equations { name, count: 0, .. }) if name == "x[3]")
    );
    assert_eq!(Ends::check(), Ok(()));
}

#[test]
fn an_array_parameter_of_the_wrong_length() {
    let error = fault(&Ends::default().weight([1, 2]));
    assert_eq!(error.to_string(), "parameter `weight`: expected 4 values, and got 2");
}

#[test]
fn sizes_that_are_negative_or_overflow() {
    ode! {
        Cube = CubeOf<const N: usize = 3, const M: usize = N> {
            state x[N - 1][N - 1][N - 1];
            for i in 0..N - 1 { for j in 0..N - 1 { for k in 0..N - 1 { d(x[i][j][k]) = M; } } }
        }
    }
    assert_eq!(Cube::default().dimension(), 8);
    assert_eq!(CubeOf::<0, 1>::check(), Err(ModelError::Size));
    assert_eq!(CubeOf::<2, { usize::MAX }>::check(), Err(ModelError::Size));
    assert_eq!(CubeOf::<{ usize::MAX }, 1>::check(), Err(ModelError::Size));
    // The number of states wraps around to zero.
    assert_eq!(fault(&CubeOf::<{ (1 << 22) + 1 }, 1>::default()), ModelError::Size);
}

#[test]
fn a_step_or_a_divisor_that_vanishes() {
    ode! {
        Stride = StrideOf<const N: usize = 4> { state x; d(x) = sum((0..9).step_by(N - 2), |i| i * x); }
        Share = ShareOf<const N: usize = 4> { state x[2]; d(x[0]) = x[N % (N - 1)]; d(x[1]) = 0; }
    }
    assert_eq!(field(&Stride::default(), &[1.0]).0, [20.0]);
    for check in [StrideOf::<2>::check, StrideOf::<1>::check, ShareOf::<1>::check] {
        assert_eq!(check(), Err(ModelError::Size));
    }
}

#[test]
fn integers_of_a_branch_not_taken_may_be_undefined() {
    ode! {
        Guarded = GuardedOf<const N: usize = 4> {
            state x, y[N];
            d(x) = if N > 0 && N < 9 { N * N * N * N * N * N * N * N + y[8 / N - 1] } else if N == 0 { 1 } else { 2 };
            d(y) = y;
        }
    }
    assert_eq!(field(&GuardedOf::<0>::default(), &[0.0]).0, [1.0]);
    assert_eq!(field(&GuardedOf::<1000>::default(), &[0.0; 1001]).0[0], 2.0);
}

#[test]
fn a_size_that_leaves_no_states() {
    ode! { Empty = EmptyOf<const N: usize = 2> { state x[N]; d(x) = x; } }
    assert_eq!(EmptyOf::<0>::check(), Err(ModelError::Empty));
}

#[test]
fn a_constant_size_too_large_for_the_macro_to_check() {
    ode! { Gap { state x[2_000_000]; for i in 1..2_000_000 { d(x[i]) = 0; } } }
    assert!(matches!(Gap::check(), Err(ModelError::Equations { name, count: 0, .. }) if name == "x[0]"));
}
