//! Generated code builds under another name for the dependency, in edition 2021, and draws no lints.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, unreachable_pub)]
#![deny(unused_qualifications, unused_results, trivial_casts, trivial_numeric_casts)]
#![deny(clippy::pedantic, clippy::nursery, clippy::indexing_slicing, clippy::arithmetic_side_effects)]

flows::ode! {
    /// A chain that uses most of the language.
    pub Chain = ChainOf<const N: usize = 4> {
        const SIGN = [1, -1];
        /// Displacements.
        state u[N], gen;
        /// The strength of each spring.
        param K[N] = 1, drive = 1 / 3;

        for i in 0..N {
            let pull = if i > 0 { u[i - 1] } else { drive * sin(t) };
            d(d(u[i])) = K[i] * SIGN[i % 2] * (pull - max(u[i], 0));
        }
        d(gen) = drive;
        /// The sum of the displacements.
        output total = u.sum();
        event late: gen > 1 => { gen = 0; }
    }

    /// Long enough to run in batches.
    pub Ring {
        state x[40];
        for i in 0..40 {
            d(x[i]) = x[(i + 1) % 40] * sin(x[i]);
        }
    }
}

#[test]
fn the_models_have_their_states() {
    use flows::Model;

    assert_eq!((Chain::default().drive(2).dimension(), Ring::default().dimension()), (9, 40));
    assert_eq!(ChainOf::<10>::check(), Ok(()));
}
