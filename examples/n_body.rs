//! Three equal masses that chase each other along a figure of eight (Chenciner and Montgomery 2000).

use ode_runtime::prelude::*;

ode! {
    /// Bodies in a plane under their own gravity.
    Bodies {
        const N: usize = 3;
        state q[N][2];
        param mass[N] = 1;

        fn distance_squared(i: usize, j: usize) -> f64 {
            sum(0..2, |k| (q[j][k] - q[i][k]).powi(2))
        }

        for i in 0..N {
            for k in 0..2 {
                d(d(q[i][k])) = (0..N)
                    .filter(|j| j != i)
                    .map(|j| mass[j] * (q[j][k] - q[i][k]) * distance_squared(i, j).powf(-3 / 2))
                    .sum();
            }
        }

        let kinetic = sum(0..N, |i| mass[i] * sum(0..2, |k| d(q[i][k]).powi(2)) / 2);
        let binding = sum(0..N, |i| sum(0..i, |j| mass[i] * mass[j] / distance_squared(i, j).sqrt()));
        output energy = kinetic - binding;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (x, y, u, v, period) = (0.97000436, -0.24308753, 0.466203685, 0.43236573, 6.32591398);
    let positions = [x, y, -x, -y, 0.0, 0.0];
    let velocities = [u, v, u, v, -2.0 * u, -2.0 * v];

    let mut run = Taylor::new(&Bodies::default()).start([positions, velocities].concat(), 0.0)?;
    let energy = run.outputs().energy();
    for laps in [1.0, 10.0, 100.0] {
        run.advance_to(laps * period)?;
        let (first, drift) = (&run.state().q()[..2], run.outputs().energy() - energy);
        println!("{laps:3} laps: first body at {first:.6?}, energy off by {drift:.1e}");
    }
    Ok(())
}
