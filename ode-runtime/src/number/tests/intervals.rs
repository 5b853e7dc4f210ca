//! Interval arithmetic against exact rationals.

use dashu_ratio::RBig;

use super::{Random, cases};
use crate::number::Interval;
use crate::number::rational::{exact, round_down, round_up};
use crate::number::simd::Level;

fn bounded(random: &mut Random) -> Interval {
    let a = random.double();
    Interval::point(a).hull(Interval::point(if random.below(3) == 0 { a } else { random.double() }))
}

fn tightest(x: Interval, y: Interval, operation: fn(RBig, RBig) -> RBig) -> Interval {
    let corners = [(x.inf(), y.inf()), (x.inf(), y.sup()), (x.sup(), y.inf()), (x.sup(), y.sup())];
    let values = corners.map(|(a, b)| operation(exact(a), exact(b)));
    Interval::new(round_down(values.iter().min().unwrap()), round_up(values.iter().max().unwrap())).unwrap()
}

#[test]
fn arithmetic_is_tightest_at_every_level() {
    let mut random = Random(14);
    for (_, level) in cases(4000).zip(Level::all().into_iter().cycle()) {
        let (x, y) = (bounded(&mut random), bounded(&mut random));
        let [sum, difference, product, quotient, root] = level.run(
            #[inline(always)]
            || [x + y, x - y, x * y, x / y, x.abs().sqrt()],
        );
        assert_eq!(sum, tightest(x, y, |a, b| a + b), "{x} + {y}");
        assert_eq!(difference, tightest(x, y, |a, b| a - b), "{x} - {y}");
        assert_eq!(product, tightest(x, y, |a, b| a * b), "{x} * {y}");
        if !y.contains(0.0) {
            assert_eq!(quotient, tightest(x, y, |a, b| a / b), "{x} / {y}");
        }
        let square = |root: f64| exact(root).sqr();
        let (least, greatest) = (exact(x.mig()), exact(x.mag()));
        assert!(square(root.inf()) <= least && square(root.inf().next_up()) > least, "√{x}");
        assert!(square(root.sup()) >= greatest, "√{x}");
        assert!(root.sup() == 0.0 || square(root.sup().next_down()) < greatest, "√{x}");
    }
}
