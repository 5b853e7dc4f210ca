//! Checking and converting the numbers that a user gives.

use std::cmp::Ordering;

use crate::model::{Description, Variable};
use crate::number::{Real, Value};
use crate::run::ErrorKind;

/// A finite number, or the reason why `value` is none.
pub(super) fn number<T: Real>(context: &T::Context, value: &Value) -> Result<T, String> {
    if let Some(reason) = value.fault() {
        return Err(reason);
    }
    let number = T::from_value(context, value);
    if number.is_finite() { Ok(number) } else { Err("it is too large".to_owned()) }
}

pub(super) fn time<T: Real>(context: &T::Context, value: &Value) -> Result<T, ErrorKind> {
    number(context, value).map_err(|reason| ErrorKind::Time { reason })
}

/// A state of the model with this description.
pub(super) fn state<T: Real>(
    context: &T::Context,
    description: &Description,
    values: &[Value],
) -> Result<Vec<T>, ErrorKind> {
    let expected = description.states.iter().map(Variable::size).sum();
    if values.len() != expected || expected == 0 {
        return Err(ErrorKind::Dimension { expected, found: values.len() });
    }
    let fault = |index, reason| ErrorKind::State { name: Variable::label(description.states, index), reason };
    let numbers = values.iter().enumerate();
    numbers.map(|(index, value)| number(context, value).map_err(|reason| fault(index, reason))).collect()
}

/// The times of the option with this name, sorted.
pub(super) fn ascending<T: Real>(
    context: &T::Context,
    name: &'static str,
    values: &[Value],
) -> Result<Vec<T>, ErrorKind> {
    let times = values.iter().map(|value| number(context, value));
    let mut times = times.collect::<Result<Vec<T>, _>>().map_err(|reason| ErrorKind::option(name, reason))?;
    // Through a pointer and on indices, so that the sort is compiled once, and not into every program.
    let order = sorted_indices(times.len(), &|a, b| times[a].compare(&times[b]).unwrap_or(Ordering::Equal));
    times = order.into_iter().map(|index| times[index].clone()).collect();
    Ok(times)
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_unstable_by(|&a, &b| compare(a, b));
    indices
}
