//! The validated solvers. Each test bounds the width of an enclosure as well as checking what it contains.

mod allocation;
mod call_site;
mod cases;
mod events;
mod failures;
mod functions;
mod nedialkov;
mod references;
mod runs;
mod sets;

use ode_runtime::prelude::*;

ode! {
    Decay {
        state y;
        param rate = 1;
        d(y) = -rate * y;
    }

    Spring {
        state x, v;
        d(x) = v;
        d(v) = -x;
        output energy = x * x + v * v;
    }
}

/// Asserts that `enclosure` holds a decimal or a range, and is no wider than `width`.
#[track_caller]
fn assert_encloses(enclosure: Interval, exact: &str, width: f64) {
    let value: Interval = exact.parse().unwrap();
    assert!(value.subset(enclosure), "{enclosure:e} misses {exact}");
    assert!(enclosure.wid() <= width, "{enclosure:e} is {:e} wide, over {width:e}", enclosure.wid());
}

/// Lohner's method without and with the corrector.
fn both<M: Model>(model: &M) -> [Lohner<M>; 2] {
    [Lohner::new(model), Lohner::new(model).hermite_obreschkoff()]
}

const E_MINUS_1: &str = "0.367879441171442321595523770161";
const E_MINUS_2: &str = "0.135335283236612691893999494972";
const SIN_1: &str = "0.841470984807896506652502321630";
const COS_1: &str = "0.540302305868139717400936607443";
