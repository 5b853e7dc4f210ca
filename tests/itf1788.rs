//! The IEEE 1788 test vectors of Nehmeier and Heimlich, for every operation that `Interval` has.
//!
//! The files are not part of this project. They are read from `../shared/data/itf1788`, if that exists.

use std::path::Path;

use ode_runtime::Interval;

/// A bound, which the vectors mean as the nearest double.
fn number(text: &str) -> f64 {
    let text = text.trim().to_ascii_lowercase();
    let Some((sign, hex)) = text.split_once("0x") else { return text.parse().unwrap() };
    let (mantissa, exponent) = hex.split_once('p').unwrap();
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u64::from_str_radix(&[integer, fraction].concat(), 16).unwrap() as f64;
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
    digits * power(exponent / 2) * power(exponent - exponent / 2) * if sign == "-" { -1.0 } else { 1.0 }
}

/// The intervals in a text, without their decorations, and the numbers after them.
fn operands(text: &str) -> (Vec<Interval>, Vec<f64>) {
    let intervals = text.split('[').skip(1).map(|part| {
        let inside = part.split_once(']').unwrap().0;
        match inside.split_once(',') {
            Some((inf, sup)) => Interval::new(number(inf), number(sup)).unwrap(),
            None => format!("[{inside}]").parse().unwrap(),
        }
    });
    let words = text.rsplit(']').next().unwrap().split_whitespace();
    (intervals.collect(), words.filter(|word| !word.starts_with('_')).map(number).collect())
}

enum Outcome {
    Tightest(Interval),
    Accurate(Interval),
    Numbers(Vec<f64>),
}

/// `None` for an operation that `Interval` does not have.
fn evaluate(operation: &str, x: &[Interval], numbers: &[f64]) -> Option<Outcome> {
    use Outcome::{Accurate, Numbers, Tightest};
    Some(match operation {
        "neg" => Tightest(-x[0]),
        "add" => Tightest(x[0] + x[1]),
        "sub" => Tightest(x[0] - x[1]),
        "mul" => Tightest(x[0] * x[1]),
        "div" => Tightest(x[0] / x[1]),
        "recip" => Tightest(x[0].recip()),
        "sqr" => Tightest(x[0].sqr()),
        "sqrt" => Tightest(x[0].sqrt()),
        "abs" => Tightest(x[0].abs()),
        "min" => Tightest(x[0].min(x[1])),
        "max" => Tightest(x[0].max(x[1])),
        "intersection" => Tightest(x[0].intersection(x[1])),
        "convexHull" => Tightest(x[0].hull(x[1])),
        "pown" => Accurate(x[0].powi(numbers[0] as i32)),
        "pow" => Accurate(x[0].powf(x[1])),
        "exp" => Accurate(x[0].exp()),
        "log" => Accurate(x[0].ln()),
        "sin" => Accurate(x[0].sin()),
        "cos" => Accurate(x[0].cos()),
        "tan" => Accurate(x[0].tan()),
        "asin" => Accurate(x[0].asin()),
        "acos" => Accurate(x[0].acos()),
        "atan" => Accurate(x[0].atan()),
        "atan2" => Accurate(x[0].atan2(x[1])),
        "sinh" => Accurate(x[0].sinh()),
        "cosh" => Accurate(x[0].cosh()),
        "tanh" => Accurate(x[0].tanh()),
        "asinh" => Accurate(x[0].asinh()),
        "acosh" => Accurate(x[0].acosh()),
        "atanh" => Accurate(x[0].atanh()),
        "inf" => Numbers(vec![x[0].inf()]),
        "sup" => Numbers(vec![x[0].sup()]),
        "mid" => Numbers(vec![x[0].mid()]),
        "rad" => Numbers(vec![x[0].rad()]),
        "midRad" => Numbers(vec![x[0].mid(), x[0].rad()]),
        "wid" => Numbers(vec![x[0].wid()]),
        "mag" => Numbers(vec![x[0].mag()]),
        "mig" => Numbers(vec![x[0].mig()]),
        _ => return None,
    })
}

/// Whether a case passes, or `None` if it is for another operation.
fn passes(case: &str) -> Option<bool> {
    let (call, answer) = case.split_once('=')?;
    let (operation, arguments) = call.trim().split_once(' ')?;
    let (arguments, (intervals, numbers)) = (operands(arguments), operands(answer));
    Some(match evaluate(operation, &arguments.0, &arguments.1)? {
        Outcome::Tightest(result) => result == intervals[0],
        Outcome::Accurate(result) => {
            let tight = intervals[0];
            let loose = Interval::new(tight.inf().next_down(), tight.sup().next_up());
            tight.subset(result) && result.subset(loose.unwrap_or(Interval::EMPTY))
        }
        Outcome::Numbers(found) => {
            found.len() == numbers.len()
                && found.iter().zip(numbers).all(|(&a, b)| a == b || (a.is_nan() && b.is_nan()))
        }
    })
}

#[test]
fn every_case_is_enclosed_to_within_an_ulp() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/itf1788");
    if !folder.is_dir() {
        return eprintln!("skipped: no test vectors in {}", folder.display());
    }
    let (mut count, mut failures) = (0, Vec::new());
    for file in ["libieeep1788_elem.itl", "libieeep1788_num.itl", "libieeep1788_set.itl"] {
        let text = std::fs::read_to_string(folder.join(file)).unwrap();
        // "Not an interval" exists only among decorated intervals.
        let cases = text.lines().filter_map(|line| line.trim().strip_suffix(';'));
        for case in cases.filter(|case| !case.starts_with("//") && !case.contains("[nai]")) {
            let Some(passed) = passes(case) else { continue };
            count += 1;
            if !passed {
                failures.push(case.to_owned());
            }
        }
    }
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    assert_eq!(count, 3195);
}
