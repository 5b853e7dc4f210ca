use ode_runtime::prelude::*;

ode! {
    Decay {
        state amount;
        param rate = 1;
        d(amount) = -rate * amount;
        output loss = rate * amount;
    }
}

fn main() {
    let _ = Decay::default().rates(2.0);
    let _ = Decay::PARAM.rat;
    let run = Taylor::new(&Decay::default()).solve([1.0], 0.0, 1.0).unwrap();
    let _ = (run.state().amuont(), run.outputs().los());
}
