//! Gravitation.

use ode_runtime::ode;

ode! {
    /// One body around another, in the plane.
    pub Kepler {
        state x, y, u, v;

        let pull = (x * x + y * y).powf(-3 / 2);
        d(x) = u;
        d(y) = v;
        d(u) = -x * pull;
        d(v) = -y * pull;

        /// Conserved.
        output energy = (u * u + v * v) / 2 - 1 / hypot(x, y);
    }

    /// A satellite of the Earth and the Moon, in the frame that turns with them (Arenstorf 1963).
    pub Arenstorf {
        state x, y, u, v;
        /// The Moon's share of the mass.
        param mu = 0.012277471;

        let (to_earth, to_moon) = (x + mu, x - (1 - mu));
        let earth = (1 - mu) * (to_earth.powi(2) + y * y).powf(-3 / 2);
        let moon = mu * (to_moon.powi(2) + y * y).powf(-3 / 2);
        d(x) = u;
        d(y) = v;
        d(u) = x + 2 * v - to_earth * earth - to_moon * moon;
        d(v) = y - 2 * u - y * (earth + moon);
    }

    /// A star in a galactic potential (Hénon and Heiles 1964).
    pub HenonHeiles {
        state x, y;

        d(d(x)) = -x - 2 * x * y;
        d(d(y)) = y * y - y - x * x;
    }

    /// Seven stars in a plane, with close encounters: PLEI of the test set of Mazzia and Magherini (2008).
    pub Pleiades {
        const N: usize = 7;
        state x[N], y[N];
        param mass[N] = [1, 2, 3, 4, 5, 6, 7];

        for i in 0..N {
            let (mut ax, mut ay) = (0, 0);
            for j in 0..N {
                if j != i {
                    let (dx, dy) = (x[j] - x[i], y[j] - y[i]);
                    let pull = mass[j] * (dx * dx + dy * dy).powf(-3 / 2);
                    ax += pull * dx;
                    ay += pull * dy;
                }
            }
            d(d(x[i])) = ax;
            d(d(y[i])) = ay;
        }
    }
}

impl Kepler {
    /// The pericentre of an orbit with eccentricity 1/2 and period 2π. The speed is √3 to 40 digits.
    pub const START: [&str; 4] = ["0.5", "0", "0", "1.732050807568877293527446341505872366943"];
}

impl Arenstorf {
    /// A periodic orbit, to 30 digits.
    pub const START: [&str; 4] = ["0.994", "0", "0", "-2.00158510637908252240537862224"];
    /// Its period.
    pub const PERIOD: &str = "17.0652165601579625588917206249";
}

impl HenonHeiles {
    /// An orbit of energy near 0.13.
    pub const START: [&str; 4] = ["0", "0.1", "0.5", "0"];
}

impl Pleiades {
    /// Positions, then velocities.
    #[rustfmt::skip]
    pub const START: [&str; 28] = [
        "3", "3", "-1", "-3", "2", "-2", "2",
        "3", "-3", "2", "0", "0", "-4", "4",
        "0", "0", "0", "0", "0", "1.75", "-1.5",
        "0", "0", "0", "-1.25", "1", "0", "0",
    ];
}
