use ode_runtime::prelude::*;

ode! {
    Lorenz {
        state x, y, z, w, u[3];
        param sigma = 10, rho = 28, beta = 8 / 0;

        let drive = sigam * (y - x);
        let loss = 2z;
        d(x) = drive + loss;
        d(y) = x * (rho - z) - y ^ 2;
        d(z) = x * y - beta * cso(z) + u[3];
        d(u) = u;
        output height = z + loss;
    }
}

// None of this adds an error.
fn main() {
    let model = Lorenz::default().rho(28.0).beta("8/3");
    let run = Taylor::new(&model).sensitivity_to(Lorenz::PARAM.sigma).solve([1.0; 7], 0.0, 1.0).unwrap();
    println!("{} {:?} {}", run.state().x(), run.state().u(), run.outputs().height());
}
