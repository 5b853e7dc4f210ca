use ode_runtime::prelude::*;

ode! {
    Broken {
        state x, v[2;], y;
        param k = 2k, m = 1;
        d(d(x)) = k * x +;
        output energy = (x x);
    }

    Refused {
        const A = forever();
        state x, u[2];
        param k = 1;
        fn forever() -> f64 { forever() }
        d(x) = k;
        d(u) = u;
        output height = x;
    }
}

// None of this adds an error.
fn main() {
    let run = Taylor::new(&Broken::default().k(1).m(2)).solve([1.0; 5], 0.0, 1.0).unwrap();
    println!("{} {:?} {} {}", run.state().d_x(), run.state().v(), run.state().y(), run.outputs().energy());
    let run = Taylor::new(&Refused::default().k(1)).solve([1.0; 3], 0.0, 1.0).unwrap();
    println!("{} {:?} {}", run.state().x(), run.state().u(), run.outputs().height());
}
