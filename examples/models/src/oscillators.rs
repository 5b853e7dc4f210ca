//! Small oscillators, regular and chaotic.

use ode_runtime::ode;

ode! {
    /// Convection in a heated layer (Lorenz 1963).
    pub Lorenz {
        state x, y, z;
        param sigma = 10, rho = 28, beta = 8 / 3;

        d(x) = sigma * (y - x);
        d(y) = x * (rho - z) - y;
        d(z) = x * y - beta * z;
    }

    /// A chaotic spiral with one nonlinear term (Rössler 1976).
    pub Rossler {
        state x, y, z;
        param a = 5.7, b = 0.2;

        d(x) = -(y + z);
        d(y) = x + b * y;
        d(z) = b + z * (x - a);
    }

    /// A relaxation oscillator (van der Pol 1926).
    pub VanDerPol {
        state x, y;
        param mu = 5;

        d(x) = y;
        d(y) = mu * (1 - x * x) * y - x;
    }

    /// A damped pendulum with periodic forcing.
    pub Pendulum {
        state x, v;
        param damping = 0.1;

        d(x) = v;
        d(v) = -damping * v - sin(x) + cos(t);
    }

    /// Predators and prey (Lotka 1925, Volterra 1926).
    pub LotkaVolterra {
        state prey, predators;

        d(prey) = 2 * prey * (1 - predators);
        d(predators) = -predators * (1 - prey);
    }
}

impl Lorenz {
    /// A point near the attractor (Nedialkov 1999).
    pub const START: [&str; 3] = ["15", "15", "36"];
}

impl Rossler {
    /// A point near the shortest periodic orbit.
    pub const START: [&str; 3] = ["0", "-8.38095", "0.0295902"];
}

impl VanDerPol {
    /// A point near the limit cycle.
    pub const START: [&str; 2] = ["2", "0"];
}

impl Pendulum {
    /// At rest, above the horizontal.
    pub const START: [&str; 2] = ["2", "0"];
}

impl LotkaVolterra {
    /// A point whose period is 5.488138468.
    pub const START: [&str; 2] = ["1", "3"];
}
