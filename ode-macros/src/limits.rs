//! The sizes at which the macro changes strategy or refuses. The manual states the refusals.

/// Brackets, operators and `else if` arms inside one another.
pub const NESTING: usize = 64;
/// Expressions inside one another once helper functions are written out.
pub const EVALUATION_DEPTH: usize = 200;
/// Tokens in one invocation.
pub const TOKENS: usize = 200_000;
/// Digits of a literal, and the size of its exponent.
pub const DIGITS: usize = 2_000;
/// Bits of a folded constant. Larger ones are computed at run time instead.
pub const CONSTANT_BITS: usize = 16_384;
/// Operators in one index.
pub const INDEX_WEIGHT: usize = 400;
/// States, or parameters, in one model.
pub const DIMENSION: i64 = 1 << 31;
/// Turns of a loop that is unrolled even in a model too large to unroll whole.
pub const SHORT_LOOP: i64 = 4;
/// Indices that the macro evaluates. Past that, solvers check them when they start.
pub const CHECKED_INDICES: usize = 3_000_000;

/// How much work one attempt at lowering may do.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Operations in the functions that the user wrote.
    pub operations: usize,
    /// Operations and entries, derivatives included.
    pub with_derivatives: usize,
    /// Expressions evaluated and array elements made.
    pub steps: usize,
}

/// A model within this is unrolled whole.
pub const SMALL: Budget = Budget { operations: 800, with_derivatives: 6_000, steps: 50_000 };
/// A model past this is refused.
pub const LARGEST: Budget = Budget { operations: 8_000, with_derivatives: 60_000, steps: 500_000 };
