//! Comparing fractions of loop variables exactly.
//!
//! Unrolled, `i * 0.1 <= 0.3` folds to true at `i = 3`. Rounded at run time, it would be false in doubles and
//! undecided in intervals. So a kept loop compares the two sides in integers.

use super::Lowering;
use crate::diagnostics::Extent;
use crate::graph::{Graph, Node, Op};
use crate::index::{Index, IndexOp};
use crate::limits;

/// How deep an expression is searched, which bounds the work.
const DEPTH: usize = 6;

struct Fraction {
    top: Index,
    bottom: Index,
}

impl Fraction {
    /// `node` as a quotient of integers. It is undefined where one of `divisors` is zero.
    fn of(graph: &Graph, node: Node, depth: usize, divisors: &mut Vec<Index>) -> Option<Self> {
        let mut of = |node| Self::of(graph, node, depth.checked_sub(1)?, divisors);
        let fraction = match graph[node].op {
            Op::Rational(ref value) => {
                let (top, bottom) = (value.numerator().try_into(), value.denominator().try_into());
                Self { top: Index::Known(top.ok()?), bottom: Index::Known(bottom.ok()?) }
            }
            Op::Integer(ref index) => Self { top: index.clone(), bottom: Index::ONE },
            Op::Neg(a) => of(a).map(|a| Self { top: Index::ZERO.sub(&a.top), ..a })?,
            Op::Add(a, b) => of(a)?.combine(IndexOp::Add, &of(b)?),
            Op::Sub(a, b) => of(a)?.combine(IndexOp::Sub, &of(b)?),
            Op::Mul(a, b) => of(a)?.times(&of(b)?),
            Op::Sqr(a) => of(a).map(|a| a.times(&a))?,
            Op::Div(a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                divisors.push(b.top.clone());
                a.times(&Self { top: b.bottom, bottom: b.top })
            }
            _ => return None,
        };
        fraction.small()
    }

    /// `None` if it might overflow, or would be long to write out.
    fn small(self) -> Option<Self> {
        let small = |part: &Index| part.weight() <= limits::INDEX_WEIGHT / 8 && part.likely_fits();
        (small(&self.top) && small(&self.bottom)).then_some(self)
    }

    fn times(&self, other: &Self) -> Self {
        Self { top: self.top.mul(&other.top), bottom: self.bottom.mul(&other.bottom) }
    }

    /// A sum or a difference.
    fn combine(&self, op: IndexOp, other: &Self) -> Self {
        if self.bottom == other.bottom {
            return Self { top: self.top.binary(op, &other.top), bottom: self.bottom.clone() };
        }
        let top = self.top.mul(&other.bottom).binary(op, &other.top.mul(&self.bottom));
        Self { top, bottom: self.bottom.mul(&other.bottom) }
    }
}

impl Lowering<'_> {
    /// `a == b` or `a > b` as a condition on integers, if both are small fractions.
    pub(super) fn compare_fractions(
        &mut self,
        a: Node,
        b: Node,
        equality: bool,
        at: Extent,
    ) -> Option<Index> {
        let mut divisors = Vec::new();
        let [a, b] = [a, b].map(|side| Fraction::of(&self.program.graph, side, DEPTH, &mut divisors));
        let Fraction { top, bottom } = a?.combine(IndexOp::Sub, &b?).small()?;
        for divisor in divisors {
            self.require(&Index::ONE.binary(IndexOp::Div, &divisor), None, at);
        }
        self.require(&top, None, at);
        self.require(&bottom, None, at);
        Some(if equality {
            top.binary(IndexOp::Equal, &Index::ZERO)
        } else {
            Index::ZERO.less(&bottom).choose(&Index::ZERO.less(&top), &top.less(&Index::ZERO))
        })
    }
}
