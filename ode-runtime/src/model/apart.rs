//! Calls that are not inlined. Constants are worked out once per run, so each operation is compiled only once.

/// `operation(a)`.
#[inline(never)]
pub fn unary<A, R>(operation: impl FnOnce(&A) -> R, a: &A) -> R {
    operation(a)
}

/// `operation(a, b)`.
#[inline(never)]
pub fn binary<A, B, R>(operation: impl FnOnce(&A, &B) -> R, a: &A, b: &B) -> R {
    operation(a, b)
}
