//! Events: one resets the state, one observes it, and one stops the run.

use ode_runtime::prelude::*;

ode! {
    /// A ball above a floor, which gives back a share of its speed.
    Ball {
        state height, speed;
        param gravity = 9.81, restitution = 0.8;

        d(height) = speed;
        d(speed) = -gravity;

        event bounce: height < 0 => { speed = -restitution * speed; }
        event apex: speed < 0;
        // The bounces pile up at 5.75 s, where the run would end in an error that says so.
        event enough: t > 5 => stop;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let run = Taylor::new(&Ball::default()).solve([2.0, 0.0], 0.0, 60.0)?;
    for event in run.events() {
        println!("{:8.5} s  {:6}  {:.4} m", event.time(), event.name(), event.state().height().abs());
    }
    Ok(())
}
