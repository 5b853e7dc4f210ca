//! No name or scope of the user's disturbs the generated code.
#![deny(warnings, missing_debug_implementations, unreachable_pub, unused_qualifications, unused_results)]

use crate::reference::field;

#[test]
fn unicode_and_raw_names() {
    ode_runtime::ode! {
        Pendel {
            state θ, r#type;
            param ω = 2, r#fn = 3;
            let 速度 = r#type * r#fn;
            d(r#θ) = 速度 + τ - 2 * π;
            d(r#type) = -ω * θ;
        }
    }
    let model = Pendel::default().ω(4).r#fn(5);
    assert_eq!(field(&model, &[1.0, 0.0]).0, [0.0, -4.0]);
    let run = ode_runtime::Taylor::new(&model).solve([1, 2], 0, 0).unwrap();
    assert_eq!((run.state().θ(), run.state().r#type()), (1.0, 2.0));
}

#[test]
fn declarations_shadow_built_in_names_and_keywords() {
    ode_runtime::ode! {
        Shadows {
            const PI: f64 = std::f64::consts::PI;
            state t, d, state, clone, d_d;
            param e = 2, default = 3, E = 4, param = 5, settings = 6, __model = 7, exp = 8;
            let (output, __ode_sum, __ode_element) = (9, 10, 11);
            d(t) = e * t + default;
            d(d(d)) = d * E + d(d);
            d(state) = param + settings + __model + output + exp * exp(0);
            d(clone) = sum(0..2, |i| __ode_sum + __ode_element);
            d(d_d) = PI * std::f64::consts::E;
        }
    }
    let model = Shadows::default().e(20).default_(30).settings(60);
    let product = std::f64::consts::PI * 1f64.exp();
    assert_eq!(field(&model, &[1.0, 2.0, 0.0, 0.0, 0.0, 3.0]).0, [50.0, 3.0, 89.0, 42.0, product, 11.0]);
    let run = ode_runtime::Taylor::new(&model).solve([1, 2, 3, 4, 5, 6], 0, 0).unwrap();
    assert_eq!((run.state().clone_(), run.state().d_d(), run.state().d_d_()), (4.0, 5.0, 6.0));
}

/// A module without the prelude, in which the usual names mean something else.
#[no_implicit_prelude]
#[allow(dead_code, non_upper_case_globals, non_camel_case_types, unused_macros)]
mod hostile {
    const x: u8 = 0;
    const i: u8 = 0;
    static k: u8 = 0;
    struct T;
    struct N;
    struct Vec;
    struct Ok;
    struct Some;
    struct value;
    type Result = ();
    trait Clone {}
    trait Default {}
    trait Model {}
    mod core {}
    mod std {}
    mod ode_runtime {}
    macro_rules! vec {
        () => {};
    }

    ::ode_runtime::ode! {
        #[derive(Clone, ::core::fmt::Debug)]
        pub(super) Option = OptionOf<const N: usize = 3> {
            const T = [1.5, 2.5, 3.5];
            state x[N];
            param k = sum(0..N, |i| T[i]), value[2] = 1;
            for i in 0..N {
                d(x[i]) = k * max(x[(i + 1) % N], value[0]);
            }
            output first = x[0];
        }
    }
}

#[test]
fn items_in_scope_are_not_captured() {
    assert_eq!(field(&hostile::Option::default(), &[0.0, 2.0, 4.0]).0, [15.0, 30.0, 7.5]);
}

macro_rules! logistic {
    ($(#[$meta:meta])* $vis:vis $name:ident, $y:ident, $size:literal, $low:literal, $rate:expr, $kind:ty, $term:block, $first:stmt) => {
        ode_runtime::ode! {
            $(#[$meta])*
            $vis $name {
                $(#[$meta])*
                state $y[$size];
                param rate = $rate;
                $first;
                let half: $kind = $size / 2;
                for i in 0..$size {
                    d($y[i]) = 2 * $rate * $y[i] + $low.powi(2) + rate * half + $term;
                }
            }
        }
    };
}

macro_rules! forwarded {
    ($name:ident, $rate:expr) => {
        logistic!($name, y, 3, -3, $rate * 2, usize, { shift }, let shift = 100);
    };
}

logistic!(
    /// Documented through a fragment.
    #[allow(clippy::all)]
    pub(crate) Public, u, 1, 2, 1 + 2, f64, { shift * u[0] }, let shift = 10
);
forwarded!(Private, 1 + 1);

#[test]
fn fragments_of_declarative_macros_keep_their_meaning() {
    assert_eq!(field(&Public::default(), &[1.0]).0, [6.0 + 4.0 + 1.5 + 10.0]);
    assert_eq!(field(&Private::default(), &[1.0; 3]).0, [8.0 + 9.0 + 4.0 + 100.0; 3]);
}

#[test]
fn attributes_apply_to_the_whole_model() {
    ode_runtime::ode! {
        #[cfg(not(test))]
        Chosen = ChosenOf<const N: usize = 1> { state y; d(y) = 1; }
        #[cfg(test)]
        #[allow(unused_variables)]
        Chosen { state y; param spare = 0; d(y) = 2; }
        #[deprecated]
        Old = OldOf<const N: usize = 1> { state y; param _spare = 0; d(y) = 3; }
    }
    assert_eq!(field(&Chosen::default(), &[0.0]).0, [2.0]);
}
