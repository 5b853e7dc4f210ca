//! Integer expressions in loop variables and open sizes. A truth value is 0 or 1.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A loop that stays a loop in the generated code. Inner loops have larger numbers.
pub type LoopId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    Known(i64),
    Variable(LoopId),
    /// An open size, by position.
    Size(usize),
    Compound(Rc<Compound>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Compound {
    pub form: IndexForm,
    weight: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum IndexForm {
    Binary(IndexOp, Index, Index),
    /// Only the chosen operand is evaluated.
    If(Index, Index, Index),
    Lookup(Rc<Table>, Index),
}

/// Constant integers that a loop indexes. Its number identifies it.
#[derive(Debug, Eq)]
pub struct Table {
    pub number: usize,
    pub entries: Vec<i64>,
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

/// Division rounds down and a remainder is never negative, so that `(i - 1) % N` wraps around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Less,
    Equal,
}

/// Every integer up to this is a double.
const LARGEST: i64 = 1 << 53;

impl IndexOp {
    /// `None` on overflow or division by zero.
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let result = match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Div => a.checked_div_euclid(b),
            Self::Rem => a.checked_rem_euclid(b),
            Self::Less => Some(i64::from(a < b)),
            Self::Equal => Some(i64::from(a == b)),
        };
        result.filter(|value| Index::fits(*value))
    }
}

impl Index {
    pub const ZERO: Self = Self::Known(0);
    pub const ONE: Self = Self::Known(1);
    pub const FALSE: Self = Self::ZERO;
    pub const TRUE: Self = Self::ONE;

    pub fn fits(value: i64) -> bool {
        (-LARGEST..=LARGEST).contains(&value)
    }

    pub fn known(&self) -> Option<i64> {
        if let Self::Known(value) = self { Some(*value) } else { None }
    }

    /// The number of operators, counting shared parts each time.
    pub fn weight(&self) -> usize {
        if let Self::Compound(compound) = self { compound.weight } else { 0 }
    }

    /// Whether it fits as long as loop variables, sizes and table entries stay below 2²⁴.
    pub fn likely_fits(&self) -> bool {
        self.likely_bound() <= LARGEST as f64
    }

    fn likely_bound(&self) -> f64 {
        match self {
            Self::Known(value) => (*value as f64).abs(),
            Self::Compound(compound) => match &compound.form {
                IndexForm::Binary(IndexOp::Mul, a, b) => a.likely_bound() * b.likely_bound(),
                form => form.operands().map(Self::likely_bound).sum(),
            },
            _ => f64::from(1 << 24),
        }
    }

    fn compound(form: IndexForm) -> Self {
        let weight = form.operands().fold(1, |sum: usize, operand| sum.saturating_add(operand.weight()));
        Self::Compound(Rc::new(Compound { form, weight }))
    }

    pub fn binary(&self, op: IndexOp, other: &Self) -> Self {
        use {Index::Known, IndexOp::*};
        match (op, self, other) {
            (_, Known(a), Known(b)) if let Some(value) = op.apply(*a, *b) => Known(value),
            (Add | Sub, a, Known(0)) | (Add, Known(0), a) | (Mul | Div, a, Known(1)) | (Mul, Known(1), a) => {
                a.clone()
            }
            (Sub, a, Known(b)) => a.add(&Known(-b)),
            (Add, Known(_), b) if b.known().is_none() => b.add(self),
            (Add, Self::Compound(sum), Known(_))
                if let IndexForm::Binary(Add, a, b @ Known(_)) = &sum.form =>
            {
                a.add(&b.add(other))
            }
            _ => Self::compound(IndexForm::Binary(op, self.clone(), other.clone())),
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        self.binary(IndexOp::Add, other)
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.binary(IndexOp::Sub, other)
    }

    pub fn mul(&self, other: &Self) -> Self {
        self.binary(IndexOp::Mul, other)
    }

    pub fn less(&self, other: &Self) -> Self {
        self.binary(IndexOp::Less, other)
    }

    pub fn product(factors: &[Self]) -> Self {
        factors.iter().fold(Self::ONE, |product, factor| product.mul(factor))
    }

    pub fn choose(&self, yes: &Self, no: &Self) -> Self {
        match self.known() {
            Some(0) => no.clone(),
            Some(_) => yes.clone(),
            None if yes == no => yes.clone(),
            None if (yes, no) == (&Self::TRUE, &Self::FALSE) => self.clone(),
            None => Self::compound(IndexForm::If(self.clone(), yes.clone(), no.clone())),
        }
    }

    pub fn not(&self) -> Self {
        self.binary(IndexOp::Equal, &Self::FALSE)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.choose(other, &Self::FALSE)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.choose(&Self::TRUE, other)
    }

    pub fn lookup(table: Rc<Table>, at: Self) -> Self {
        Self::compound(IndexForm::Lookup(table, at))
    }

    /// Calls `visit` with each variable, size and number.
    pub fn leaves(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Compound(compound) => compound.form.operands().for_each(|operand| operand.leaves(visit)),
            leaf => visit(leaf),
        }
    }

    pub fn loops(&self) -> Vec<LoopId> {
        let mut found = Vec::new();
        self.leaves(&mut |leaf| found.extend(if let Self::Variable(id) = leaf { Some(*id) } else { None }));
        found
    }

    /// `None` on overflow or division by zero.
    pub fn evaluate(&self, variables: &[i64], sizes: &[i64]) -> Option<i64> {
        match self {
            Self::Known(value) => Some(*value),
            Self::Variable(id) => Some(variables[*id]),
            Self::Size(position) => Some(sizes[*position]),
            Self::Compound(compound) => match &compound.form {
                IndexForm::Binary(op, a, b) => {
                    op.apply(a.evaluate(variables, sizes)?, b.evaluate(variables, sizes)?)
                }
                IndexForm::If(condition, yes, no) => {
                    if condition.evaluate(variables, sizes)? != 0 { yes } else { no }
                        .evaluate(variables, sizes)
                }
                IndexForm::Lookup(table, at) => {
                    table.entries.get(usize::try_from(at.evaluate(variables, sizes)?).ok()?).copied()
                }
            },
        }
    }
}

impl IndexForm {
    fn operands(&self) -> impl Iterator<Item = &Index> {
        let operands = match self {
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(condition, yes, no) => [Some(condition), Some(yes), Some(no)],
            Self::Lookup(_, at) => [Some(at), None, None],
        };
        operands.into_iter().flatten()
    }
}
