//! The elementary functions of intervals, each within a few ulps of the tightest result.

use super::Interval;
use crate::number::DoubleBall;
use crate::number::elementary::{self, on_set};

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident $function:ident)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self) -> Self {
            on_set::apply::<elementary::$function, DoubleBall>(self)
        }
    )*};
}

impl Interval {
    functions! {
        /// The cube roots.
        cbrt Cbrt
        /// The exponentials.
        exp Exp
        /// The natural logarithms of the positive members.
        ln Ln
        /// The tangents: the whole line if there is a pole inside.
        tan Tan
        /// The inverse sines of the members in `[-1, 1]`.
        asin Asin
        /// The inverse cosines of the members in `[-1, 1]`.
        acos Acos
        /// The inverse tangents.
        atan Atan
        /// The hyperbolic tangents.
        tanh Tanh
        /// The inverse hyperbolic sines.
        asinh Asinh
        /// The inverse hyperbolic cosines of the members from one up.
        acosh Acosh
        /// The inverse hyperbolic tangents of the members in `(-1, 1)`.
        atanh Atanh
    }

    /// The sines.
    #[must_use]
    pub fn sin(self) -> Self {
        on_set::sin_cos::<DoubleBall>(self).0
    }

    /// The cosines.
    #[must_use]
    pub fn cos(self) -> Self {
        on_set::sin_cos::<DoubleBall>(self).1
    }

    /// The hyperbolic sines.
    #[must_use]
    pub fn sinh(self) -> Self {
        on_set::sinh_cosh::<DoubleBall>(self).0
    }

    /// The hyperbolic cosines.
    #[must_use]
    pub fn cosh(self) -> Self {
        on_set::sinh_cosh::<DoubleBall>(self).1
    }

    /// The angles in `(-π, π]` of the points `(x, self)` other than the origin.
    #[must_use]
    pub fn atan2(self, x: Self) -> Self {
        on_set::atan2::<DoubleBall>(self, x)
    }

    /// The powers of the positive members, and those of zero with a positive exponent.
    #[must_use]
    pub fn powf(self, exponent: Self) -> Self {
        on_set::powf::<DoubleBall>(self, exponent)
    }

    /// The integer powers, of negative members too. Zero to the power zero is one.
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        let power = |base: Self| base.powf(Self::point(exponent.into()));
        if exponent == 0 && !self.is_empty() {
            Self::point(1.0)
        } else if exponent % 2 == 0 {
            power(self.abs())
        } else {
            power(self).hull(-power(-self))
        }
    }
}
