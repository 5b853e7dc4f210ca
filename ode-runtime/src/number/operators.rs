//! The operator traits of the number types.

/// Implements `+ - * /` and their assignments for a type, also mixed with `f64`.
///
/// The arguments are the type, its conversion from `f64`, and where to find `add`, `sub`, `mul` and `div`,
/// which take references.
macro_rules! operators {
    ($type:ty, $lift:path, $home:ident) => {
        operators!(@one $type, $lift, $home, Add add AddAssign add_assign);
        operators!(@one $type, $lift, $home, Sub sub SubAssign sub_assign);
        operators!(@one $type, $lift, $home, Mul mul MulAssign mul_assign);
        operators!(@one $type, $lift, $home, Div div DivAssign div_assign);
    };
    (@one $type:ty, $lift:path, $home:ident, $trait:ident $name:ident $assign_trait:ident $assign:ident) => {
        impl std::ops::$trait for $type {
            type Output = $type;

            #[inline(always)]
            fn $name(self, other: $type) -> $type {
                $home::$name(&self, &other)
            }
        }

        impl std::ops::$trait<f64> for $type {
            type Output = $type;

            #[inline(always)]
            fn $name(self, other: f64) -> $type {
                $home::$name(&self, &$lift(other))
            }
        }

        impl std::ops::$trait<$type> for f64 {
            type Output = $type;

            #[inline(always)]
            fn $name(self, other: $type) -> $type {
                $home::$name(&$lift(self), &other)
            }
        }

        impl<T> std::ops::$assign_trait<T> for $type
        where
            $type: std::ops::$trait<T, Output = $type>,
        {
            #[inline(always)]
            fn $assign(&mut self, other: T) {
                *self = std::ops::$trait::$name(*self, other);
            }
        }
    };
}

pub(super) use operators;
