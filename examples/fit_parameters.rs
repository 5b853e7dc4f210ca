//! Sensitivities: fit two parameters to measurements by the Gauss-Newton method.

use ode_runtime::prelude::*;

ode! {
    /// Logistic growth.
    Growth {
        state population;
        param rate = 1, capacity = 100;

        d(population) = rate * population * (1 - population / capacity);
    }
}

/// Made from a rate of 0.8 and a capacity of 120, rounded to whole numbers.
const TIMES: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 6.0, 9.0];
const COUNTS: [f64; 6] = [20.0, 37.0, 60.0, 83.0, 110.0, 119.0];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut rate, mut capacity) = (0.5, 100.0);
    for _ in 0..6 {
        let run = Taylor::new(&Growth::default().rate(rate).capacity(capacity))
            .sensitivity_to(Growth::PARAM.rate)
            .sensitivity_to(Growth::PARAM.capacity)
            .output_at(TIMES)
            .solve([10.0], 0.0, 9.0)?;

        // The normal equations: [a b; b c] step = [u; v].
        let [mut a, mut b, mut c, mut u, mut v, mut misfit] = [0.0; 6];
        for (sample, count) in run.samples().iter().zip(COUNTS) {
            let residual = count - sample.state().population();
            let [by_rate, by_capacity] = [0, 1].map(|i| sample.sensitivities()[i].population());
            (a, b, c) = (a + by_rate * by_rate, b + by_rate * by_capacity, c + by_capacity * by_capacity);
            (u, v) = (u + by_rate * residual, v + by_capacity * residual);
            misfit += residual * residual;
        }
        println!("rate {rate:.5}, capacity {capacity:.3}: misfit {misfit:.4}");
        rate += (c * u - b * v) / (a * c - b * b);
        capacity += (a * v - b * u) / (a * c - b * b);
    }
    Ok(())
}
