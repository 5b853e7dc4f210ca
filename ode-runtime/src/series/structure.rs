//! A coefficient without a value, for passes that only look at the shape of a function.

use std::cmp::Ordering;

use crate::number::{Coefficient, Literal, Value};

/// Stands for any number, so that every branch is taken.
#[derive(Clone, Copy, Debug)]
pub struct Structure;

macro_rules! blank {
    ($($($name:ident)* : $arguments:tt;)*) => {$($(
        #[inline(always)]
        fn $name $arguments -> Self {
            Self
        }
    )*)*};
}

impl Coefficient for Structure {
    type Context = ();

    blank! {
        from_f64: (_: &(), _: f64);
        from_literal: (_: &(), _: &Literal);
        from_value: (_: &(), _: &Value);
        pi: (_: &());
        neg recip sqr sqrt cbrt exp ln tan asin acos atan tanh asinh acosh atanh: (&self);
        add sub mul div powf atan2 hull: (&self, _: &Self);
        mul_add: (&self, _: &Self, _: &Self);
        scale: (&self, _: f64);
    }

    fn sin_cos(&self) -> (Self, Self) {
        (Self, Self)
    }

    fn sinh_cosh(&self) -> (Self, Self) {
        (Self, Self)
    }

    fn compare(&self, _: &Self) -> Option<Ordering> {
        None
    }

    fn is_finite(&self) -> bool {
        true
    }
}
