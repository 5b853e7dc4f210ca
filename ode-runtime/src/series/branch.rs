//! Piecewise functions.

use std::cmp::Ordering;

use super::{Pass, Stage};
use crate::number::Coefficient;

/// How a condition compares its two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `a > b`.
    Greater,
    /// `a == b`, which only constants are tested for.
    Equal,
}

/// Which branches of a condition may apply: both if a set straddles it, and neither if it is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    /// The condition may hold.
    pub yes: bool,
    /// The condition may fail.
    pub no: bool,
}

impl Side {
    /// The side of a condition that is undefined or never reached.
    pub const NEITHER: Self = Self { yes: false, no: false };
    /// The side of a condition that could not be decided.
    pub const BOTH: Self = Self { yes: true, no: true };

    /// The side of a decided condition.
    #[inline(always)]
    pub fn of(holds: bool) -> Self {
        Self { yes: holds, no: !holds }
    }

    /// Compares two numbers.
    #[inline(always)]
    pub fn compare<T: Coefficient>(a: &T, relation: Relation, b: &T) -> Self {
        match (a.compare(b), relation) {
            (Some(found), Relation::Greater) => Self::of(found == Ordering::Greater),
            (Some(found), Relation::Equal) => Self::of(found == Ordering::Equal),
            (None, _) if a.is_finite() && b.is_finite() => Self::BOTH,
            (None, _) => Self::NEITHER,
        }
    }

    /// Raises `undecided` if this side is.
    #[inline(always)]
    pub fn note(self, undecided: &mut bool) -> Self {
        *undecided |= self == Self::BOTH;
        self
    }

    /// The side of the negated condition.
    #[inline(always)]
    pub fn opposite(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }

    /// The side of `if self { yes } else { no }`.
    #[inline(always)]
    pub fn choose(self, yes: Self, no: Self) -> Self {
        match (self.yes, self.no) {
            (true, false) => yes,
            (false, true) => no,
            (true, true) if yes == no => yes,
            (true, true) if yes != Self::NEITHER && no != Self::NEITHER => Self::BOTH,
            _ => Self::NEITHER,
        }
    }

    /// The value of `if self { yes } else { no }`.
    #[inline(always)]
    pub fn select<T: Coefficient>(self, context: &T::Context, yes: &T, no: &T) -> T {
        match (self.yes, self.no) {
            (true, false) => yes.clone(),
            (false, true) => no.clone(),
            (true, true) => yes.hull(no),
            (false, false) => T::from_f64(context, f64::NAN),
        }
    }
}

/// The conditions `a > b` on time and state that the latest pass met, in order.
///
/// Conditions inside a branch not taken are not met, so a position means the same condition only while all
/// earlier sides stay the same.
#[derive(Clone, Debug)]
pub struct Switches<T> {
    /// Keeps the sides as they are, so that the function continues smoothly past a switch.
    pub locked: bool,
    sides: Vec<Side>,
    gaps: Vec<T>,
    met: usize,
    undecided: bool,
}

impl<T> Switches<T> {
    #[inline(always)]
    pub(super) fn new(gaps: Vec<T>) -> Self {
        Self { locked: false, sides: vec![Side::NEITHER; gaps.len()], gaps, met: 0, undecided: false }
    }

    #[inline(always)]
    pub(super) fn begin(&mut self) {
        (self.met, self.undecided) = (0, false);
    }

    /// Locks the sides to those that the same function took in other numbers.
    pub fn lock_to(&mut self, sides: &[Side]) {
        self.sides[..sides.len()].copy_from_slice(sides);
        self.locked = true;
    }

    /// The side taken at each condition.
    pub fn sides(&self) -> &[Side] {
        &self.sides[..self.met]
    }

    /// `a - b` for each condition, at the order of the latest pass.
    pub fn gaps(&self) -> &[T] {
        &self.gaps[..self.met]
    }

    /// Whether the latest value took both branches of some condition. It then covers both, and has no series.
    pub fn undecided(&self) -> bool {
        self.undecided
    }
}

impl<T: Coefficient, S: Stage> Pass<'_, T, S> {
    /// The side of `a > b`, for two series.
    #[inline(always)]
    pub fn switch(&mut self, a: &T, b: &T) -> Side {
        let place = self.used.switches;
        self.used.switches += 1;
        if S::COUNTS {
            return Side::BOTH;
        }
        let switches = &mut *self.switches;
        switches.gaps[place] = a.sub(b);
        if !S::HIGHER {
            switches.met = place + 1;
            if !switches.locked {
                switches.sides[place] = Side::compare(a, Relation::Greater, b);
            }
            switches.undecided |= switches.sides[place] == Side::BOTH;
        }
        switches.sides[place]
    }

    /// Notes the side of a condition on constants.
    #[inline(always)]
    pub fn note(&mut self, side: Side) -> Side {
        side.note(&mut self.switches.undecided)
    }
}
