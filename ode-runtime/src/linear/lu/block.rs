//! Dense matrices of a small constant size, stored by columns.

/// The largest size.
pub(crate) const MAX_BLOCK: usize = 8;

pub(super) type Block<const B: usize> = [[f64; B]; B];

/// Calls a function whose one generic argument is a block size that is known at run time.
macro_rules! with_block_size {
    ($size:expr, $($function:ident)::+ ($($argument:expr),*)) => {
        match $size {
            1 => $($function)::+::<1>($($argument),*),
            2 => $($function)::+::<2>($($argument),*),
            3 => $($function)::+::<3>($($argument),*),
            4 => $($function)::+::<4>($($argument),*),
            5 => $($function)::+::<5>($($argument),*),
            6 => $($function)::+::<6>($($argument),*),
            7 => $($function)::+::<7>($($argument),*),
            8 => $($function)::+::<8>($($argument),*),
            _ => unreachable!("a block has 1 to MAX_BLOCK rows"),
        }
    };
}
pub(super) use with_block_size;

#[inline(always)]
pub(super) fn blocks<const B: usize>(values: &[f64]) -> &[Block<B>] {
    values.as_chunks::<B>().0.as_chunks().0
}

#[inline(always)]
pub(super) fn blocks_mut<const B: usize>(values: &mut [f64]) -> &mut [Block<B>] {
    values.as_chunks_mut::<B>().0.as_chunks_mut().0
}

/// `a x`.
#[inline(always)]
pub(super) fn apply<const B: usize>(a: &Block<B>, x: &[f64; B]) -> [f64; B] {
    let mut y = a[0];
    for entry in &mut y {
        *entry *= x[0];
    }
    for j in 1..B {
        for i in 0..B {
            y[i] = a[j][i].mul_add(x[j], y[i]);
        }
    }
    y
}

/// `y - a x`.
#[inline(always)]
pub(super) fn subtract<const B: usize>(mut y: [f64; B], a: &Block<B>, x: &[f64; B]) -> [f64; B] {
    for j in 0..B {
        for i in 0..B {
            y[i] = (-a[j][i]).mul_add(x[j], y[i]);
        }
    }
    y
}

/// `a b`.
#[inline(always)]
pub(super) fn product<const B: usize>(a: &Block<B>, b: &Block<B>) -> Block<B> {
    let mut product = *b;
    for column in &mut product {
        *column = apply(a, column);
    }
    product
}

/// Subtracts `a b` from `target`.
#[inline(always)]
pub(super) fn update<const B: usize>(target: &mut Block<B>, a: &Block<B>, b: &Block<B>) {
    for (target, b) in target.iter_mut().zip(b) {
        *target = subtract(*target, a, b);
    }
}

/// The sum of the magnitudes of the entries.
#[inline(always)]
pub(super) fn size<const B: usize>(a: &Block<B>) -> f64 {
    let mut sums = [0.0; B];
    for column in a {
        for i in 0..B {
            sums[i] += column[i].abs();
        }
    }
    sums.iter().sum()
}

/// Inverts `a` by Gauss-Jordan elimination on columns, with partial pivoting. False if that is not finite.
#[inline(always)]
pub(super) fn invert<const B: usize>(a: &mut Block<B>) -> bool {
    // The reciprocal of an infinite pivot would pass for a result.
    let finite = size(a).is_finite();
    let mut pivots = [0; B];
    for k in 0..B {
        let (mut best, mut largest) = (k, a[k][k].abs());
        for (j, column) in a.iter().enumerate().skip(k + 1) {
            if column[k].abs() > largest {
                (best, largest) = (j, column[k].abs());
            }
        }
        pivots[k] = best;
        if best != k {
            a.swap(k, best);
        }
        // Row `k` of the inverse takes the place of the row that is eliminated. Selecting that lane, rather
        // than storing to it, keeps each column in vector registers.
        let reciprocal = a[k][k].recip();
        let mut pivot = a[k];
        for (i, entry) in pivot.iter_mut().enumerate() {
            *entry = reciprocal * if i == k { 1.0 } else { *entry };
        }
        for column in a.iter_mut() {
            let factor = -column[k];
            for i in 0..B {
                column[i] = factor.mul_add(pivot[i], if i == k { 0.0 } else { column[i] });
            }
        }
        a[k] = pivot;
    }
    for (k, &best) in pivots.iter().enumerate().rev() {
        if best != k {
            for column in a.iter_mut() {
                column.swap(k, best);
            }
        }
    }
    finite && size(a).is_finite()
}
